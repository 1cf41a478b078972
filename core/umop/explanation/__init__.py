"""Why a problem has no plan, and what would give it one. Start reading at `inquiry`."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from umop.api.functions import limits_of, require_problem
from umop.base.options import GivenOptions
from umop.base.processes.supervisor import supervise
from umop.base.processes.worker import Worker, tell_parent
from umop.explanation.inquiry import Inquiry
from umop.explanation.results import Explanation
from umop.explanation.wording import conflict_lines
from umop.model.problem import Problem
from umop.planning.monitor import Monitor
from umop.planning.run import Run
from umop.symbolic.settings import Cover, Minimize, Order, Partition, Reorder, Settings


def explain(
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
) -> Explanation:
    """Say why there is no plan. The arguments are those of `solve`. At a limit, it gives what it has."""
    require_problem("explain", problem)
    limits, notes = limits_of(time_limit, memory_limit), Notes()
    settings = Settings(cover, partition, order, reorder, minimize)
    run = Run.of(problem, algo, backend, settings, GivenOptions(options), Monitor())
    try:
        if run.needs_a_process(limits):
            supervise(Worker(inquire, run), limits, notes.hear)
        else:
            Inquiry(run, Monitor(), notes.take).conduct()
    except (TimeoutError, MemoryError) as stop:
        notes.stop(stop)
    return notes.explanation


def inquire(run: Run) -> None:
    """For a child process, whose parent takes Notes."""
    monitor = Monitor(partial(tell_parent, "facts"))
    Inquiry(run, monitor, lambda *finding: tell_parent("finding", finding)).conduct()


class Notes:
    """The explanation so far. `show` gets each new line."""

    def __init__(self, show: Callable[[list[str]], None] = lambda lines: None) -> None:
        self.explanation = Explanation()
        self._show = show

    def hear(self, kind: str, content: Any) -> None:
        if kind == "finding":
            self.take(*content)

    def take(self, fields: dict[str, Any], lines: list[str]) -> None:
        self.explanation = replace(self.explanation, **fields, lines=(*self.explanation.lines, *lines))
        if lines:
            self._show(lines)

    def stop(self, cause: Exception) -> None:
        known, short_of = self.explanation, "time" if isinstance(cause, TimeoutError) else "memory"
        if known.guarantee is None:
            status = "timeout" if isinstance(cause, TimeoutError) else "memout"
            self.take({"status": status}, [f"Out of {short_of} before it was known whether there is a plan."])
            return
        lines = (
            ["", *conflict_lines(known.conflict, least=False)] if known.conflict and not known.least else []
        )
        missing = ", ".join(known.unfinished).replace("_", " ") or "the checks of the model"
        self.take({}, [*lines, "", f"Out of {short_of}. Not finished: {missing}."])
