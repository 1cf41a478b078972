"""Novelty: the size of the smallest set of a state's facts that no earlier state of its partition had.

Lipovetzky and Geffner, 2017, "Best-First Width Search: Exploration and Exploitation in Classical Planning".
Singh and others, 2021, "Approximate Novelty Search": the sets are hashed, and a collision only costs time.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Ints

NOT_NOVEL = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class Novelty:
    """Looks at pairs in a state of up to `max_paired` facts, else at single facts. The table has 2 ** `log_bits`."""

    work: cython.longlong
    _max_paired: cython.int
    _mask: cython.int
    _seen: Ints
    _row: Ints
    """Where the pairs of a fact with those below it start, or -1 for a fact that nothing needs."""
    _facts: Ints

    def __init__(self, graph: Graph, max_paired: cython.int, log_bits: cython.int) -> None:
        self.work, self._max_paired, self._mask = 0, max_paired, (1 << log_bits) - 1
        self._seen, self._row, self._facts = Ints((self._mask >> 4) + 1), Ints(graph.fact_count, -1), Ints()
        ands, ors = graph.and_outputs, graph.or_outputs
        start: cython.int = 0
        for fact in range(graph.fact_count):
            if ands.start.data[fact] < ands.stop.data[fact] or ors.start.data[fact] < ors.stop.data[fact]:
                self._row.data[fact] = start
                start = (start + fact + 1) & self._mask

    @cython.cfunc
    def of(self, state: State, partition: cython.longlong, known: State | None) -> cython.int:
        """1, 2 or NOT_NOVEL. The state then counts as seen. `known`, if any, was seen in the same partition."""
        facts, row = self._facts, self._row.data
        facts.size = 0
        for variable in range(state.facts.size):
            fact = state.facts.data[variable]
            if row[fact] >= 0 and (known is None or known.facts.data[variable] != fact):
                facts.push(fact)
        changed = facts.size
        if known is not None:
            for variable in range(state.facts.size):
                fact = state.facts.data[variable]
                if row[fact] >= 0 and known.facts.data[variable] == fact:
                    facts.push(fact)
        offset: cython.int = partition * 40_503_229 & self._mask
        novelty = NOT_NOVEL
        for first in range(changed):
            fact = facts.data[first]
            if self._mark(offset + row[fact] + fact):
                novelty = 1
            if facts.size <= self._max_paired:
                self.work += facts.size - first
                for second in range(first + 1, facts.size):
                    other = facts.data[second]
                    if self._mark(offset + (row[fact] + other if other < fact else row[other] + fact)):
                        novelty = min(novelty, 2)
        return novelty

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _mark(self, place: cython.int) -> cython.bint:
        """True the first time."""
        place &= self._mask
        if self._seen.data[place >> 4] >> (place & 15) & 1:
            return False
        self._seen.data[place >> 4] |= 1 << (place & 15)
        return True
