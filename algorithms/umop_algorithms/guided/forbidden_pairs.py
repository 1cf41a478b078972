"""Forbidden state-action pairs (FSAPs): a generalised dead end, regressed through the outcomes that lead into it.

Muise, McIlraith and Beck, 2012, "Improved Non-deterministic Planning by Exploiting State Relevance".
Wherever a pair forbids an operator that applies, that outcome must be a dead end. A pair that is missed costs a search.
"""

from __future__ import annotations

from functools import cached_property

from umop_algorithms.guided.dead_ends import DeadEnds
from umop_algorithms.guided.doomed import doomed_operators
from umop_algorithms.guided.facts import members
from umop_algorithms.guided.ledger import Ledger
from umop_algorithms.guided.operators import Case, Operator, Step
from umop_algorithms.guided.weak_planner import Explored, WeakPlanner

_SIFTED_AT_ONCE = 2_000
"""With more operators that have several outcomes, the search for doomed ones waits for a first dead end."""


class ForbiddenPairs:
    """Learns the pairs. Each is kept with its operator, in `Operator.forbidden`."""

    def __init__(self, planner: WeakPlanner, goal: Operator, ledger: Ledger | None = None) -> None:
        self._ledger = ledger
        self._facts = goal.circuit.facts
        self._planner = planner
        self._goal = goal
        self._dead_ends = DeadEnds(planner, goal)
        self.dead_ends_met = 0
        self._has_sifted = False
        if sum([len(operator.effects) > 1 for operator in planner.operators]) <= _SIFTED_AT_ONCE:
            self._forbid_doomed()

    def learn_beside(self, state: int, steps: list[Step]) -> bool:
        """Learn from each relaxed dead end that a plan risks, and say if there was one. Waits for a first dead end."""
        found = False
        for case, hoped in steps if self.dead_ends_met else ():
            for outcome in range(len(case.outcomes)):
                if outcome != hoped and self._planner.is_relaxed_dead_end(
                    successor := case.apply(state, outcome)
                ):
                    found = True
                    if case.allowed_in(state):
                        self.learn([successor], case, outcome)
            state = case.apply(state, hoped)
        return found

    def learn(self, explored: Explored | list[int], culprit: Case, outcome: int) -> None:
        """This outcome of `culprit` led to the first of the states that a failed search `explored`."""
        dead_end = self._dead_ends.generalise(explored, last_to_free=~culprit.outcomes[outcome].kept)
        entry = self._ledger.enter(dead_end, explored) if self._ledger else 0
        self.dead_ends_met += 1
        self._forbid_doomed()
        self._regress(dead_end, culprit, outcome, entry)
        inside = self._facts.spread(dead_end) & ~dead_end
        for operator in dict.fromkeys(o for fact in members(inside) for o in self._achievers[fact]):
            if case := operator.only_case:
                for number, (kept, made) in enumerate(case.outcomes):
                    can_enter = dead_end & ~kept & ~case.excluded
                    if can_enter and not made & dead_end:
                        self._regress(dead_end, case, number, entry)

    def _forbid_doomed(self) -> None:
        if not self._has_sifted:
            for operator, dead_end in doomed_operators(self._planner.operators, self._goal).items():
                self._forbid(operator, 0, self._ledger.enter_closed(dead_end) if self._ledger else 0)
        self._has_sifted = True

    def _forbid(self, operator: Operator, condition: int, entry: int) -> None:
        self._planner.forbid(operator, condition)
        if self._ledger:
            self._ledger.blame(operator, condition, entry)

    def _regress(self, dead_end: int, case: Case, outcome: int, entry: int) -> None:
        """The outcome must make no fact that `dead_end` excludes."""
        operator, condition = case.operator, dead_end & case.outcomes[outcome].kept
        condition = condition & ~case.excluded if case is operator.only_case else condition | case.excluded
        never_met = any(condition >> fact & 1 for fact in operator.needed_facts)
        if not never_met and all(known & ~condition for known in operator.forbidden):
            self._forbid(operator, condition, entry)

    @cached_property
    def _achievers(self) -> list[list[Operator]]:
        achievers: list[list[Operator]] = [[] for _ in range(self._facts.count)]
        for operator in self._planner.operators:
            for fact in operator.made:
                achievers[fact].append(operator)
        return achievers
