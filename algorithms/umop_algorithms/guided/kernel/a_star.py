"""A*, with the landmark-cut heuristic and, once it is given projections, saturated cost partitioning.

Hart, Nilsson and Raphael, 1968, "A Formal Basis for the Heuristic Determination of Minimum Cost Paths".
Domshlak, Karpas and Markovitch, 2012, "Online Speedup Learning for Optimal Planning".
A state waits under a bound from the projections and its parent's cuts, and its own are found when its turn comes.
Cuts take far longer than look-ups, so they are given up unless they say much more. The heuristic is not consistent,
so a state is opened again if a cheaper way to it turns up. Of equal bounds, the one that has come farthest is first.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.cost_partitioning import CostPartitioning
from umop_algorithms.guided.kernel.graph import Graph
from umop_algorithms.guided.kernel.lm_cut import MAX_PRICE, LandmarkCut
from umop_algorithms.guided.kernel.projection import Projection
from umop_algorithms.guided.kernel.states import State, StateRegistry
from umop_algorithms.guided.kernel.stubborn_sets import StubbornSets
from umop_algorithms.guided.kernel.successors import Successors
from umop_algorithms.guided.kernel.vectors import Heap, Ints

_TRIAL_STEPS = cython.declare(cython.int, 10_000)
_MAX_LOOKUPS = cython.declare(cython.int, 400)
_SAMPLED_STATES = cython.declare(cython.int, 200)
_WORTHWHILE_CUTS = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class AStar:
    """Raises OverflowError where prices, or their sums, are too large for it."""

    _graph: Graph
    _target: cython.int
    _prices: Ints
    _heuristic: LandmarkCut
    _partitioning: CostPartitioning
    _next_partition: cython.longlong
    """When to suit a partition to the state at hand, in work done. Never, if it is negative."""
    _estimated_from: cython.int
    """The first state that was made after the latest partition."""
    _finds_cuts: cython.bint
    _sampled: cython.int
    _lead: cython.longlong
    """Over the sampled states: how many more cuts' worth the landmarks say than the projections, in hundredths."""
    _successors: Successors
    _stubborn_sets: StubbornSets
    _offered: cython.longlong
    _pruned: cython.longlong
    _state: State
    _successor: State
    _registry: StateRegistry
    _now: Heap
    """The states that wait under the present bound."""
    _later: Heap
    _spent: Ints
    _key: Ints
    """For each state, the bound under which it waits."""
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
        self._registry, self._now, self._later = StateRegistry(graph), Heap(), Heap()
        self._spent, self._key, self._is_open, self._parent, self._step = (
            Ints(),
            Ints(),
            Ints(),
            Ints(),
            Ints(),
        )
        self._bound, self._end, self._work = 0, -1, 0
        self._stubborn_sets, self._offered, self._pruned = StubbornSets(graph, target), 0, 0
        self._partitioning, self._next_partition = CostPartitioning([], self._prices), -1
        self._finds_cuts, self._estimated_from, self._sampled, self._lead = True, 0, 0, 0
        self._reach(-1, -1, 0, 0)

    def add_projections(self, projections: list[Projection]) -> None:
        self._partitioning = CostPartitioning(projections, self._prices)
        self._registry.load(0, self._state)
        self._suit_a_partition(self._state)

    def advance(self, work: cython.longlong) -> bool:
        """Go on for about so much work. True if the search is over."""
        work += self._work_done()
        while self._end < 0 and (self._now.keys.size or self._later.keys.size):
            if self._work_done() >= work:
                return False
            if not self._now.keys.size:
                self._raise_bound()
                continue
            number = ~self._now.items.data[0]
            self._now.pop()
            if self._is_open.data[number] and self._key.data[number] == self._bound:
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
    def _raise_bound(self) -> None:
        later = self._later
        self._bound = later.keys.data[0]
        while later.keys.size and later.keys.data[0] == self._bound:
            self._now.push(-self._spent.data[~later.items.data[0]], later.items.data[0])
            later.pop()

    @cython.cfunc
    def _visit(self, number: cython.int) -> None:
        state, spent = self._state, self._spent.data[number]
        self._registry.load(number, state)
        if 0 <= self._next_partition <= self._work_done():
            self._suit_a_partition(state)
        is_current: cython.bint = number >= self._estimated_from and not self._finds_cuts
        estimate: cython.int = 0 if is_current else self._partitioning.estimate(state)
        cuts: cython.int = -1
        if self._finds_cuts and 0 <= estimate <= self._bound - spent:
            cuts = self._heuristic.estimate(state)
            self._compare(cuts, estimate)
            estimate = max(estimate, cuts) if cuts >= 0 else -1
        if estimate < 0:
            self._is_open.data[number] = 0
        elif spent + estimate > self._bound:
            self._enqueue(number, spent + estimate)
        elif state.holds(self._target):
            self._end = number
        else:
            self._is_open.data[number] = 0
            steps = self._steps_to_try(state)
            for place in range(steps.size):
                self._successor.assign(state)
                self._successor.take(steps.data[place])
                operator = self._graph.step_operator.data[steps.data[place]]
                bound = max(self._bound, spent + cuts + self._heuristic.unpaid(operator) if cuts >= 0 else 0)
                self._reach(number, steps.data[place], spent + self._prices.data[operator], bound)

    @cython.cfunc
    def _suit_a_partition(self, state: State) -> None:
        """Ever more seldom, and no more once an estimate takes long."""
        partitioning, before = self._partitioning, self._work_done()
        if partitioning.suit(state):
            self._estimated_from = self._registry.size
        pause = (self._work_done() - before) * (1 + partitioning.count) // 2
        self._next_partition = self._work_done() + pause if partitioning.lookups() < _MAX_LOOKUPS else -1

    @cython.cfunc
    def _compare(self, cuts: cython.longlong, looked_up: cython.int) -> None:
        if self._partitioning.count and cuts > 0:
            self._sampled += 1
            self._lead += 100 * self._heuristic.rounds * (cuts - min(looked_up, cuts)) // cuts
            if self._sampled % _SAMPLED_STATES == 0:
                self._finds_cuts = self._lead // self._sampled >= 100 * _WORTHWHILE_CUTS

    @cython.cfunc
    def _steps_to_try(self, state: State) -> Ints:
        """Pruning is given up if it seldom finds anything."""
        steps = self._successors.steps_in(state)
        if self._offered < _TRIAL_STEPS or self._pruned > self._offered // 10:
            self._offered += steps.size
            self._pruned += steps.size
            self._stubborn_sets.prune(state, steps)
            self._pruned -= steps.size
        return steps

    @cython.cfunc
    def _work_done(self) -> cython.longlong:
        return (
            self._work
            + self._heuristic.work
            + self._successors.work
            + self._stubborn_sets.work
            + self._partitioning.work
        )

    @cython.cfunc
    def _reach(self, parent: cython.int, step: cython.int, spent: cython.int, bound: cython.int) -> None:
        self._work += 2 * self._successor.facts.size + 20
        if self._registry.add(self._successor):
            self._spent.push(spent + 1)
            self._key.push(0)
            self._is_open.push(0)
            self._parent.push(-1)
            self._step.push(-1)
        number = self._registry.last
        if spent < self._spent.data[number]:
            self._spent.data[number], self._is_open.data[number] = spent, 1
            self._parent.data[number], self._step.data[number] = parent, step
            estimate = self._partitioning.estimate(self._successor)
            if estimate < 0:
                self._is_open.data[number] = 0
            else:
                self._enqueue(number, max(bound, spent + estimate))
        elif (
            spent == self._spent.data[number]
            and self._is_open.data[number]
            and bound > self._key.data[number]
        ):
            self._enqueue(number, bound)

    @cython.cfunc
    def _enqueue(self, number: cython.int, bound: cython.int) -> None:
        if bound >= MAX_PRICE:
            raise OverflowError
        self._key.data[number] = bound
        if bound == self._bound:
            self._now.push(-self._spent.data[number], ~number)
        else:
            self._later.push(bound, ~number)
