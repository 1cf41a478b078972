"""Limits on input, far above real use. docs/limits.md lists them."""

MAX_FILE_BYTES = 64 * 2**20
MAX_DEPTH = 10_000
MAX_EXPANDED_DEPTH = 100_000
"""With definitions put in place, a formula is deeper than its text."""
MAX_DIGITS = 1_000
MAX_RANGE = 2**64
