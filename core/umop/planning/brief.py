"""All that a search needs to be told, as plain data that can go to another process."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from umop.model.guarantees import Promise
from umop.model.problem import Problem
from umop.planning.monitor import Monitor
from umop.plans.draft import Draft, Finished, Frozen
from umop.plans.table import PlanTable
from umop.symbolic.backend import Backend, with_bdds
from umop.symbolic.settings import Settings


class Brief(NamedTuple):
    problem: Problem
    algorithm: str
    promise: Promise
    backend: Backend
    settings: Settings
    needs_rules: bool
    checkpoints: bool
    """Send partial plans to the parent process on the way, in case a limit ends the run."""

    def carry_out(
        self, search: Callable[[], Draft], monitor: Monitor, on_decided: Callable[[], None] = lambda: None
    ) -> Finished:
        def work() -> Finished:
            with monitor.phase("search"):
                draft = search()
            on_decided()
            if isinstance(draft, Finished):
                return draft
            with monitor.phase("report"):
                finished = Finished(draft)
            with monitor.phase("rules"):
                finished.take_rules(draft, self.needs_rules)
            return finished

        return with_bdds(self.backend, self.problem, work)

    def table(self, rules: Frozen, algorithm: str | None, complete: bool) -> PlanTable:
        named = algorithm or self.algorithm
        return PlanTable(self.problem, named, self.promise, self.settings.cover, complete, *rules)
