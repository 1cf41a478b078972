"""Learning from a dead end which operators to forbid, and where."""

from __future__ import annotations

from umop_algorithms.guided.facts import Facts, Operator, members
from umop_algorithms.guided.relaxation import Relaxation


class DeadEnds:
    """A dead end is kept as its *escapes*: a state that has none of these facts has no strong cyclic plan."""

    def __init__(self, facts: Facts, relaxation: Relaxation) -> None:
        self._facts = facts
        self._relaxation = relaxation
        self.states: set[int] = set()
        """Dead ends that only an exhaustive search could prove."""

    def learn(self, state: int, culprit: Operator, outcome: int) -> None:
        """`state` is a dead end, and this outcome of `culprit` led to it."""
        facts = self._facts
        escapes = self._relaxation.escapes(state, last_to_free=~culprit.outcomes[outcome].kept)
        if escapes is None:
            self._forbid(culprit, outcome, state ^ ((1 << facts.count) - 1))
            return
        self._forbid(culprit, outcome, escapes)
        inside = sum(facts.of_variable[variable] for variable in facts.variables_in(escapes)) & ~escapes
        for operator in dict.fromkeys(
            o for fact in members(inside) for o in self._relaxation.achievers[fact]
        ):
            for number, (kept, made) in enumerate(operator.outcomes):
                ends_an_escape = escapes & ~kept & ~operator.excluded
                if ends_an_escape and not made & escapes:
                    self._forbid(operator, number, escapes)

    def _forbid(self, operator: Operator, outcome: int, escapes: int) -> None:
        guard = escapes & operator.outcomes[outcome].kept & ~operator.excluded
        always_met = any(guard >> fact & 1 for fact in operator.needs)
        if not always_met and all(known & ~guard for known in operator.guards):
            self._relaxation.guard(operator, guard)
