"""Forbidden state-action pairs (FSAPs): a generalised dead end, regressed through the outcomes that lead into it.

Muise, McIlraith and Beck, 2012, "Improved Non-deterministic Planning by Exploiting State Relevance".
Wherever a pair forbids an operator that applies, that outcome must be a dead end. A pair that is missed costs a search.
"""

from __future__ import annotations

from umop_algorithms.guided.dead_ends import DeadEnds
from umop_algorithms.guided.facts import Facts, Operator, members
from umop_algorithms.guided.ff_heuristic import FFHeuristic
from umop_algorithms.guided.lookahead import Step


class ForbiddenPairs:
    """Learns the pairs. Each is kept with its operator, in `Operator.forbidden`."""

    def __init__(self, facts: Facts, heuristic: FFHeuristic, dead_ends: DeadEnds) -> None:
        self._facts = facts
        self._heuristic = heuristic
        self._dead_ends = dead_ends
        self._met_dead_end = False

    def learn_beside(self, state: int, steps: list[Step]) -> bool:
        """Learn from each relaxed dead end that a plan risks, and say if there was one. Waits for a first dead end."""
        found = False
        for operator, hoped in steps if self._met_dead_end else ():
            for outcome in range(len(operator.effects)):
                if outcome != hoped and self._is_relaxed_dead_end(
                    successor := operator.apply(state, outcome)
                ):
                    found = True
                    if operator.allowed_in(state):
                        self.learn([successor], operator, outcome)
            state = operator.apply(state, hoped)
        return found

    def _is_relaxed_dead_end(self, state: int) -> bool:
        return self._heuristic.estimate(state, self._heuristic.goal) is None

    def learn(self, explored: list[int], culprit: Operator, outcome: int) -> None:
        """This outcome of `culprit` led to the first of the states that a failed search `explored`."""
        self._met_dead_end = True
        dead_end = self._dead_ends.generalise(explored, last_to_free=~culprit.outcomes[outcome].kept)
        self._regress(dead_end, culprit, outcome)
        inside = self._facts.spread(dead_end) & ~dead_end
        for operator in dict.fromkeys(o for fact in members(inside) for o in self._heuristic.achievers[fact]):
            for number, (kept, made) in enumerate(operator.outcomes):
                can_enter = dead_end & ~kept & ~operator.excluded
                if can_enter and not made & dead_end:
                    self._regress(dead_end, operator, number)

    def _regress(self, dead_end: int, operator: Operator, outcome: int) -> None:
        """The outcome must make no fact that `dead_end` excludes."""
        condition = dead_end & operator.outcomes[outcome].kept & ~operator.excluded
        never_met = any(condition >> fact & 1 for fact in operator.needs)
        if not never_met and all(known & ~condition for known in operator.forbidden):
            self._heuristic.forbid(operator, condition)
