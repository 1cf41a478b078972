"""Results go to standard output; warnings and errors to standard error."""

import sys
from collections.abc import Callable, Iterable
from typing import Any

from umop.base.errors import InternalError, Notice, UmopError, printable

EXIT_CODES = {"solved": 0, "unsolvable": 11, "gave-up": 12, "memout": 22, "timeout": 23}
_INTERRUPTED = 130
_BROKEN_PIPE = 141


def say(*lines: str) -> None:
    print("\n".join(map(printable, lines)))


def say_json(data: Any) -> None:
    import json

    print(json.dumps(data), flush=True)


def warn(notices: Iterable[Notice]) -> None:
    for notice in notices:
        print(notice.render(), file=sys.stderr)


def guarded(command: Callable[[], int], as_json: bool) -> int:
    """Run `command`, and turn whatever goes wrong into a message and an exit code."""
    try:
        return _reporting_failures(command, as_json)
    except BrokenPipeError:  # from a result, or from the JSON that reports a failure
        return _BROKEN_PIPE


def _reporting_failures(command: Callable[[], int], as_json: bool) -> int:
    try:
        code = command()
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except UmopError as error:
        return report_failure(error, as_json)
    except MemoryError:
        return report_failure(UmopError("out of memory"), as_json, "memout")
    except KeyboardInterrupt:
        report_failure(UmopError("interrupted"), as_json)
        return _INTERRUPTED
    except (Exception, SystemExit) as error:
        return report_failure(InternalError.wrapping(error), as_json)
    return code


def notice_data(notice: Notice | UmopError) -> dict[str, Any]:
    data: dict[str, Any] = {"message": Notice(notice.message, notice.place).full_message}
    if place := notice.place:
        data |= {"file": place.source.name, "line": place.line, "column": place.column}
    return data | ({"hint": notice.hint} if notice.hint else {})


def report_failure(error: UmopError, as_json: bool, status: str = "error") -> int:
    print(error, file=sys.stderr, flush=True)
    if as_json:
        say_json({"status": status, **notice_data(error)})
    return EXIT_CODES.get(status, error.exit_code)
