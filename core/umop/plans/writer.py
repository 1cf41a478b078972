"""A diagram straight from conditions, with no BDD library."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from umop.model.agents import Joint
from umop.model.problem import Problem
from umop.model.variables import Condition, State, width
from umop.plans.diagram import Bit, Diagram


class DiagramWriter:
    """Builds diagram nodes from the bottom up. Large variables go on top, as they rule most rules out."""

    def __init__(self, problem: Problem) -> None:
        sizes = [variable.size for variable in problem.variables]
        fields = [(True, agent, len(owner.actions)) for agent, owner in enumerate(problem.system)]
        fields += [(False, v, sizes[v]) for v in sorted(range(len(sizes)), key=lambda v: -sizes[v])]
        self._bits: list[Bit] = []
        self._below: dict[tuple[bool, int], int] = {}
        self._widths: dict[tuple[bool, int], int] = {}
        for is_action, owner, size in fields:
            self._bits += [Bit(is_action, owner, position) for position in reversed(range(width(size)))]
            self._below[is_action, owner], self._widths[is_action, owner] = len(self._bits), width(size)
        self._nodes: dict[tuple[int, int, int], int] = {}

    def cube(self, condition: Condition) -> int:
        node = 1
        for variable in sorted(condition, key=lambda variable: -self._below[False, variable]):
            node = self._within((False, variable), condition[variable], node)
        return node

    def taking(self, joint: Joint, node: int) -> int:
        for agent in reversed(range(len(joint))):
            node = self._within((True, agent), [range(joint[agent], joint[agent] + 1)], node)
        return node

    def states(self, states: list[State], level: int = 0) -> int:
        while states and level < len(self._bits) and self._bits[level].is_action:
            level += 1
        if not states or level == len(self._bits):
            return int(bool(states))
        _, variable, position = self._bits[level]
        low, high = ([state for state in states if state[variable] >> position & 1 == bit] for bit in (0, 1))
        return self._node(level, self.states(low, level + 1), self.states(high, level + 1))

    def diagram(self) -> Diagram:
        rows = [(len(self._bits), 0, 0), (len(self._bits), 1, 1), *self._nodes]
        return Diagram(self._bits, *(array("i", column) for column in zip(*rows, strict=True)))

    def _within(self, field: tuple[bool, int], spans: Sequence[range], node: int) -> int:
        below = self._below[field]
        if len(spans) == 1 and len(spans[0]) == 1:
            for position in range(self._widths[field]):
                children = (0, node) if spans[0].start >> position & 1 else (node, 0)
                node = self._node(below - 1 - position, *children)
            return node

        def block(start: int, bits: int, inside: Sequence[range]) -> int:
            stop = start + (1 << bits)
            inside = [span for span in inside if span.start < stop and start < span.stop]
            if not inside or (inside[0].start <= start and stop <= inside[0].stop):
                return node if inside else 0
            return self._node(
                below - bits, block(start, bits - 1, inside), block((start + stop) // 2, bits - 1, inside)
            )

        return block(0, self._widths[field], spans)

    def _node(self, level: int, low: int, high: int) -> int:
        return low if low == high else self._nodes.setdefault((level, low, high), len(self._nodes) + 2)
