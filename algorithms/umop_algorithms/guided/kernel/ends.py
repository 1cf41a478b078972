"""Where a weak plan may end: at the goal, or where the policy already has an entry."""

from __future__ import annotations

from collections.abc import Callable

import cython

from umop_algorithms.guided.kernel.graph import Graph
from umop_algorithms.guided.kernel.states import State, members_of
from umop_algorithms.guided.kernel.vectors import Lists


@cython.final
@cython.cclass
class Ends:
    """`confirm`, if given, must also agree before a goal state counts."""

    _graph: Graph
    _goal: cython.int
    _confirm: Callable[[int], bool] | None
    _spans: Lists
    """For each condition: a variable, then the start and stop of facts that it must not have, and so on."""
    _by_fact: Lists
    """The conditions, each under one fact that it needs. The last list has those that need none."""

    def __init__(self, graph: Graph, goal: cython.int, confirm: Callable[[int], bool] | None = None) -> None:
        self._graph, self._goal, self._confirm = graph, goal, confirm
        self._spans, self._by_fact = Lists(), Lists(graph.fact_count + 1)

    def add(self, excluded: int, needed: cython.int) -> int:
        """Add a condition, and give its number. It implies the fact `needed`, unless that is -1."""
        spans, number, variable = self._spans, self._spans.start.size, self._graph.variable.data
        spans.add_list()
        facts = members_of(excluded, self._graph.fact_count)
        for place in range(facts.size):
            fact = facts.data[place]
            if place and facts.data[place - 1] == fact - 1 and variable[fact - 1] == variable[fact]:
                spans.items.data[spans.stop.data[number] - 1] = fact + 1
            else:
                spans.append(number, variable[fact])
                spans.append(number, fact)
                spans.append(number, fact + 1)
        self._by_fact.append(needed if needed >= 0 else self._graph.fact_count, number)
        return number

    def remove(self, number: cython.int, needed: cython.int) -> None:
        self._by_fact.remove(needed if needed >= 0 else self._graph.fact_count, number)

    @cython.cfunc
    def include(self, state: State) -> cython.bint:
        if state.holds(self._goal) and (self._confirm is None or self._confirm(state.bit_set())):
            return True
        if self._spans.start.size == 0:
            return False
        for variable in range(state.facts.size):
            if self._any_holds(state.facts.data[variable], state):
                return True
        return self._any_holds(self._graph.fact_count, state)

    @cython.cfunc
    @cython.inline
    def _any_holds(self, needed: cython.int, state: State) -> cython.bint:
        by_fact, spans, facts = self._by_fact, self._spans, state.facts.data
        items = spans.items.data
        for listed in range(by_fact.start.data[needed], by_fact.stop.data[needed]):
            number = by_fact.items.data[listed]
            for place in range(spans.start.data[number], spans.stop.data[number], 3):
                if items[place + 1] <= facts[items[place]] < items[place + 2]:
                    break
            else:
                return True
        return False
