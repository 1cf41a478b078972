"""`always`, a part at a time: the BDD of all that keeps a team apart can be huge."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from umop.explicit.interpreter import Interpreter
from umop.lint.meter import TooCostly
from umop.model.formula import PAST, Formula, all_of, conjuncts, subterms
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node

_MAX_NODES = 20_000


class Narrowed(NamedTuple):
    states: Node
    by: list[Formula]
    """Each `always` that took states away."""


def about_now(formula: Formula) -> Formula:
    """The conjuncts of `formula` that do not look back. It implies them."""
    past: set[Formula] = set()
    for node in subterms(formula):
        if node.op in PAST or not past.isdisjoint(node.args):
            past.add(node)
    return all_of(part for part in conjuncts(formula) if part not in past) if past else formula


class Safety:
    """What speaks of the past is left out, so a state may pass for safe that is not."""

    def __init__(self, compiler: Compiler) -> None:
        self._compiler = compiler
        self._interpreter = Interpreter(compiler.problem)
        self._parts = [
            (part, whole) for whole in compiler.problem.always for part in conjuncts(about_now(whole))
        ]

    def breaches(self, states: Node) -> Iterator[tuple[Formula, Formula, Node]]:
        """Each part of an `always` that some of `states` break, with the whole and with those states."""
        for part, whole in self._parts:
            if (broken := states & ~self._compiler.compile(part)) != self._compiler.manager.false:
                yield part, whole, broken

    def all_safe(self, states: Node) -> Node:
        for part, _ in self._parts:
            states = self._keeping(part, states)
        return states

    def first_safe(self, states: Node) -> Narrowed:
        """Narrow `states`, losing no safe one, until it is empty or the one that `pick` gives is safe."""
        manager, used = self._compiler.manager, []
        while self._parts and states != manager.false:
            state = self._compiler.layout.state_of(manager.pick(states))
            broken = next((pair for pair in self._parts if not self._interpreter.holds(pair[0], state)), None)
            if broken is None:
                break
            states = self._keeping(broken[0], states)
            used.append(broken[1])
        return Narrowed(states, used)

    def _keeping(self, part: Formula, states: Node) -> Node:
        if self._compiler.manager.size(states) > _MAX_NODES:
            raise TooCostly
        return states & self._compiler.compile(part)
