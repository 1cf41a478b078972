"""`umop translate`."""

import sys

from umop.base.streams import prints_to_stderr
from umop.cli.options import Constants, File, FrontEndName, ProblemFile, constants_of, load_problem


def translate(
    file: File = None,
    problem_file: ProblemFile = None,
    frontend: FrontEndName = None,
    define: Constants = None,
) -> int:
    """Print a problem of any input language as NADL."""
    from umop.translation import to_nadl

    with prints_to_stderr():
        text = to_nadl(load_problem(file, problem_file, frontend, constants_of(define)))
    sys.stdout.buffer.write(text.encode())  # a file's encoding must not depend on the locale
    return 0
