"""`umop plan`."""

import sys
from typing import Annotated, Any

import typer

from umop.cli.options import (
    BackendName,
    File,
    FrontEndName,
    Json,
    MemoryLimit,
    PluginOptions,
    ProblemFile,
    TimeLimit,
    partition_of,
    plugin_options,
    read_sources,
)
from umop.cli.output import EXIT_CODES, say, say_json
from umop.cli.progress import ProgressLine
from umop.files import check_writable, write_atomically


def plan(
    file: File = None,
    problem_file: ProblemFile = None,
    algo: Annotated[str, typer.Option(metavar="NAME", help="Algorithm: see umop plugins.")] = "auto",
    backend: BackendName = "auto",
    frontend: FrontEndName = None,
    cover: Annotated[
        str,
        typer.Option(metavar="initial|all", help="Stop once the initial states are covered, or cover all."),
    ] = "initial",
    partition: Annotated[
        str, typer.Option(metavar="auto|monolithic|N", help="N puts that many basic partitions in a cluster.")
    ] = "auto",
    order: Annotated[str, typer.Option(metavar="auto|paper", help="BDD variable order.")] = "auto",
    reorder: Annotated[
        str, typer.Option(metavar="auto|on|off", help="Dynamic variable reordering.")
    ] = "auto",
    option: PluginOptions = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="FILE", help="Save the plan, also a partial one.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Compute a universal plan (the default command)."""
    from umop.cli.plan_job import Request, plan_job
    from umop.processes.supervisor import Limits, supervise
    from umop.processes.worker import Worker

    sources = read_sources(file, problem_file)
    if output is not None:
        check_writable(output, *(source.name for source in sources))
    settings = {"cover": cover, "partition": partition_of(partition), "order": order, "reorder": reorder}
    limits, save = Limits(time_limit, memory_limit), output is not None
    request = Request(
        sources,
        frontend,
        algo,
        backend,
        settings,
        not as_json,
        save,
        save and limits != Limits(),
        plugin_options(option),
    )
    listener = _Listener({"algorithm": algo, "backend": backend})
    try:
        report, lines, plan_file = supervise(Worker(plan_job, request), limits, listener.hear)
    except (TimeoutError, MemoryError) as error:
        report, lines = listener.stopped("timeout" if isinstance(error, TimeoutError) else "memout")
        plan_file = listener.checkpoint
    finally:
        listener.progress.clear()
    if output is not None and plan_file is not None:
        write_atomically(output, plan_file)
        report["plan_file"] = output
        lines.append(f"Saved the {'plan' if report['status'] == 'solved' else 'partial plan'} to {output}.")
    elif output is not None:
        lines.append("No partial plan was ready to save.")
    if as_json:
        say_json(report)
    else:
        say(*lines)
    return EXIT_CODES[report["status"]]


class _Listener:
    """Keeps what the child has said, to show progress and to report on a run that is cut short."""

    def __init__(self, facts: dict[str, Any]) -> None:
        self.progress = ProgressLine()
        self.checkpoint: bytes | None = None
        self._saved_coverage: dict[str, Any] = {}
        self._facts = facts
        self._elapsed = 0.0

    def hear(self, kind: str, content: Any) -> None:
        if kind == "facts":
            self._facts |= content
        elif kind == "tick":
            self._elapsed = content
            self.progress.draw(content, self._facts)
        elif kind == "checkpoint":
            self.checkpoint, self._saved_coverage = content
        elif kind == "warning":
            self.progress.clear()
            print(content, file=sys.stderr)

    def stopped(self, status: str) -> tuple[dict[str, Any], list[str]]:
        facts, phase = self._facts | self._saved_coverage, self._facts.get("phase", "start")
        seconds = facts.get("seconds", {})
        total = max(self._elapsed, seconds.get("total", 0))
        seconds[phase] = round(seconds.get(phase, 0) + total - seconds.get("total", 0), 4)
        known = ("algorithm", "backend", "initial_states", "covered_initial_states")
        report = {"status": status, **{name: facts[name] for name in known if name in facts}}
        report["seconds"] = seconds | {"total": round(total, 4)}
        lines = [
            f"Out of {'time' if status == 'timeout' else 'memory'} after {total:.1f} s, in phase {phase}."
        ]
        if "initial_states" in facts:
            lines.append(
                f"Covered so far: {facts['covered_initial_states']:,} of {facts['initial_states']:,}."
            )
        return report, lines
