"""A plan given as a list of rules, for algorithms that use no BDD."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from umop.model.agents import Joint
from umop.model.guarantees import Guarantee, promise_of
from umop.model.problem import Problem
from umop.model.variables import Condition, State
from umop.plans.draft import Coverage, Draft, Frozen
from umop.plans.table import Layer
from umop.plans.writer import DiagramWriter


class RuleList(Draft):
    """Each rule is a condition, a joint action and a distance. Of the rules that hold, the nearest applies.

    `initial` says of every initial state whether the rules cover it.
    """

    def __init__(
        self,
        problem: Problem,
        guarantee: Guarantee,
        rules: Iterable[tuple[Condition, Joint, int]],
        initial: Mapping[State, bool],
    ) -> None:
        self._promise = promise_of(guarantee)
        self._initial = initial
        writer = DiagramWriter(problem)
        layers = []
        for condition, joint, distance in sorted(rules, key=lambda rule: rule[2]):
            states = writer.cube(condition)
            layers.append(Layer(states, writer.taking(joint, states), self._promise, distance))
        claimed = writer.states([state for state, covered in initial.items() if covered])
        self._frozen = Frozen(writer.diagram(), tuple(layers), claimed)

    def coverage(self) -> Coverage:
        initial, layers = self._initial, self._frozen.layers
        uncovered = next((state for state, covered in initial.items() if not covered), None)
        covered = {self._promise: sum(initial.values())}
        depth = layers[-1].distance if layers else 0
        return Coverage(len(initial), covered, uncovered, depth, len(self._frozen.diagram.level))

    def freeze(self) -> Frozen:
        return self._frozen
