"""Saturated cost partitioning: each projection in turn takes the prices that it needs, and leaves the rest.

Seipp, Keller and Helmert, 2020, "Saturated Cost Partitioning for Optimal Classical Planning".
Seipp, 2021, "Online Saturated Cost Partitioning for Classical Planning".
No operator is charged more than its price in all, so the sum of the distances is a lower bound. So is the greatest
of several such sums, each made to suit a state that the search has met.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import UNREACHED
from umop_algorithms.guided.kernel.projection import Projection
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Ints, Lists


@cython.final
@cython.cclass
class CostPartitioning:
    work: cython.longlong
    count: cython.int
    """Of partitions."""
    _projections: list[Projection]
    _prices: Ints
    _alone: list[Ints]
    """Each projection's distances at the full prices."""
    _harm: list[int]
    """How much of what it needs the others want too."""
    _terms: Lists
    """For each projection in use: a variable, then its stride, and so on."""
    _slots: dict[int, int]
    _ranks: Ints
    _tables: Ints
    _sums: Lists
    """For each partition: a place in `_terms`, then where a rank of 0 would be in its table, and so on."""

    def __init__(self, projections: list[Projection], prices: Ints) -> None:
        self.work, self.count, self._projections, self._prices = 0, 0, projections, prices
        self._terms, self._slots, self._ranks, self._tables, self._sums = Lists(), {}, Ints(), Ints(), Lists()
        self._alone, self._harm, wanted = [], [], Ints(prices.size)
        projection: Projection
        for projection in projections:
            distances = Ints()
            projection.measure(prices, distances)
            projection.charge(distances, wanted, 1)
            self._alone.append(distances)
        for number in range(len(projections)):
            projection, own = projections[number], Ints(prices.size)
            projection.charge(self._alone[number], own, 1)
            harm: cython.longlong = 1
            for operator in range(prices.size):
                harm += max(0, min(own.data[operator], wanted.data[operator] - prices.data[operator]))
            self._harm.append(harm)

    @cython.cfunc
    def estimate(self, state: State) -> cython.int:
        """-1 if some projection has no way to the goal."""
        ranks, tables, sums, items = self._ranks.data, self._tables.data, self._sums, self._sums.items.data
        facts, terms, own = state.facts.data, self._terms, self._terms.items.data
        for slot in range(self._ranks.size):
            rank: cython.int = 0
            for place in range(terms.start.data[slot], terms.stop.data[slot], 2):
                rank += facts[own[place]] * own[place + 1]
            ranks[slot] = rank
        self.work += self.lookups()
        best: cython.longlong = 0
        for partition in range(self.count):
            total: cython.longlong = 0
            for place in range(sums.start.data[partition], sums.stop.data[partition], 2):
                distance = tables[items[place + 1] + ranks[items[place]]]
                if distance == UNREACHED:
                    return -1
                total += distance
            best = max(best, total)
        return min(best, UNREACHED // 4)

    @cython.cfunc
    def lookups(self) -> cython.int:
        """The work of one estimate."""
        return (self._terms.items.size + self._sums.items.size) // 2

    @cython.cfunc
    def suit(self, state: State) -> cython.bint:
        """Make a partition for this state, and keep it if it says more there than those before."""
        known = self.estimate(state)
        order = sorted([(-self._worth(number, state), number) for number in range(len(self._projections))])
        left, tables = Ints(), dict[int, Ints]()
        left.assign(self._prices)
        total: cython.longlong = 0
        for _, number in order:  # at first each takes only what this state needs
            total += self._saturate(number, state, True, left, tables)
        if self.count and not 0 <= known < total:
            return False
        for _, number in order:
            self._saturate(number, state, False, left, tables)
        self._keep(tables)
        return True

    @cython.cfunc
    def _worth(self, number: cython.int, state: State) -> float:
        projection: Projection = self._projections[number]
        alone: Ints = self._alone[number]
        return float(alone.data[projection.rank(state)]) / self._harm[number]

    @cython.cfunc
    def _saturate(
        self, number: cython.int, state: State, is_capped: cython.bint, left: Ints, tables: dict[int, Ints]
    ) -> cython.int:
        projection: Projection = self._projections[number]
        distances = Ints()
        projection.measure(left, distances)
        self.work += 3 * projection.work
        own = distances.data[projection.rank(state)]
        says_something: cython.bint = False
        for rank in range(projection.size):
            if is_capped and distances.data[rank] != UNREACHED:
                distances.data[rank] = min(distances.data[rank], own)
            says_something |= 0 < distances.data[rank] < UNREACHED
        if says_something:
            projection.charge(distances, left, -1)
            table: Ints = tables.setdefault(number, distances)
            for rank in range(projection.size if table is not distances else 0):
                if table.data[rank] != UNREACHED:
                    table.data[rank] = min(table.data[rank] + distances.data[rank], UNREACHED // 4)
        return own

    @cython.cfunc
    def _keep(self, tables: dict[int, Ints]) -> None:
        table: Ints
        self._sums.add_list()
        for number, table in tables.items():
            projection: Projection = self._projections[number]
            slot: cython.int = self._slots.setdefault(number, self._ranks.size)
            if slot == self._ranks.size:
                self._ranks.push(0)
                self._terms.add_list()
                for place in range(projection.variables.size):
                    self._terms.append(slot, projection.variables.data[place])
                    self._terms.append(slot, projection.strides.data[place])
            self._sums.append(self.count, slot)
            self._sums.append(self.count, self._tables.size - projection.offset)
            for rank in range(table.size):
                self._tables.push(table.data[rank])
        self.count += 1
