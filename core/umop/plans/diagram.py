"""A decision diagram as plain arrays, which needs no BDD library to read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from umop.base.lazy import lazy
from umop.base.recursion import deep_recursion
from umop.model.agents import Joint
from umop.model.variables import State


class Bit(NamedTuple):
    """Bit `position` (0 is the least significant) of a variable's code, or of a system agent's action."""

    is_action: bool
    owner: int
    position: int


@dataclass(frozen=True)
class Diagram:
    """Node 0 is false and node 1 is true. Node `n` tests `bits[level[n]]`, and its children come before it.

    The two constants have the level `len(bits)`.
    """

    bits: Sequence[Bit]
    level: Sequence[int]
    low: Sequence[int]
    high: Sequence[int]

    @lazy
    def action_levels(self) -> list[int]:
        return [level for level, bit in enumerate(self.bits) if bit.is_action]

    def descend(self, node: int, state: State) -> int:
        """Follow `state` down to a constant, or to a node that tests an action bit."""
        bits, level, low, high = self.bits, self.level, self.low, self.high
        while node > 1:
            is_action, owner, position = bits[level[node]]
            if is_action:
                break
            node = high[node] if state[owner] >> position & 1 else low[node]
        return node


class Choices:
    """The joint actions that a set of rules allows in one state. There may be far too many to build."""

    def __init__(self, diagram: Diagram, rules: int, state: State, agents: int) -> None:
        self._diagram = diagram
        self._state = state
        self._agents = agents
        self._root = diagram.descend(rules, state)
        self._weights = {0: 0, 1: 1 << len(diagram.action_levels)}

    @lazy
    def count(self) -> int:
        with deep_recursion(len(self._diagram.action_levels)):
            return self._weight(self._root)

    def __iter__(self) -> Iterator[Joint]:
        stack = [(self._root, 0, (0,) * self._agents)] if self.count else []
        while stack:
            node, depth, joint = stack.pop()
            if depth == len(self._diagram.action_levels):
                yield joint
            else:
                for child, extended in reversed(self._options(node, depth, joint)):
                    if self._weight(child):
                        stack.append((child, depth + 1, extended))

    def draw(self, rng: Random) -> Joint:
        """One of them, uniformly at random."""
        if not self.count:
            raise ValueError("there is no action to draw")
        node, joint = self._root, (0,) * self._agents
        for depth in range(len(self._diagram.action_levels)):
            clear, is_set = self._options(node, depth, joint)
            weight = self._weight(clear[0])
            node, joint = clear if rng.randrange(weight + self._weight(is_set[0])) < weight else is_set
        return joint

    def _options(self, node: int, depth: int, joint: Joint) -> list[tuple[int, Joint]]:
        diagram = self._diagram
        level = diagram.action_levels[depth]
        _, agent, position = diagram.bits[level]
        low, high = self._children(node) if diagram.level[node] == level else (node, node)
        return [(low, joint), (high, (*joint[:agent], joint[agent] | 1 << position, *joint[agent + 1 :]))]

    def _children(self, node: int) -> tuple[int, int]:
        diagram = self._diagram
        return diagram.descend(diagram.low[node], self._state), diagram.descend(
            diagram.high[node], self._state
        )

    def _weight(self, node: int) -> int:
        """How many assignments to all the action bits lead from `node` to true."""
        if node not in self._weights:
            low, high = self._children(node)
            self._weights[node] = (self._weight(low) + self._weight(high)) >> 1
        return self._weights[node]
