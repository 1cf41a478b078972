"""What guided search can say once it has found no plan: its dead ends, and the gambles that are left."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import umop
from umop_algorithms.guided.controller import Controller
from umop_algorithms.guided.dead_ends import DeadEnds
from umop_algorithms.guided.determinisation import determinise
from umop_algorithms.guided.unsuitable import OutOfPatience, Unsuitable
from umop_algorithms.guided.weak_planner import WeakPlanner

Way = list[tuple[umop.Joint, umop.State]]


def find_dead_ends(task: umop.Task, state: umop.State, max_cases: int) -> list[umop.DeadEnd] | None:
    """Fail from this state once more, and keep the reasons. None if they are too many to list."""
    with suppress(Unsuitable, OutOfPatience):
        facts, _, operators, goal, _ = determinise(task.problem, max_cases, task.step)
        controller = Controller(operators, goal, [facts.pack(state)], task.step, keeps_ledger=True)
        if controller.close().covered == [False] and controller.ledger:
            explored = controller.planner.explored
            controller.ledger.enter(DeadEnds(controller.planner, goal).generalise(explored, 0), explored)
            return controller.ledger.proof()
    return None


def weak_plans(task: umop.Task, max_cases: int) -> Callable[[umop.State], Way | None]:
    facts, _, operators, goal, _ = determinise(task.problem, max_cases, task.step)
    planner = WeakPlanner(operators, goal, task.step)

    def way_from(start: umop.State) -> Way | None:
        way, state = [], facts.pack(start)
        if (steps := planner.plan(state)) is None:
            return None
        for case, outcome in steps:
            state = case.apply(state, outcome)
            way.append((case.operator.joint, facts.unpack(state)))
        return way

    return way_from
