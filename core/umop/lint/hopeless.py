"""Cheap proofs that no run of events reaches the goal, so that no algorithm can help."""

from __future__ import annotations

from umop.base.errors import Notice
from umop.model.problem import Problem
from umop.model.variables import State
from umop.view import View

_EFFORT = 20_000
"""Actions tried and variables set: some tenths of a second."""


def why_goal_is_false(problem: Problem) -> Notice | None:
    """A front end that reduces the goal to `false` may give it the place of a warning that says why."""
    goal = problem.goal
    if goal is None or goal.op != "const" or goal.value or goal.place is None:
        return None
    return next((notice for notice in reversed(problem.warnings) if notice.place == goal.place), None)


def is_hopeless(view: View, start: State) -> bool:
    """Whether the goal is false, or the states that `start` leads to are few and none is a goal."""
    problem = view.problem
    if (end := problem.objective.end).op == "const":
        return not end.value
    if problem.objective.first_look_back is not None:
        return False
    actions, effort = sum(len(agent.actions) for agent in problem.agents), 0
    if actions > _EFFORT:
        return False
    stepper, queue, seen = view.stepper(), [start], {start}
    for state in queue:
        effort += actions
        if effort > _EFFORT or stepper.is_goal(state):
            return False
        for joint in stepper.system_choices(state):
            effort += actions if problem.environment else 0
            for environment in stepper.environment_choices(state):
                if (effort := effort + len(problem.agents)) > _EFFORT:
                    return False
                for successor in stepper.outcomes(state, joint, environment):
                    if (effort := effort + 1 + len(state)) > _EFFORT:
                        return False
                    if successor not in seen:
                        seen.add(successor)
                        queue.append(successor)
            if effort > _EFFORT:
                return False
    return True
