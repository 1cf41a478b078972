"""The functions that most programs need."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from umop.model.problem import Problem
from umop.monitor import Monitor
from umop.plugins.registry import registry
from umop.reading import clean, read_source
from umop.result import Result
from umop.run import Run
from umop.settings import Cover, Order, Partition, Reorder, Settings

if TYPE_CHECKING:
    from umop.plans.plan import Plan


def load(file: str | os.PathLike[str], *more: str | os.PathLike[str], frontend: str | None = None) -> Problem:
    """Read a problem from its files. The language comes from the file's ending, else from its content."""
    sources = [read_source(path) for path in (file, *more)]
    return registry().parse(sources, frontend)


def loads(text: str, *more: str, frontend: str | None = None) -> Problem:
    """Like `load`, from strings."""
    names = [f"<text {number + 1}>" if more else "<text>" for number in range(len(more) + 1)]
    sources = list(map(clean, (text, *more), names))
    return registry().parse(sources, frontend)


def load_plan(file: str | os.PathLike[str], *, backend: str = "auto") -> Plan:
    """Read a saved plan. `backend` is the one that `verify` uses; nothing else needs one."""
    from umop.plans.file import read_table
    from umop.plans.plan import Plan

    if backend != "auto":
        registry().load_backend(backend)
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
) -> Result:
    """Plan. The arguments are the options of `umop plan`."""
    return Run(problem, algo, backend, Settings(cover, partition, order, reorder), Monitor()).execute()
