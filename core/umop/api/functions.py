"""The functions that most programs need."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from pickle import PicklingError

from umop.api.plan import Plan, plan_of
from umop.api.result import Result, result_of, stopped_result
from umop.base.errors import UmopError, UsageError
from umop.base.options import GivenOptions
from umop.base.processes.supervisor import Limits, supervise
from umop.base.processes.worker import Worker
from umop.base.reading import clean, read_source
from umop.base.source import Source
from umop.model.problem import Problem
from umop.planning.monitor import Monitor
from umop.planning.progress import Progress
from umop.planning.registry import registry
from umop.planning.run import Run
from umop.symbolic.settings import Cover, Minimize, Order, Partition, Reorder, Settings


def load(
    file: str | os.PathLike[str],
    *more: str | os.PathLike[str],
    frontend: str | None = None,
    options: Mapping[str, object] | None = None,
    constants: Mapping[str, object] | None = None,
) -> Problem:
    """Read a problem from its files. The language comes from the file's ending, else from its content."""
    return _parse([read_source(path) for path in (file, *more)], frontend, GivenOptions(options), constants)


def loads(
    text: str,
    *more: str,
    frontend: str | None = None,
    options: Mapping[str, object] | None = None,
    constants: Mapping[str, object] | None = None,
) -> Problem:
    """Like `load`, from strings."""
    names = [f"<text {number + 1}>" if more else "<text>" for number in range(len(more) + 1)]
    return _parse(list(map(clean, (text, *more), names)), frontend, GivenOptions(options), constants)


def load_plan(file: str | os.PathLike[str], *, backend: str = "auto") -> Plan:
    """Read a saved plan. `backend` is the one that `verify` uses; nothing else needs one."""
    from umop.plans.file import read_table

    if backend != "auto":
        registry().backend(backend)
    table, version = read_table(file)
    if version == 1:
        table = replace(table, problem=_with_invariants(table.problem))
    return plan_of(table, backend)


def solve(
    problem: Problem,
    *,
    algo: str = "auto",
    backend: str = "auto",
    cover: Cover = "initial",
    partition: Partition = "auto",
    order: Order = "auto",
    reorder: Reorder = "auto",
    minimize: Minimize = "auto",
    options: Mapping[str, object] | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
) -> Result:
    """Plan. The arguments are the options of `umop plan`; `options` are the plugins' own."""
    require_problem("solve", problem)
    limits = limits_of(time_limit, memory_limit)
    monitor, settings = Monitor(), Settings(cover, partition, order, reorder, minimize)
    run = Run.of(problem, algo, backend, settings, GivenOptions(options), monitor, checkpoints=any(limits))
    if run.needs_a_process(limits):
        result = _solve_in_child(run, limits)
        result.notes[:0] = monitor.notes
        return result
    with suppress(MemoryError):
        return result_of(run, run.search(monitor), monitor.notes, monitor.seconds())
    return stopped_result(run.brief, {"status": "memout", "seconds": monitor.seconds()})


def require_problem(function: str, given: object) -> None:
    if not isinstance(given, Problem):
        raise UsageError(
            f"{function} takes a Problem, not {type(given).__name__}", hint="read one with umop.load"
        )


def limits_of(time_limit: float | None, memory_limit: float | None) -> Limits:
    return Limits(_limit("time_limit", time_limit), _limit("memory_limit", memory_limit))


def _solve_in_child(run: Run, limits: Limits) -> Result:
    progress = Progress()
    try:
        return result_of(run, *supervise(Worker(run.search_and_tell), limits, progress.hear))
    except (TimeoutError, MemoryError) as stop:
        return stopped_result(run.brief, progress.report(stop), progress.checkpoint)
    except PicklingError as error:
        message = f"a run with limits needs a process of its own, and its plugins do not pickle: {error}"
        raise UsageError(message) from None


def _limit(name: str, given: float | None) -> float | None:
    if given is not None and not (isinstance(given, Real) and float(given) > 0):
        raise UsageError(f"{name} must be a number above 0, not {given!r}")
    return given


def _with_invariants(problem: Problem) -> Problem:
    """Version 1 of the plan file left the invariants out, but has the text that they follow from."""
    if problem.language and problem.sources:
        with suppress(UmopError):
            again = registry().parse(problem.sources, problem.language)
            if again.invariants and again.variables == problem.variables:
                return replace(problem, invariants=again.invariants)
    return problem


def _parse(
    sources: list[Source], frontend: str | None, options: GivenOptions, constants: Mapping[str, object] | None
) -> Problem:
    problem = registry().parse(sources, frontend, options, constants)
    options.reject_unused()
    return problem
