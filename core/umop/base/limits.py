"""Limits on input, far above real use. docs/limits.md lists them."""

MAX_FILE_BYTES = 64 * 2**20
MAX_DEPTH = 10_000
MAX_DIGITS = 1_000
MAX_RANGE = 2**64
