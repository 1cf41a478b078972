"""The functions that most programs need."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING

from umop.model.problem import Problem
from umop.monitor import Monitor
from umop.plugins.options import GivenOptions
from umop.plugins.registry import registry
from umop.reading import clean, read_source
from umop.result import Result
from umop.run import Run
from umop.settings import Cover, Order, Partition, Reorder, Settings
from umop.source import Source

if TYPE_CHECKING:
    from umop.plans.plan import Plan


def load(
    file: str | os.PathLike[str],
    *more: str | os.PathLike[str],
    frontend: str | None = None,
    options: Mapping[str, object] | None = None,
) -> Problem:
    """Read a problem from its files. The language comes from the file's ending, else from its content."""
    return _parse([read_source(path) for path in (file, *more)], frontend, GivenOptions(options))


def loads(
    text: str, *more: str, frontend: str | None = None, options: Mapping[str, object] | None = None
) -> Problem:
    """Like `load`, from strings."""
    names = [f"<text {number + 1}>" if more else "<text>" for number in range(len(more) + 1)]
    return _parse(list(map(clean, (text, *more), names)), frontend, GivenOptions(options))


def load_plan(file: str | os.PathLike[str], *, backend: str = "auto") -> Plan:
    """Read a saved plan. `backend` is the one that `verify` uses; nothing else needs one."""
    from umop.plans.file import read_table
    from umop.plans.plan import Plan

    if backend != "auto":
        registry().backend(backend)
    table = read_table(file)
    return Plan(table, registry().view(table.problem), backend)


def solve(
    problem: Problem,
    *,
    algo: str = "auto",
    backend: str = "auto",
    cover: Cover = "initial",
    partition: Partition = "auto",
    order: Order = "auto",
    reorder: Reorder = "auto",
    options: Mapping[str, object] | None = None,
) -> Result:
    """Plan. The arguments are the options of `umop plan`; `options` are the plugins' own."""
    settings = Settings(cover, partition, order, reorder)
    return Run(problem, algo, backend, settings, GivenOptions(options), Monitor()).execute()


def _parse(sources: list[Source], frontend: str | None, options: GivenOptions) -> Problem:
    problem = registry().parse(sources, frontend, options)
    options.reject_unused()
    return problem
