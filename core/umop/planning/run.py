"""One run of an algorithm, from problem to result."""

from __future__ import annotations

import io
from dataclasses import replace
from functools import partial
from pickle import PicklingError
from typing import Any, NamedTuple

from umop.api.plan import plan_of
from umop.api.result import Result
from umop.base.errors import UsageError
from umop.base.options import GivenOptions
from umop.base.processes.supervisor import Limits, supervise
from umop.base.processes.worker import Worker, tell_parent
from umop.model.guarantees import BEST_EFFORT
from umop.model.problem import Problem
from umop.planning.brief import Brief
from umop.planning.interfaces import Planner
from umop.planning.monitor import Monitor
from umop.planning.progress import Progress
from umop.planning.registry import registry
from umop.planning.task import Task
from umop.plans.draft import Finished
from umop.plans.rule_list import RuleList
from umop.plans.table import PlanTable
from umop.symbolic.backend import Backend
from umop.symbolic.settings import Settings


class Run(NamedTuple):
    planner: Planner
    brief: Brief

    @classmethod
    def of(
        cls,
        problem: Problem,
        algo: str,
        backend: str,
        settings: Settings,
        options: GivenOptions,
        monitor: Monitor,
        needs_rules: bool = True,
        checkpoints: bool = False,
    ) -> Run:
        """Without `needs_rules`, only a small plan has its rules in the result."""
        planner = options.configure(registry().algorithm(algo))
        with monitor.phase("backend"):
            chosen = options.configure(registry().backend(backend, settings.wants_reordering))
        options.reject_unused()
        if settings.reorder == "on" and not chosen.load().can_reorder:
            hint = "use --reorder auto, or --backend cudd"
            raise UsageError(f"back end {chosen.name} cannot reorder variables", hint=hint)
        monitor.tell(backend=chosen.name)
        brief = Brief(problem, planner.name, planner.guarantee, chosen, settings, needs_rules, checkpoints)
        return cls(planner, brief)

    @property
    def is_installed(self) -> bool:
        """Whether its plugins come from packages. One that the host registers may rely on the host's state."""
        entries = registry().entries
        return all(
            (entries[Planner][self.planner.name].origin, entries[Backend][self.brief.backend.name].origin)
        )

    def search(self, monitor: Monitor) -> Finished:
        return self.brief.carry_out(lambda: self.planner.plan(Task(self.brief, monitor)), monitor)

    def in_child(self, limits: Limits) -> Result:
        progress = Progress()
        try:
            return self.result(*supervise(Worker(_search_and_tell, self), limits, progress.hear))
        except (TimeoutError, MemoryError) as stop:
            return self.stopped(progress.report(stop), progress.checkpoint)
        except PicklingError as error:
            message = f"a run with limits needs a process of its own, and its plugins do not pickle: {error}"
            raise UsageError(message) from None

    def result(self, finished: Finished, notes: list[str], seconds: dict[str, float]) -> Result:
        brief, coverage = self.brief, finished.coverage()
        uncovered, sequence = coverage.uncovered_example, finished.sequence
        solved = uncovered is None
        table = (
            brief.table(finished.frozen, finished.algorithm, solved) if finished.frozen else self._no_rules()
        )
        plan = plan_of(table, brief.backend.name)
        by_guarantee: dict[str, int] = {name: coverage.covered.get(name, 0) for name in BEST_EFFORT}
        return Result(
            status="solved" if solved else "gave-up" if finished.gave_up else "unsolvable",
            algorithm=finished.algorithm or brief.algorithm,
            backend=brief.backend.name,
            guarantee=brief.guarantee,
            initial_states=coverage.initial_states,
            covered_initial_states=sum(coverage.covered.values()),
            steps=coverage.depth if solved and self.planner.shortest else None,
            sequence=None if sequence is None else [plan.view.action_data(joint) for joint in sequence],
            uncovered_state=None if uncovered is None else plan.view.state_data(uncovered),
            guarantees=by_guarantee if brief.guarantee == "best-effort" else None,
            plan_nodes=coverage.nodes,
            seconds=seconds,
            notes=notes,
            plan=plan,
        )

    def stopped(self, report: dict[str, Any], checkpoint: bytes | None = None) -> Result:
        """The result of a run that a limit ended."""
        from umop.plans.file import table_in

        brief = self.brief
        if checkpoint is None:
            table, report = self._no_rules(), report | {"covered_initial_states": 0}
        else:
            table = replace(table_in(io.BytesIO(checkpoint), "a partial plan")[0], problem=brief.problem)
        named: dict[str, Any] = {"algorithm": table.algorithm, "backend": brief.backend.name}
        nodes = len(table.diagram.level) if checkpoint else 0
        plan = plan_of(table, brief.backend.name)
        return Result(**report | named, guarantee=brief.guarantee, plan_nodes=nodes, plan=plan)

    def _no_rules(self) -> PlanTable:
        brief = self.brief
        return brief.table(RuleList(brief.problem, brief.guarantee, [], {}).freeze(), None, complete=False)


def _search_and_tell(run: Run) -> tuple[Finished, list[str], dict[str, float]]:
    monitor = Monitor(partial(tell_parent, "facts"))
    return run.search(monitor), monitor.notes, monitor.seconds()
