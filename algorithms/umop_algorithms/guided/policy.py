"""Guided search from end to end."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import count

import umop
from umop_algorithms.guided.controller import Controller, ControllerNode
from umop_algorithms.guided.determinisation import Determinisation, determinise
from umop_algorithms.guided.doomed import without_doomed
from umop_algorithms.guided.facts import Operator
from umop_algorithms.guided.ff_heuristic import FFHeuristic
from umop_algorithms.guided.object_sampling import object_samples
from umop_algorithms.guided.search import Search
from umop_algorithms.guided.unsuitable import Unsuitable

_TRIAL_STEPS = 3_000


class _OutOfPatience(Exception):
    pass


def find_policy(task: umop.Task, max_cases: int) -> umop.RuleList:
    if task.cover == "all":
        raise Unsuitable("every state is to be covered")
    with task.phase("operators"):
        determinised = determinise(task.problem, max_cases, task.step)
        operators = without_doomed(determinised)
    facts = determinised.facts
    nodes, covered = _close(task, determinised, operators)
    with task.phase("rules"):
        rules = [
            (facts.condition(node.excluded), node.entry.operator.joint, node.entry.distance) for node in nodes
        ]
        plan = umop.RuleList(
            task.problem, "strong-cyclic", rules, dict(zip(determinised.initial, covered, strict=True))
        )
    if (
        covered == [True]
        and (sequence := _sequence(determinised, nodes)) is not None
        and _is_deterministic(task, determinised)
    ):
        plan.sequence = sequence
    return plan


def _close(
    task: umop.Task, determinised: Determinisation, operators: list[Operator]
) -> tuple[list[ControllerNode], list[bool]]:
    initial = [determinised.facts.pack(state) for state in determinised.initial]
    for sample in object_samples(determinised, operators) if initial else ():
        with suppress(_OutOfPatience):
            nodes, covered = Controller(
                determinised.facts, sample, determinised.goals, _at_most(_TRIAL_STEPS, task.step)
            ).close(initial)
            if all(covered):
                return nodes, covered
    return Controller(determinised.facts, operators, determinised.goals, task.step).close(initial)


def _at_most(steps: int, step: Callable[[], None]) -> Callable[[], None]:
    taken = count()

    def limited() -> None:
        step()
        if next(taken) > steps:
            raise _OutOfPatience

    return limited


def _sequence(determinised: Determinisation, nodes: list[ControllerNode]) -> list[umop.Joint] | None:
    """The policy's actions from the initial state, or None if one of them has two outcomes."""
    state, sequence = determinised.facts.pack(determinised.initial[0]), []
    nodes = sorted(nodes, key=lambda node: node.entry.distance)
    while all(state & goal.excluded for goal in determinised.goals):
        operator = next(node.entry.operator for node in nodes if not state & node.excluded)
        state, *others = operator.successors(state)
        if others:
            return None
        sequence.append(operator.joint)
    return sequence


def _is_deterministic(task: umop.Task, determinised: Determinisation) -> bool:
    """Search for a state in which an operator with several outcomes applies. Leave a long search to BDDs."""
    forks = [operator for operator in determinised.operators if len(operator.effects) > 1]
    if not forks:
        return True
    heuristic = FFHeuristic(determinised.facts, determinised.operators, forks)

    def is_fork(state: int) -> bool:
        return any(not state & fork.excluded and len(fork.successors(state)) > 1 for fork in forks)

    search = Search(heuristic, heuristic.goal, is_fork, task.step)
    if search.run(determinised.facts.pack(determinised.initial[0]), _TRIAL_STEPS) is not None:
        return False
    return len(search.came_from) < _TRIAL_STEPS or task.system.is_deterministic()
