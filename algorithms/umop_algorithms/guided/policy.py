"""Guided search from end to end."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import count

import umop
from umop_algorithms.guided import Unsuitable
from umop_algorithms.guided.controller import Controller, Node
from umop_algorithms.guided.doomed import without_doomed
from umop_algorithms.guided.facts import Operator, World
from umop_algorithms.guided.operators import determinise
from umop_algorithms.guided.relaxation import Relaxation
from umop_algorithms.guided.search import Search
from umop_algorithms.guided.spares import with_fewer_spares

_TRIAL_STEPS = 3_000


class _OutOfPatience(Exception):
    pass


def find_policy(task: umop.Task, max_cases: int) -> umop.RuleList:
    if task.cover == "all":
        raise Unsuitable("every state is to be covered")
    with task.phase("operators"):
        world = determinise(task.problem, max_cases, task.step)
        operators = without_doomed(world)
    facts = world.facts
    nodes, covered = _close(task, world, operators)
    with task.phase("rules"):
        rules = [
            (facts.condition(node.excluded), node.rule.operator.joint, node.rule.distance) for node in nodes
        ]
        plan = umop.RuleList(
            task.problem, "strong-cyclic", rules, dict(zip(world.initial, covered, strict=True))
        )
    if (
        covered == [True]
        and (sequence := _sequence(world, nodes)) is not None
        and _is_deterministic(task, world)
    ):
        plan.sequence = sequence
    return plan


def _close(task: umop.Task, world: World, operators: list[Operator]) -> tuple[list[Node], list[bool]]:
    initial = [world.facts.pack(state) for state in world.initial]
    for fewer in with_fewer_spares(world, operators) if initial else ():
        with suppress(_OutOfPatience):
            nodes, covered = Controller(
                world.facts, fewer, world.goals, _at_most(_TRIAL_STEPS, task.step)
            ).close(initial)
            if all(covered):
                return nodes, covered
    return Controller(world.facts, operators, world.goals, task.step).close(initial)


def _at_most(steps: int, step: Callable[[], None]) -> Callable[[], None]:
    taken = count()

    def limited() -> None:
        step()
        if next(taken) > steps:
            raise _OutOfPatience

    return limited


def _sequence(world: World, nodes: list[Node]) -> list[umop.Joint] | None:
    """The policy's actions from the initial state, or None if one of them has two outcomes."""
    state, sequence = world.facts.pack(world.initial[0]), []
    nodes = sorted(nodes, key=lambda node: node.rule.distance)
    while all(state & goal.excluded for goal in world.goals):
        operator = next(node.rule.operator for node in nodes if not state & node.excluded)
        state, *others = operator.successors(state)
        if others:
            return None
        sequence.append(operator.joint)
    return sequence


def _is_deterministic(task: umop.Task, world: World) -> bool:
    """Search for a state in which an operator with several outcomes applies. Leave a long search to BDDs."""
    forks = [operator for operator in world.operators if len(operator.effects) > 1]
    if not forks:
        return True
    relaxation = Relaxation(world.facts, world.operators, forks)

    def is_fork(state: int) -> bool:
        return any(not state & fork.excluded and len(fork.successors(state)) > 1 for fork in forks)

    search = Search(relaxation, relaxation.goal, is_fork, task.step)
    if search.run(world.facts.pack(world.initial[0]), _TRIAL_STEPS) is not None:
        return False
    return len(search.came_from) < _TRIAL_STEPS or task.system.is_deterministic()
