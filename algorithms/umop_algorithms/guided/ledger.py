"""Why each forbidden pair is forbidden, so that a failed search can be handed in as a proof."""

from __future__ import annotations

from collections import defaultdict
from functools import reduce
from operator import or_
from typing import NamedTuple

import umop
from umop_algorithms.guided.facts import Facts
from umop_algorithms.guided.operators import Operator
from umop_algorithms.guided.unsuitable import OutOfPatience
from umop_algorithms.guided.weak_planner import Explored, WeakPlanner

_MAX_LISTED = 20_000


class _Entry(NamedTuple):
    conditions: list[int]
    leans_on: list[int]
    """The relaxed dead ends at which its search stopped."""


class Ledger:
    """Dead ends, numbered in the order in which they were learnt."""

    def __init__(self, planner: WeakPlanner, facts: Facts) -> None:
        self._planner = planner
        self._facts = facts
        self._entries: list[_Entry] = []
        self._pairs: dict[Operator, list[tuple[int, int]]] = defaultdict(list)

    def enter_closed(self, condition: int) -> int:
        """One that no action leaves, but for forbidden pairs."""
        self._entries.append(_Entry([condition], []))
        return len(self._entries) - 1

    def enter(self, dead_end: int, explored: Explored | list[int]) -> int:
        """`dead_end` speaks only of where the search started. The proof needs all that it saw."""
        if self._planner.is_relaxed_dead_end(start := next(iter(explored))):
            return self.enter_closed(dead_end)
        if len(explored) > _MAX_LISTED:
            raise OutOfPatience
        states, entry = list(explored), _Entry([], [])
        changing = self._facts.spread(reduce(or_, states) & ~start)
        for state in states:
            if (relaxed := self._planner.relaxed_dead_end(state, last_to_free=~changing)) is None:
                entry.conditions.append(dead_end & ~changing | changing & ~state)
            elif all(self._entries[known].conditions[0] & ~relaxed for known in entry.leans_on):
                entry.leans_on.append(self.enter_closed(relaxed))
        self._entries.append(entry)
        return len(self._entries) - 1

    def blame(self, operator: Operator, condition: int, dead_end: int) -> None:
        self._pairs[operator].append((condition, dead_end))

    def proof(self) -> list[umop.DeadEnd]:
        """The last dead end, after those that it needs."""
        needs = {len(self._entries) - 1: set[int]()}
        for number in reversed(range(len(self._entries))):
            if number in needs:
                needs[number] = self._needed_by(number)
                needs |= {earlier: set() for earlier in needs[number]}
        position = {number: place for place, number in enumerate(sorted(needs))}
        return [
            umop.DeadEnd(
                list(map(self._facts.condition, self._entries[number].conditions)),
                sorted(map(position.__getitem__, needs[number])),
            )
            for number in position
        ]

    def _needed_by(self, number: int) -> set[int]:
        conditions, needed = self._entries[number].conditions, set(self._entries[number].leans_on)
        for operator, pairs in self._pairs.items():
            facts = sum(1 << fact for fact in set(operator.needed_facts))
            for condition in conditions:
                if not condition & facts:
                    reasons = [source for pair, source in pairs if source < number and not pair & ~condition]
                    if needed.isdisjoint(reasons):
                        needed.update(reasons[:1])
        return needed
