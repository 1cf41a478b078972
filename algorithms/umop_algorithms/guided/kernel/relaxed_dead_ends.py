"""From a state where the delete relaxation has no plan, to a set of facts without which it has none.

Muise, McIlraith and Beck, 2012, "Improved Non-deterministic Planning by Exploiting State Relevance".
The target is out of reach with all other facts at once, so also with those of any one state.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import Graph
from umop_algorithms.guided.kernel.states import State, bit_set_of, members_of
from umop_algorithms.guided.kernel.vectors import Ints


@cython.final
@cython.cclass
class RelaxedDeadEnd:
    """Assumes more and more facts, and takes back those that bring the target within reach."""

    _graph: Graph
    _target: cython.int
    _missing: Ints
    """A node is reached when this is no longer above 0."""
    _reached: Ints

    def __init__(self, graph: Graph, target: cython.int) -> None:
        self._graph, self._target = graph, target
        self._missing, self._reached = Ints(), Ints()
        self._missing.assign(graph.arity)

    def generalise(self, state: State, last_to_free: int, max_tried: cython.int) -> int | None:
        """None if the relaxation has a plan. `last_to_free` has the facts of the variables to try last."""
        graph, first = self._graph, self._graph.first_fact.data
        assumed, left = Ints(), Ints()
        assumed.assign(state.facts)
        assumed.push(graph.true)
        if not self._try_to_assume(assumed):
            return None
        late, turn_of = members_of(last_to_free & state.bit_set(), graph.fact_count), Ints(state.facts.size)
        for place in range(late.size):
            turn_of.data[graph.variable.data[late.data[place]]] = 1
        for turn in range(2):
            for variable in range(state.facts.size):
                if turn_of.data[variable] == turn:
                    self._list_unreached(first[variable], first[variable + 1], assumed)
                    if not self._try_to_assume(assumed):
                        for place in range(assumed.size):
                            left.push(assumed.data[place])
        if left.size <= max_tried:
            for place in range(left.size):
                self._list_unreached(left.data[place], left.data[place] + 1, assumed)
                self._try_to_assume(assumed)
        self._list_unreached(0, graph.fact_count, left)
        return bit_set_of(left, graph.fact_count)

    @cython.cfunc
    def _list_unreached(self, start: cython.int, stop: cython.int, facts: Ints) -> None:
        facts.size = 0
        for fact in range(start, stop):
            if self._missing.data[fact] > 0:
                facts.push(fact)

    @cython.cfunc
    def _try_to_assume(self, nodes: Ints) -> cython.bint:
        missing, reached = self._missing.data, self._reached
        reached.assign(nodes)
        for place in range(nodes.size):
            missing[nodes.data[place]] -= 1
        done: cython.int = 0
        while done < reached.size and missing[self._target] > 0:
            self._count(reached.data[done], -1)
            done += 1
        if missing[self._target] > 0:
            return True
        for place in range(done):
            self._count(reached.data[place], 1)
        for place in range(nodes.size):
            missing[nodes.data[place]] += 1
        return False

    @cython.cfunc
    def _count(self, node: cython.int, change: cython.int) -> None:
        missing, ands, ors = self._missing.data, self._graph.and_outputs, self._graph.or_outputs
        for place in range(ands.start.data[node], ands.stop.data[node]):
            missing[ands.items.data[place]] += change
            if missing[ands.items.data[place]] == 0 and change < 0:
                self._reached.push(ands.items.data[place])
        for place in range(ors.start.data[node], ors.stop.data[node]):
            missing[ors.items.data[place]] += change
            if missing[ors.items.data[place]] == 0 and change < 0:
                self._reached.push(ors.items.data[place])
