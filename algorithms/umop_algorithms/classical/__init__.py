"""Shortest or cheapest sequences in deterministic problems."""

from __future__ import annotations

from itertools import pairwise

import umop
from umop_algorithms.cheapest import cheapest_plan
from umop_algorithms.classical.bidirectional import cheapest_path
from umop_algorithms.guided import Guided
from umop_algorithms.strong import add_strong_layers

_MANY_ACTIONS = 24


class Classical(umop.Planner):
    name = "classical"
    summary = "a shortest or cheapest sequence, for deterministic problems"
    guarantee = "strong"
    shortest = minimizes_cost = True
    explicit = umop.Option(True, "for one agent with many ground actions, race A* against symbolic search")

    def plan(self, task: umop.Task) -> umop.Draft:
        if _is_ground(task):
            from umop_algorithms.classical.ground import plan_on_operators

            if plan := plan_on_operators(task, self.explicit):
                return plan
        return _plan_on_sets(task)

    def dead_ends(self, task: umop.Task, state: umop.State) -> list[umop.DeadEnd] | None:
        return Guided().dead_ends(task, state) if _is_ground(task) else None


def _is_ground(task: umop.Task) -> bool:
    system = task.stated_problem.system
    return task.cover == "initial" and len(system) == 1 and len(system[0].actions) >= _MANY_ACTIONS


def _plan_on_sets(task: umop.Task) -> umop.PlanBuilder:
    system = task.system
    if not system.is_deterministic():
        raise umop.UnsupportedError(
            "classical needs a deterministic problem, and here an action has several outcomes",
            hint="use --algo strong, strong-cyclic or optimistic",
        )
    plan = cheapest_plan(task, task.prices, surely=True) if task.prices else task.new_plan()
    if not task.prices and task.cover == "initial" and system.count(system.initial) == 1:
        for nearer, state in pairwise(reversed(cheapest_path({1: system}, system.initial, system.goal))):
            plan.add_layer(system.singleton(state), towards=system.singleton(nearer))
    elif not task.prices:
        add_strong_layers(system, plan)
    plan.sequence = plan.trace()
    plan.steps = None if plan.sequence is None else len(plan.sequence)
    return plan
