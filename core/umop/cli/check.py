"""`umop check`."""

from typing import TYPE_CHECKING

from umop.base.errors import Notice, UmopError
from umop.cli.options import (
    BackendName,
    Constants,
    File,
    FrontEndName,
    Json,
    ProblemFile,
    constants_of,
    read_sources,
)
from umop.cli.output import notice_data, report_failure, say, say_json, warn
from umop.cli.supervised import supervised

if TYPE_CHECKING:
    from umop.base.source import Source


def check(
    file: File = None,
    problem_file: ProblemFile = None,
    backend: BackendName = "auto",
    frontend: FrontEndName = None,
    define: Constants = None,
    as_json: Json = False,
) -> int:
    """Find errors, and warn about likely modelling mistakes."""
    try:
        notices = supervised(
            _check, read_sources(file, problem_file), frontend, constants_of(define), backend
        )
    except UmopError as error:
        return report_failure(error, as_json)
    if as_json:
        say_json({"status": "ok", "warnings": [notice_data(notice) for notice in notices]})
    else:
        warn(notices)
        say(f"No errors, {len(notices) or 'no'} warning{'s' * (len(notices) != 1)}.")
    return 0


def _check(
    sources: "list[Source]", frontend: str | None, constants: dict[str, str], backend: str
) -> list[Notice]:
    from umop import lint
    from umop.planning.registry import registry

    return lint.check(registry().parse(sources, frontend, constants=constants), backend)
