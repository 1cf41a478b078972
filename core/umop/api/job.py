"""From text to report: what `umop plan` and a study run in a child process."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from umop.base.errors import Notice
from umop.base.processes.ownership import building_to_last
from umop.base.processes.worker import tell_parent

if TYPE_CHECKING:
    from umop.api.result import Result
    from umop.base.source import Source
    from umop.planning.monitor import Monitor
    from umop.planning.run import Run
    from umop.symbolic.settings import Settings


class Request(NamedTuple):
    sources: list[Source]
    frontend: str | None
    algo: str
    backend: str
    settings: dict[str, Any]
    describe: Callable[[Result, Settings], list[str]] | None
    save: bool
    checkpoint: bool
    """Send partial plans on the way, in case a limit ends the run."""
    options: Mapping[str, str] = {}
    constants: Mapping[str, int | str] = {}
    prove: bool = False
    """Save a certificate of `unsolvable`. The answer without it is sent first, in case a limit ends the run."""


class Answer(NamedTuple):
    report: dict[str, Any]
    lines: list[str]
    plan_file: bytes | None


def read_request(request: Request, monitor: Monitor) -> Run:
    from umop.base.options import GivenOptions
    from umop.planning.registry import registry
    from umop.planning.run import Run
    from umop.symbolic.settings import Settings

    settings, options = Settings(**request.settings), GivenOptions(request.options)
    with monitor.phase("read"), building_to_last():
        problem = registry().parse(request.sources, request.frontend, options, request.constants)
    for notice in problem.warnings:
        tell_parent("warning", notice.render())
    return Run.of(
        problem, request.algo, request.backend, settings, options, monitor, request.save, request.checkpoint
    )


def plan_job(request: Request) -> Answer:
    from umop.api.result import prover_of, result_of
    from umop.planning.monitor import Monitor

    monitor = Monitor(partial(tell_parent, "facts"))
    run = read_request(request, monitor)
    settings = run.brief.settings
    finished = run.search(monitor)
    result = result_of(run, finished, monitor.notes, {})
    for warning in monitor.warnings:
        tell_parent("warning", warning.render())
    if not result.initial_states:
        vacuous = Notice("no state satisfies the initial condition, so the problem is solved vacuously")
        tell_parent("warning", vacuous.render())
    result.seconds = monitor.seconds()
    answer = Answer(result.as_json(), request.describe(result, settings) if request.describe else [], None)
    if not request.save:
        return answer
    from umop.plans.file import to_bytes

    prover = prover_of(run.brief, finished, result.seconds)
    table = run.brief.table(finished.freeze(), result.algorithm, result.status == "solved")
    table = replace(table, unsolvable=prover is not None)
    answer = answer._replace(plan_file=to_bytes(table))
    if prover and request.prove:
        tell_parent("answer", answer)
        with monitor.phase("proof"):
            if certificate := prover.certificate():
                report = answer.report | {"certificate": True, "seconds": monitor.seconds()}
                return Answer(report, answer.lines, to_bytes(replace(table, certificate=certificate)))
    return answer
