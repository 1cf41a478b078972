"""Generalised dead ends: from one state that has no strong cyclic plan, to a condition that only such states meet.

Muise, McIlraith and Beck, 2012, "Improved Non-deterministic Planning by Exploiting State Relevance".
The condition must hold in the state, so that the same search is not run again. No state that meets it may have a
weak plan that avoids the forbidden pairs.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from operator import or_

from umop_algorithms.guided.circuit import Reading
from umop_algorithms.guided.facts import members
from umop_algorithms.guided.operators import Operator
from umop_algorithms.guided.weak_planner import Explored, WeakPlanner

_MAX_EXPLAINED = 500_000
"""States times operators. Beyond this, a dead end stands for its one state."""


class DeadEnds:
    def __init__(self, planner: WeakPlanner, goal: Operator) -> None:
        self._circuit = goal.circuit
        self._facts = goal.circuit.facts
        self._ways_out = [goal, *planner.operators]
        self._planner = planner

    def generalise(self, explored: Explored | list[int], last_to_free: int) -> int:
        """A condition for the first of the states that a failed search `explored`."""
        start = next(iter(explored))
        if (relaxed := self._planner.relaxed_dead_end(start, last_to_free)) is not None:
            return relaxed
        if len(explored) * len(self._ways_out) > _MAX_EXPLAINED:
            return start ^ ((1 << self._facts.count) - 1)
        return self._explain_search(list(explored))

    def _explain_search(self, explored: list[int]) -> int:
        """Fix the variables that changed in the search. Of the rest, keep what holds each way out shut.

        From any state of the result, the changing variables then take only the values that the search saw: what was
        a relaxed dead end still is one, what applied has the same outcomes, and nothing else applies.
        """
        start = explored[0]
        changing = self._facts.spread(reduce(or_, explored) & ~start)
        excluded = changing & ~start
        for state in explored:
            if (relaxed := self._planner.relaxed_dead_end(state, last_to_free=~changing)) is not None:
                excluded |= relaxed & ~changing
                continue
            reading = Reading(self._circuit, state)
            for operator in self._ways_out:
                if (case := operator.only_case) and state & case.excluded & changing:
                    continue
                if obstacles := [reason & ~changing for reason in self._obstacles(operator, state, reading)]:
                    excluded |= min(obstacles, key=lambda reason: (reason & ~excluded).bit_count())
                elif not case and (case := operator.case_in(state)):
                    excluded |= case.excluded & ~changing
        return excluded

    def _obstacles(self, operator: Operator, state: int, reading: Reading) -> Iterator[int]:
        """Conditions that the state meets, under each of which the operator is not allowed."""
        if case := operator.only_case:
            yield from (
                self._facts.siblings(fact) & ~case.excluded for fact in members(state & case.excluded)
            )
        else:
            yield from (reading.reason(need) for need in operator.needs if not reading.holds(need))
        yield from (forbidden for forbidden in operator.forbidden if not forbidden & state)
