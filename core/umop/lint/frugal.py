"""BDDs on a budget, for the questions that are worth a moment and no more.

A back end cannot be stopped inside an operation, and may start threads and reserve memory.
"""

from __future__ import annotations

from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field

from umop.model.problem import Problem
from umop.symbolic.compiler import Compiler
from umop.symbolic.layout import Layout
from umop.symbolic.manager import Manager, Node
from umop.symbolic.order import automatic_order

_STEPS = 100_000
"""For one question: a tenth of a second or two."""
_STEPS_IN_ALL = 400_000


class _OverBudget(Exception):
    pass


class FrugalCompiler(Compiler):
    manager: FrugalManager

    def __init__(self, problem: Problem) -> None:
        layout = Layout(problem, automatic_order(problem))
        super().__init__(problem, layout, FrugalManager(layout.size))

    def attempt(self) -> AbstractContextManager[None]:
        """A block for one question. It is left silently if its BDD operations overrun the budget."""
        self.manager.renew_budget()
        return suppress(_OverBudget, RecursionError)


@dataclass(frozen=True, slots=True)
class _Function:
    manager: FrugalManager = field(compare=False)
    number: int

    def __and__(self, other: _Function) -> Node:
        return self.manager.ite(self, other, self.manager.false)

    def __or__(self, other: _Function) -> Node:
        return self.manager.ite(self, self.manager.true, other)

    def __invert__(self) -> Node:
        return self.manager.ite(self, self.manager.false, self.manager.true)


class FrugalManager(Manager):
    """Number 0 is false and 1 is true. Their bit lies below all others."""

    def __init__(self, bits: int) -> None:
        super().__init__(bits)
        self.false, self.true = _Function(self, 0), _Function(self, 1)
        self._rows = [(bits, 0, 0), (bits, 1, 1)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._ites: dict[tuple[int, int, int], int] = {}
        self._steps, self._last_step = 0, _STEPS

    def renew_budget(self) -> None:
        self._last_step = min(self._steps + _STEPS, _STEPS_IN_ALL)

    def bit(self, bit: int) -> Node:
        return _Function(self, self._node(bit, 0, 1))

    def branch(self, node: Node) -> tuple[int, Node, Node]:
        self._spend()
        bit, low, high = self._rows[node.number]
        return bit, _Function(self, low), _Function(self, high)

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        self._spend()
        return _Function(self, self._ite(condition.number, then.number, otherwise.number))

    def exists(self, node: Node, bits: frozenset[int]) -> Node:
        return _Function(self, self._exists(node.number, bits, {0: 0, 1: 1}))

    def _exists(self, node: int, bits: frozenset[int], done: dict[int, int]) -> int:
        if node not in done:
            self._spend()
            bit, low, high = self._rows[node]
            low, high = self._exists(low, bits, done), self._exists(high, bits, done)
            done[node] = self._ite(low, 1, high) if bit in bits else self._node(bit, low, high)
        return done[node]

    def _ite(self, condition: int, then: int, otherwise: int) -> int:
        if condition < 2 or then == otherwise:
            return then if condition else otherwise
        if (then, otherwise) == (1, 0):
            return condition
        key = condition, then, otherwise
        if key not in self._ites:
            self._spend()
            top = min(self._rows[condition][0], self._rows[then][0], self._rows[otherwise][0])
            (c0, c1), (t0, t1), (o0, o1) = [self._cofactors(node, top) for node in key]
            self._ites[key] = self._node(top, self._ite(c0, t0, o0), self._ite(c1, t1, o1))
        return self._ites[key]

    def _cofactors(self, node: int, top: int) -> tuple[int, int]:
        bit, low, high = self._rows[node]
        return (low, high) if bit == top else (node, node)

    def _node(self, bit: int, low: int, high: int) -> int:
        if low == high:
            return low
        number = self._numbers.setdefault((bit, low, high), len(self._rows))
        if number == len(self._rows):
            self._rows.append((bit, low, high))
        return number

    def _spend(self) -> None:
        self._steps += 1
        if self._steps > self._last_step:
            raise _OverBudget
