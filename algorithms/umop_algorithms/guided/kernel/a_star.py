"""A*, with the landmark-cut heuristic.

Hart, Nilsson and Raphael, 1968, "A Formal Basis for the Heuristic Determination of Minimum Cost Paths".
A state waits under its parent's bound, and is estimated when its turn comes. The heuristic is not consistent, so a
state is opened again if a cheaper way to it turns up. Of equal bounds, the newest state goes first.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import Graph
from umop_algorithms.guided.kernel.lm_cut import MAX_PRICE, LandmarkCut
from umop_algorithms.guided.kernel.states import State, StateRegistry
from umop_algorithms.guided.kernel.successors import Successors
from umop_algorithms.guided.kernel.vectors import Heap, Ints

_NOT_ESTIMATED = cython.declare(cython.int, -2)


@cython.final
@cython.cclass
class AStar:
    """Raises OverflowError where prices, or their sums, are too large for it."""

    _graph: Graph
    _target: cython.int
    _prices: Ints
    _heuristic: LandmarkCut
    _successors: Successors
    _state: State
    _successor: State
    _registry: StateRegistry
    _open: Heap
    _spent: Ints
    _estimate: Ints
    _is_open: Ints
    _parent: Ints
    _step: Ints
    _bound: cython.int
    _end: cython.int
    _work: cython.longlong

    def __init__(self, graph: Graph, prices: list[int], start: int, target: cython.int) -> None:
        if max(prices, default=0) >= MAX_PRICE:
            raise OverflowError
        self._graph, self._target, self._prices = graph, target, Ints()
        for price in prices:
            self._prices.push(price)
        self._heuristic, self._successors = LandmarkCut(graph, target, self._prices), Successors(graph)
        self._state, self._successor = State(graph, start), State(graph, start)
        self._registry, self._open = StateRegistry(graph), Heap()
        self._spent, self._estimate, self._is_open, self._parent, self._step = (
            Ints(),
            Ints(),
            Ints(),
            Ints(),
            Ints(),
        )
        self._bound, self._end, self._work = 0, -1, 0
        self._reach(-1, -1, 0)

    def advance(self, work: cython.longlong) -> bool:
        """Go on for about so much work. True if the search is over."""
        work += self._work + self._heuristic.work + self._successors.work
        while self._open.keys.size and self._end < 0:
            if self._work + self._heuristic.work + self._successors.work >= work:
                return False
            self._bound, number = self._open.keys.data[0], ~self._open.items.data[0]
            self._open.pop()
            if self._is_open.data[number]:
                self._visit(number)
        return True

    def progress(self) -> tuple[int, int]:
        """A price that no plan is below, and how many states it has seen."""
        return self._bound, self._registry.size

    def plan(self) -> list[int] | None:
        steps: list[int] = []
        number = self._end
        while number > 0:
            steps.append(self._step.data[number])
            number = self._parent.data[number]
        return steps[::-1] if self._end >= 0 else None

    @cython.cfunc
    def _visit(self, number: cython.int) -> None:
        state, spent = self._state, self._spent.data[number]
        self._registry.load(number, state)
        if self._estimate.data[number] == _NOT_ESTIMATED:
            self._estimate.data[number] = self._heuristic.estimate(state)
        if self._estimate.data[number] < 0:
            return
        if spent + self._estimate.data[number] > self._bound:
            self._enqueue(number, spent + self._estimate.data[number])
        elif state.holds(self._target):
            self._end = number
        else:
            self._is_open.data[number] = 0
            steps = self._successors.steps_in(state)
            for place in range(steps.size):
                self._successor.assign(state)
                self._successor.take(steps.data[place])
                price = self._prices.data[self._graph.step_operator.data[steps.data[place]]]
                self._reach(number, steps.data[place], spent + price)

    @cython.cfunc
    def _reach(self, parent: cython.int, step: cython.int, spent: cython.int) -> None:
        self._work += 2 * self._successor.facts.size + 20
        if self._registry.add(self._successor):
            self._spent.push(spent + 1)
            self._estimate.push(_NOT_ESTIMATED)
            self._is_open.push(0)
            self._parent.push(-1)
            self._step.push(-1)
        number = self._registry.last
        if spent < self._spent.data[number]:
            self._spent.data[number], self._is_open.data[number] = spent, 1
            self._parent.data[number], self._step.data[number] = parent, step
            self._enqueue(number, max(self._bound, spent + max(self._estimate.data[number], 0)))

    @cython.cfunc
    def _enqueue(self, number: cython.int, bound: cython.int) -> None:
        if bound >= MAX_PRICE:
            raise OverflowError
        self._open.push(bound, ~number)
