"""A losing run without BDDs, for a large problem of one agent: it heads for the goal, and luck is against it."""

from __future__ import annotations

from collections.abc import Sequence

from umop.explanation.losing_run import LosingRun, Step
from umop.explicit.interpreter import Interpreter
from umop.model.problem import Problem
from umop.model.variables import State, width
from umop.planning.interfaces import WeakPlans
from umop.plans.certificate import DeadEnd

_MANY_BITS = 60


def suits_gambling(problem: Problem) -> bool:
    is_plain = len(problem.agents) == 1 and not problem.always and problem.objective.kind == "goal"
    return is_plain and sum(width(variable.size) for variable in problem.variables) > _MANY_BITS


def lost_gamble(
    problem: Problem, state: State, dead_ends: Sequence[DeadEnd], weak_plan: WeakPlans
) -> LosingRun:
    """A way to the goal leaves the state's dead end, so some step of it may lead into an earlier one."""

    def depth(state: State) -> int:
        for number, dead_end in enumerate(dead_ends):
            for condition in dead_end.conditions:
                if all(
                    any(state[variable] in span for span in spans) for variable, spans in condition.items()
                ):
                    return number
        return len(dead_ends)

    world, steps = Interpreter(problem), []
    while way := weak_plan(state):
        for action, hoped_for in way:
            steps.append(Step(state, action, ()))
            before, worst = depth(state), min(world.outcomes(state, action, ()), key=depth)
            state = worst if depth(worst) < before else hoped_for
            if state != hoped_for:
                break
    is_stuck = not any(next(world.successors(state, action), None) for action in world.system_choices(state))
    return LosingRun(steps, state, "nothing-applies" if is_stuck else "goal-out-of-reach")
