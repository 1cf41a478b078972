"""Learning from a dead end which operators to forbid, and where."""

from __future__ import annotations

from functools import reduce
from operator import or_

from umop_algorithms.guided.facts import Facts, Operator, members
from umop_algorithms.guided.lookahead import Step
from umop_algorithms.guided.relaxation import Relaxation

_MAX_EXPLAINED = 500_000
"""States times operators."""


class DeadEnds:
    """A dead end is kept as its *escapes*: a state that has none of these facts has no strong cyclic plan."""

    def __init__(
        self, facts: Facts, operators: list[Operator], goals: list[Operator], relaxation: Relaxation
    ) -> None:
        self._facts = facts
        self._ways_out = [*goals, *operators]
        self._relaxation = relaxation
        self._met_one = False

    def lie_beside(self, state: int, steps: list[Step]) -> bool:
        """Learn from every plain dead end that a plan risks. Not worth the time before any has been met."""
        found = False
        for operator, hoped in steps if self._met_one else ():
            for outcome in range(len(operator.effects)):
                if outcome != hoped and self._is_plain(successor := operator.apply(state, outcome)):
                    found = True
                    if operator.allowed_in(state):
                        self.learn([successor], operator, outcome)
            state = operator.apply(state, hoped)
        return found

    def _is_plain(self, state: int) -> bool:
        return self._relaxation.estimate(state, self._relaxation.goal) is None

    def learn(self, region: list[int], culprit: Operator, outcome: int) -> None:
        """This outcome of `culprit` led to the first state of `region`, from which a search saw no way out."""
        facts, self._met_one = self._facts, True
        escapes = self._relaxation.escapes(region[0], last_to_free=~culprit.outcomes[outcome].kept)
        if escapes is None:
            escapes = self._escapes_from(region)
        self._forbid(culprit, outcome, escapes)
        inside = facts.spread(escapes) & ~escapes
        for operator in dict.fromkeys(
            o for fact in members(inside) for o in self._relaxation.achievers[fact]
        ):
            for number, (kept, made) in enumerate(operator.outcomes):
                ends_an_escape = escapes & ~kept & ~operator.excluded
                if ends_an_escape and not made & escapes:
                    self._forbid(operator, number, escapes)

    def _escapes_from(self, region: list[int]) -> int:
        """Fix the variables that change within the region. Of the rest, keep what holds each way out shut."""
        facts, start = self._facts, region[0]
        if len(region) * len(self._ways_out) > _MAX_EXPLAINED:
            return start ^ ((1 << facts.count) - 1)
        changing = facts.spread(reduce(or_, region) & ~start)
        escapes = changing & ~start
        for state in region:
            if (plain := self._relaxation.escapes(state, last_to_free=~changing)) is not None:
                escapes |= plain & ~changing
                continue
            for operator in self._ways_out:
                if state & operator.excluded & changing:
                    continue
                unmet = [
                    facts.siblings(fact) & ~operator.excluded for fact in members(state & operator.excluded)
                ]
                unmet += [guard & ~changing for guard in operator.guards if not guard & state]
                escapes |= min(unmet, key=lambda needed: (needed & ~escapes).bit_count(), default=0)
        return escapes

    def _forbid(self, operator: Operator, outcome: int, escapes: int) -> None:
        guard = escapes & operator.outcomes[outcome].kept & ~operator.excluded
        always_met = any(guard >> fact & 1 for fact in operator.needs)
        if not always_met and all(known & ~guard for known in operator.guards):
            self._relaxation.guard(operator, guard)
