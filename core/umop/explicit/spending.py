"""What a run costs."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from umop.explicit.stepper import Stepper
from umop.model.agents import Joint
from umop.model.costs import Cost, exactly
from umop.model.problem import Problem
from umop.model.variables import State


def cost_of_run(problem: Problem, stepper: Stepper, steps: Iterable[tuple[State, Joint, State]]) -> Cost:
    if problem.cost_obstacle:
        return exactly(sum(stepper.cost(*step) or 0 for step in steps))
    return _cost_of_joints(problem, [joint for _, joint, _ in steps])


def cost_of_sequence(problem: Problem, stepper: Callable[[], Stepper], sequence: list[Joint]) -> Cost:
    """Costs that depend on the state are those from the first initial state."""
    if not problem.cost_obstacle:
        return _cost_of_joints(problem, sequence)
    world, steps = stepper(), []
    state = next(world.initial_states())
    for joint in sequence:
        steps.append((state, joint, state := next(world.successors(state, joint))[1]))
    return cost_of_run(problem, world, steps)


def _cost_of_joints(problem: Problem, joints: list[Joint]) -> Cost:
    taken = (pair for joint in joints for pair in zip(problem.system, joint, strict=True))
    return exactly(
        sum(problem.costs.get((agent.name, agent.actions[action].name), 0) for agent, action in taken)
    )
