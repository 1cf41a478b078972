"""Landmarks, the facts that every plan makes true at some time, and the heuristic that counts those still due.

Richter and Westphal, 2010, "The LAMA Planner: Guiding Cost-Based Anytime Planning with Landmarks".
They only order the search, so a mistake here cannot change a verdict.
"""

from __future__ import annotations

from collections.abc import Callable

import cython

from umop_algorithms.guided.kernel.ff_heuristic import FFHeuristic
from umop_algorithms.guided.kernel.graph import UNREACHED, Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Ints, Lists


@cython.final
@cython.cclass
class Landmarks:
    """A fact of one relaxed plan is a landmark if the relaxation has no plan without it.

    What has been reached depends on the path. It is kept for each state of a search, in words of 31 bits.
    """

    _graph: Graph
    _facts: Ints
    _number: Ints
    """Each fact's place in `_facts`, or -1."""
    _needed_for: Lists
    """Greedy-necessary orderings: the landmarks that cannot first come about unless this one holds."""
    _goal_count: cython.int
    _current: Ints
    _stored: Ints

    def __init__(
        self, heuristic: FFHeuristic, start: State, target: cython.int, on_step: Callable[[], None]
    ) -> None:
        self._graph = graph = heuristic.graph
        self._facts, self._number, self._needed_for = Ints(), Ints(graph.fact_count, -1), Lists()
        goals = self._shared_needs([target])
        for fact in goals:
            self._add(fact)
        self._goal_count = self._facts.size
        if heuristic.estimate(start, target) >= 0:
            for fact in self._candidates(heuristic, goals):
                on_step()
                if not start.holds(fact) and not heuristic.explore(start, target, fact):
                    self._order_before(fact, heuristic)
        self._current, self._stored = Ints(self._facts.size // 31 + 1), Ints()

    @cython.cfunc
    def resume(self, state_number: cython.int) -> None:
        for word in range(self._current.size):
            self._current.data[word] = self._stored.data[state_number * self._current.size + word]

    @cython.cfunc
    def pass_through(self, state: State) -> None:
        for number in range(self._facts.size):
            if state.holds(self._facts.data[number]):
                self._current.data[number // 31] |= 1 << number % 31

    @cython.cfunc
    def store(self) -> None:
        """Keep what has been reached, for the state that has just got its number."""
        for word in range(self._current.size):
            self._stored.push(self._current.data[word])

    @cython.cfunc
    def count_due(self, state: State) -> cython.int:
        due: cython.int = 0
        for number in range(self._facts.size):
            if not state.holds(self._facts.data[number]):
                due += number < self._goal_count or not self._is_reached(number) or self._is_needed(number)
        return due

    @cython.cfunc
    @cython.inline
    def _is_reached(self, number: cython.int) -> cython.bint:
        return self._current.data[number // 31] >> number % 31 & 1 == 1

    @cython.cfunc
    def _is_needed(self, number: cython.int) -> cython.bint:
        later = self._needed_for
        for place in range(later.start.data[number], later.stop.data[number]):
            if not self._is_reached(later.items.data[place]):
                return True
        return False

    @cython.cfunc
    def _candidates(self, heuristic: FFHeuristic, goals: list[int]) -> list[int]:
        needs = [
            fact for achiever in heuristic.achievers.as_list() for fact in self._shared_needs([achiever])
        ]
        return sorted({*goals, *needs, *heuristic.purposes.as_list()})

    @cython.cfunc
    def _order_before(self, fact: cython.int, without_it: FFHeuristic) -> None:
        inputs, number = self._graph.inputs, self._add(fact)
        first_achievers = [
            inputs.items.data[place]
            for place in range(inputs.start.data[fact], inputs.stop.data[fact])
            if without_it.has_reached(inputs.items.data[place])
        ]
        for need in self._shared_needs(first_achievers):
            self._needed_for.append(self._add(need), number)

    @cython.cfunc
    def _shared_needs(self, and_nodes: list[int]) -> list[int]:
        """The facts that each of the nodes needs, directly or through other AND nodes."""
        graph, inputs = self._graph, self._graph.inputs
        shared: set[int] | None = None
        node: cython.int
        for root in and_nodes:
            needs, pending = {root}, [root]
            for node in pending:
                for place in range(inputs.start.data[node], inputs.stop.data[node]):
                    need = inputs.items.data[place]
                    if need not in needs and graph.base_cost.data[need] != UNREACHED:
                        pending.append(need)
                    needs.add(need)
            shared = needs if shared is None else shared & needs
        return sorted([fact for fact in shared or () if fact < graph.fact_count])

    @cython.cfunc
    def _add(self, fact: cython.int) -> cython.int:
        if self._number.data[fact] < 0:
            self._number.data[fact] = self._facts.size
            self._facts.push(fact)
            self._needed_for.add_list()
        return self._number.data[fact]
