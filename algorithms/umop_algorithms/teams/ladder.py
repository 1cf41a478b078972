"""The ways to plan for a team, the cheapest first."""

from __future__ import annotations

import umop
from umop_algorithms.teams.in_step import plan_in_step
from umop_algorithms.teams.in_turn import plan_in_turn
from umop_algorithms.teams.roles import Roles

_WAYS = [("in step", plan_in_step, "move in step"), ("in turn", plan_in_turn, "take turns")]


def plan_for_team(task: umop.Task, backwards: bool = False) -> umop.StagedPlan | None:
    """A plan that covers every initial state, or None."""
    plan = task.new_staged_plan()
    if not plan.initial or not (roles := Roles(task.stated_problem, plan)).is_listable:
        return None
    for name, way, what_agents_do in reversed(_WAYS) if backwards else _WAYS:
        with task.phase(name):
            way(plan, roles, task)
        if plan.initial <= plan.covered:
            task.note(f"planned in stages, in which the agents {what_agents_do}")
            return plan
        plan = task.new_staged_plan()
    return None
