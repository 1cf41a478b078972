"""One run of an algorithm, from problem to result."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from umop.errors import UsageError
from umop.guarantees import BEST_EFFORT
from umop.model.problem import Problem
from umop.monitor import Monitor
from umop.plugins.interfaces import plain_memory_errors
from umop.plugins.options import GivenOptions
from umop.plugins.registry import registry
from umop.result import Result
from umop.settings import Settings
from umop.task import Task

if TYPE_CHECKING:
    from umop.plans.draft import Draft
    from umop.plans.plan import Plan


class Run:
    def __init__(
        self,
        problem: Problem,
        algo: str,
        backend: str,
        settings: Settings,
        options: GivenOptions,
        monitor: Monitor,
    ) -> None:
        self._planner = options.configure(registry().algorithm(algo))
        with monitor.phase("backend"):
            self._backend = options.configure(registry().backend(backend, settings.wants_reordering))
        options.reject_unused()
        if settings.reorder == "on" and not self._backend.load().can_reorder:
            hint = "use --reorder auto, or --backend cudd"
            raise UsageError(f"back end {self._backend.name} cannot reorder variables", hint=hint)
        self._task = Task(problem, self._planner.guarantee, self._backend, settings, monitor)
        self._monitor = monitor
        self.view = registry().view(problem)

    def execute(self, needs_rules: bool = True) -> Result:
        """Without `needs_rules`, only a small plan can be had from the result."""
        self._task._needs_rules = needs_rules
        planner, task, view = self._planner, self._task, self.view
        self._monitor.tell(backend=self._backend.name)
        with self._phase("search"):
            draft = planner.plan(task)
        with self._phase("report"):
            summary = draft._summary()
            solved = summary.uncovered_example is None
            sequence = draft._sequence(summary)
        by_guarantee: dict[str, int] = {name: summary.covered.get(name, 0) for name in BEST_EFFORT}
        return Result(
            status="solved" if solved else "gave-up" if draft.gave_up else "unsolvable",
            algorithm=draft.algorithm or planner.name,
            backend=self._backend.name,
            guarantee=planner.guarantee,
            initial_states=summary.initial_states,
            covered_initial_states=sum(summary.covered.values()),
            steps=summary.depth if solved and planner.shortest else None,
            sequence=None if sequence is None else [view.action_data(joint) for joint in sequence],
            uncovered_state=None
            if summary.uncovered_example is None
            else view.state_data(summary.uncovered_example),
            guarantees=by_guarantee if planner.guarantee == "best-effort" else None,
            plan_nodes=summary.nodes,
            seconds=self._monitor.seconds(),
            notes=task._notes,
            _build_plan=lambda: self.plan_of(draft, solved),
        )

    def plan_of(self, draft: Draft, complete: bool) -> Plan:
        from umop.plans.plan import Plan
        from umop.plans.table import PlanTable

        task, planner = self._task, self._planner
        with self._phase("rules"):
            table = PlanTable(
                task.problem,
                draft.algorithm or planner.name,
                planner.guarantee,
                task.cover,
                complete,
                *draft._freeze(),
            )
        return Plan(table, self.view, self._backend.name)

    @contextmanager
    def _phase(self, name: str) -> Iterator[None]:
        with plain_memory_errors(self._backend), self._monitor.phase(name):
            yield
