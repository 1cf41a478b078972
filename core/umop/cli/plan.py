"""`umop plan`."""

from typing import Annotated, Any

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


def plan(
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
        str | None, typer.Option("-o", "--output", metavar="FILE", help="Save the plan, also a partial one.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Compute a universal plan (the default command)."""
    from umop.api.job import Answer, Request, plan_job
    from umop.base.processes.supervisor import Limits, supervise
    from umop.base.processes.worker import Worker
    from umop.planning.progress import Progress

    sources = read_sources(file, problem_file)
    if output is not None:
        check_writable(output, *(source.name for source in sources))
    settings = settings_of(cover, partition, order, reorder, minimize)
    limits, save = Limits(time_limit, memory_limit), output is not None
    request = Request(
        sources,
        frontend,
        algo,
        backend,
        settings,
        None if as_json else _describe,
        save,
        save and limits != Limits(),
        plugin_options(option),
        constants_of(define),
        prove=save,
    )
    progress, line = Progress(algorithm=algo, backend=backend), ProgressLine()

    answers: list[Answer] = []

    def hear(kind: str, content: Any) -> None:
        line.follow(progress, kind, content)
        if kind == "answer":
            answers.append(content)

    try:
        report, lines, plan_file = supervise(Worker(plan_job, request), limits, hear)
    except (TimeoutError, MemoryError) as stop:
        report = progress.report(stop)
        stopped = Answer(report, _describe_stop(report, progress.phase), progress.checkpoint)
        report, lines, plan_file = answers[0] if answers else stopped
    finally:
        line.clear()
    if output is not None and plan_file is not None:
        write_atomically(output, plan_file)
        report["plan_file"] = output
        lines.append(f"Saved {_what_is_saved(report)} to {output}.")
    elif output is not None:
        lines.append("No partial plan was ready to save.")
    if as_json:
        say_json(report)
    else:
        say(*lines)
    return EXIT_CODES[report["status"]]


def _what_is_saved(report: dict[str, Any]) -> str:
    if report.get("certificate"):
        return "the partial plan, and a proof of the verdict that umop verify checks,"
    return "the plan" if report["status"] == "solved" else "the partial plan"


def _describe(result: Any, settings: Any) -> list[str]:
    from umop.cli.report import describe

    return list(describe(result, result.plan.view, settings))


def _describe_stop(report: dict[str, Any], phase: str) -> list[str]:
    short_of = "time" if report["status"] == "timeout" else "memory"
    lines = [f"Out of {short_of} after {report['seconds']['total']:.1f} s, in phase {phase}."]
    if "initial_states" in report:
        lines.append(f"Covered so far: {report['covered_initial_states']:,} of {report['initial_states']:,}.")
    return lines
