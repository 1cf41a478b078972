"""The ways to plan for a team, the cheapest first."""

from __future__ import annotations

import umop
from umop_algorithms.teams.in_step import plan_in_step
from umop_algorithms.teams.in_turn import plan_in_turn
from umop_algorithms.teams.roles import Roles


def plan_for_team(task: umop.Task) -> umop.StagedPlan | None:
    """A plan that covers every initial state, or None."""
    plan = task.new_staged_plan()
    if not plan.initial or not (roles := Roles(task.stated_problem, plan)).is_listable:
        return None
    with task.phase("in step"):
        plan_in_step(plan, roles, task.step)
    if plan.initial <= plan.covered:
        task.note("planned in stages, in which the agents move in step")
        return plan
    with task.phase("in turn"):
        plan_in_turn(plan := task.new_staged_plan(), roles, task.step)
    if plan.initial <= plan.covered:
        task.note("planned in stages, in which the agents take turns")
        return plan
    return None
