"""Generalised dead ends: from one state that has no strong cyclic plan, to a condition that only such states meet.

Muise, McIlraith and Beck, 2012, "Improved Non-deterministic Planning by Exploiting State Relevance".
The condition must hold in the state, so that the same search is not run again. No state that meets it may have a
weak plan that avoids the forbidden pairs.
"""

from __future__ import annotations

from functools import reduce
from operator import or_

from umop_algorithms.guided.facts import Facts, Operator, members
from umop_algorithms.guided.ff_heuristic import FFHeuristic

_MAX_EXPLAINED = 500_000
"""States times operators. Beyond this, a dead end stands for its one state."""


class DeadEnds:
    def __init__(
        self, facts: Facts, operators: list[Operator], goals: list[Operator], heuristic: FFHeuristic
    ) -> None:
        self._facts = facts
        self._ways_out = [*goals, *operators]
        self._heuristic = heuristic

    def generalise(self, explored: list[int], last_to_free: int) -> int:
        """A condition for the first of the states that a failed search `explored`."""
        relaxed = self._heuristic.dead_end(explored[0], last_to_free)
        return self._explain_search(explored) if relaxed is None else relaxed

    def _explain_search(self, explored: list[int]) -> int:
        """Fix the variables that changed in the search. Of the rest, keep what holds each way out shut.

        From any state of the result, the changing variables then take only the values that the search saw:
        what was a relaxed dead end still is one, and no other operator or case of the goal applies.
        """
        facts, start = self._facts, explored[0]
        if len(explored) * len(self._ways_out) > _MAX_EXPLAINED:
            return start ^ ((1 << facts.count) - 1)
        changing = facts.spread(reduce(or_, explored) & ~start)
        excluded = changing & ~start
        for state in explored:
            if (relaxed := self._heuristic.dead_end(state, last_to_free=~changing)) is not None:
                excluded |= relaxed & ~changing
                continue
            for operator in self._ways_out:
                if state & operator.excluded & changing:
                    continue
                unmet = [
                    facts.siblings(fact) & ~operator.excluded for fact in members(state & operator.excluded)
                ]
                unmet += [forbidden & ~changing for forbidden in operator.forbidden if not forbidden & state]
                excluded |= min(unmet, key=lambda needed: (needed & ~excluded).bit_count(), default=0)
        return excluded
