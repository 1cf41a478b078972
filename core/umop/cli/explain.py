"""`umop explain`."""

import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umop.base.files import check_writable, write_atomically
from umop.cli.options import (
    Algo,
    BackendName,
    Constants,
    Cover,
    File,
    FrontEndName,
    Json,
    MemoryLimit,
    Minimize,
    Order,
    Partition,
    PluginOptions,
    ProblemFile,
    Reorder,
    TimeLimit,
    constants_of,
    plugin_options,
    read_sources,
    settings_of,
)
from umop.cli.output import EXIT_CODES, say, say_json
from umop.cli.progress import ProgressLine

if TYPE_CHECKING:
    from umop.api.job import Request


def explain(
    file: File = None,
    problem_file: ProblemFile = None,
    algo: Algo = "auto",
    backend: BackendName = "auto",
    frontend: FrontEndName = None,
    define: Constants = None,
    cover: Cover = "initial",
    partition: Partition = "auto",
    order: Order = "auto",
    reorder: Reorder = "auto",
    minimize: Minimize = "auto",
    option: PluginOptions = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    output: Annotated[
        str | None,
        typer.Option(
            "-o", "--output", metavar="FILE", help="With .html, the losing run as a page; else the plan."
        ),
    ] = None,
    as_json: Json = False,
) -> int:
    """Say why there is no plan, and what would give one."""
    from umop.api.job import Request, plan_job
    from umop.base.processes.supervisor import Limits, supervise
    from umop.base.processes.worker import Worker
    from umop.explanation import Notes
    from umop.planning.progress import Progress

    sources = read_sources(file, problem_file)
    if output is not None:
        check_writable(output, *(source.name for source in sources))
    settings = settings_of(cover, partition, order, reorder, minimize)
    request = Request(
        sources,
        frontend,
        algo,
        backend,
        settings,
        None,
        False,
        False,
        plugin_options(option),
        constants_of(define),
    )
    progress, line = Progress(), ProgressLine()

    def show(lines: list[str]) -> None:
        if not as_json:
            line.clear()
            say(*lines)
            sys.stdout.flush()

    def hear(kind: str, content: Any) -> None:
        notes.hear(kind, content)
        line.follow(progress, kind, content)

    notes = Notes(show)
    try:
        supervise(Worker(_inquire, request), Limits(time_limit, memory_limit), hear)
    except (TimeoutError, MemoryError) as stop:
        notes.stop(stop)
    finally:
        line.clear()
    found = notes.explanation
    report = found.as_json()
    if output is not None and not output.lower().endswith((".html", ".htm")):
        with suppress(TimeoutError, MemoryError):
            saving = Worker(plan_job, request._replace(save=True, prove=True))
            write_atomically(output, supervise(saving, Limits(time_limit, memory_limit)).plan_file)
            report["plan_file"] = output
        show(["", f"Saved the plan to {output}." if "plan_file" in report else "No plan was ready to save."])
    elif output is not None and found.shown_run:
        write_atomically(output, found.html().encode())
        report["page"] = output
        show(["", f"Saved the run as a page to {output}."])
    elif output is not None:
        show(["", f"There is no losing run, so {output} was not written."])
    if as_json:
        say_json(report)
    return EXIT_CODES[found.status] if found.status in ("timeout", "memout") else 0


def _inquire(request: "Request") -> None:
    from umop.api.job import read_request
    from umop.explanation import inquire
    from umop.planning.monitor import Monitor

    inquire(read_request(request, Monitor()))
