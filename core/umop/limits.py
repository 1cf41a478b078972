"""Limits on input, far above real use. docs/limits.md lists them."""

import sys

MAX_FILE_BYTES = 64 * 2**20
MAX_DEPTH = 10_000
MAX_RANGE = 2**64


def allow_deep_recursion() -> None:
    """Make room to recurse over a formula of MAX_DEPTH, or a BDD as deep.

    Since Python 3.11 a call from Python to Python uses no C stack, so this is safe for recursion
    that does not pass through C, as it would through `all`, `map` or a generator.
    """
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 10 * MAX_DEPTH))
