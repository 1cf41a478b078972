"""The plan of a deterministic problem, as a sequence of actions."""

from __future__ import annotations

import umop
from umop_algorithms.guided.controller import ControllerNode
from umop_algorithms.guided.determinisation import Determinisation
from umop_algorithms.guided.operators import Operator
from umop_algorithms.guided.unsuitable import OutOfPatience, at_most
from umop_algorithms.guided.weak_planner import WeakPlanner

_STEPS_FOR_A_FORK = 50


def sequence_of(determinised: Determinisation, nodes: list[ControllerNode]) -> list[umop.Joint] | None:
    """The policy's actions from the initial state, or None if one of them has two outcomes."""
    state, sequence = determinised.initial[0], []
    nodes = sorted(nodes, key=lambda node: node.entry.distance)
    while not determinised.goal.case_in(state):
        case = next(node.entry.case for node in nodes if not state & node.excluded)
        state, *others = case.successors(state)
        if others:
            return None
        sequence.append(case.operator.joint)
    return sequence


def is_deterministic(task: umop.Task, determinised: Determinisation) -> bool:
    """Search for a state in which an operator with several outcomes applies. Leave a long search to BDDs."""
    circuit = determinised.circuit
    if not (forks := [operator for operator in determinised.operators if len(operator.effects) > 1]):
        return True

    def is_fork(state: int) -> bool:
        return any((case := fork.case_in(state)) and len(case.successors(state)) > 1 for fork in forks)

    at_fork = Operator(circuit, (), [circuit.any_of([circuit.all_of(fork.needs) for fork in forks])], [])
    operators = [operator.unlearnt() for operator in determinised.operators]
    try:
        planner = WeakPlanner(operators, at_fork, at_most(_STEPS_FOR_A_FORK, task.step), is_fork)
        return planner.plan(determinised.initial[0]) is None
    except OutOfPatience:
        return task.system.is_deterministic()
