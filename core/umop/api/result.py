"""The outcome of a run."""

from __future__ import annotations

import io
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal

from umop.api.plan import Plan, plan_of
from umop.explicit.spending import cost_of_sequence
from umop.model.costs import Cost, as_number
from umop.model.guarantees import Guarantee
from umop.model.memory import Memory
from umop.planning.brief import Brief
from umop.planning.run import Run
from umop.plans.draft import Finished
from umop.plans.rule_list import RuleList
from umop.plans.table import PlanTable

if TYPE_CHECKING:
    from umop.planning.proving import Prover


@dataclass(kw_only=True)
class Result:
    """The fields of `umop plan --json`, and the plan. It is plain data, and holds no BDD manager."""

    status: Literal["solved", "unsolvable", "gave-up", "timeout", "memout"]
    algorithm: str
    inner_loop: Literal["compiled", "python"] | None = None
    backend: str
    guarantee: Guarantee
    initial_states: int | None = None
    """None if a limit ended the run before they were counted."""
    covered_initial_states: int = 0
    steps: int | None = None
    cost: Cost | None = None
    sequence: list[dict[str, str]] | None = None
    guarantees: dict[str, int] | None = None
    uncovered_state: Any = None
    """One initial state that the plan does not cover."""
    plan_nodes: int = 0
    seconds: dict[str, float]
    notes: list[str] = field(default_factory=list)
    plan: Plan = field(repr=False)
    """It is partial unless the status is `solved`."""

    def as_json(self) -> dict[str, Any]:
        shown = (name for name in self.__dataclass_fields__ if name != "plan")
        fields = {name: getattr(self, name) for name in shown if getattr(self, name) is not None}
        return fields if self.cost is None else fields | {"cost": as_number(self.cost)}


def result_of(run: Run, finished: Finished, notes: list[str], seconds: dict[str, float]) -> Result:
    brief, coverage = run.brief, finished.coverage()
    uncovered, sequence = coverage.uncovered_example, finished.sequence
    solved = uncovered is None
    table = brief.table(finished.frozen, finished.algorithm, solved) if finished.frozen else _no_rules(brief)
    prover = prover_of(brief, finished, seconds)
    plan = plan_of(replace(table, unsolvable=prover is not None), brief.backend.name, prover)
    problem, cost = brief.problem, finished.cost
    has_steps = solved and run.planner.shortest and not problem.objective.may_last
    steps = coverage.depth if finished.steps is None else finished.steps
    if sequence is not None and problem.states_costs:
        cost = cost_of_sequence(problem, plan.view.stepper, sequence)
    if problem.has_chances and solved and brief.promise.closed:
        notes = [*notes, "with these chances, the goal is reached with probability 1"]
    return Result(
        status="solved" if solved else "gave-up" if finished.gave_up else "unsolvable",
        algorithm=finished.algorithm or brief.algorithm,
        inner_loop=finished.inner_loop,
        backend=brief.backend.name,
        guarantee=brief.promise.name,
        initial_states=coverage.initial_states,
        covered_initial_states=sum(coverage.covered.values()),
        steps=steps if has_steps else None,
        cost=cost if solved else None,
        sequence=None if sequence is None else [plan.view.action_data(joint) for joint in sequence],
        uncovered_state=None
        if uncovered is None
        else plan.view.state_data(uncovered[: len(brief.problem.variables)]),
        guarantees={tier.name: coverage.covered.get(tier, 0) for tier in brief.promise.tiers} or None,
        plan_nodes=coverage.nodes,
        seconds=seconds,
        notes=notes,
        plan=plan,
    )


def prover_of(brief: Brief, finished: Finished, seconds: dict[str, float]) -> Prover | None:
    """None unless the verdict is `unsolvable`."""
    if (uncovered := finished.coverage().uncovered_example) is None or finished.gave_up:
        return None
    from umop.planning.proving import Prover

    return Prover(brief, finished.algorithm or brief.algorithm, uncovered, seconds.get("total", 0))


def stopped_result(brief: Brief, report: dict[str, Any], checkpoint: bytes | None = None) -> Result:
    """For a run that a limit ended."""
    from umop.plans.file import table_in

    if checkpoint is None:
        table, known = _no_rules(brief), {"covered_initial_states": 0}
    else:
        table = replace(table_in(io.BytesIO(checkpoint), "a partial plan")[0], problem=brief.problem)
        known = {"plan_nodes": len(table.diagram.level)}
    report = report | known | {"algorithm": table.algorithm, "backend": brief.backend.name}
    return Result(**report, guarantee=brief.promise.name, plan=plan_of(table, brief.backend.name))


def _no_rules(brief: Brief) -> PlanTable:
    return brief.table(
        RuleList(Memory(brief.problem).planned, brief.promise.name, [], {}).freeze(), None, complete=False
    )
