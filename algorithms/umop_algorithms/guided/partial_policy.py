"""The partial-state policy: weak plans, regressed so that each step keeps only what is relevant.

Muise, McIlraith and Beck, 2012, "Improved Non-deterministic Planning by Exploiting State Relevance".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from umop_algorithms.guided.facts import members
from umop_algorithms.guided.kernel import Ends
from umop_algorithms.guided.operators import Case, Operator, Step


@dataclass(eq=False, slots=True)
class PolicyEntry:
    """In a state that meets `excluded`, this outcome of the case leads to a state of the `next` entry."""

    case: Case
    outcome: int
    next: PolicyEntry | None
    """None for a case of the goal."""
    distance: int
    excluded: int
    regressed: int
    """`excluded` without what only avoids forbidden pairs."""
    earlier: list[PolicyEntry] = field(default_factory=list)


class PartialStatePolicy:
    """Finds the entries for a state through one fact that each of them needs. It keeps the `ends` in step."""

    def __init__(self, goal: Operator, ends: Ends) -> None:
        self._facts = goal.circuit.facts
        self._goal = goal
        self._ends = ends
        self._goal_entries: dict[int, PolicyEntry] = {}
        self._keys = 0
        self._by_fact: dict[int, dict[PolicyEntry, int]] = defaultdict(dict)
        """Each entry with its number among the ends."""

    def candidates(self, state: int) -> Iterator[PolicyEntry]:
        if case := self._goal.case_in(state):
            yield self._goal_entries.setdefault(
                case.excluded, PolicyEntry(case, 0, None, 0, case.excluded, case.excluded)
            )
        for key in (-1, *members(state & self._keys)):
            yield from self._by_fact[key]

    def best(self, state: int) -> PolicyEntry | None:
        matching = [entry for entry in self.candidates(state) if not state & entry.excluded]
        return min(matching, key=lambda entry: entry.distance, default=None)

    def add_plan(self, state: int, steps: list[Step]) -> PolicyEntry:
        """The plan must end in a state that has an entry. Gives the entry for its first state."""
        states = [state]
        for case, outcome in steps:
            states.append(case.apply(states[-1], outcome))
        entry = self.best(states.pop())
        assert entry
        for (case, outcome), before in zip(reversed(steps), reversed(states), strict=True):
            kept = case.outcomes[outcome].kept
            excluded = entry.excluded & kept | case.excluded
            for forbidden in case.operator.forbidden:
                excluded |= self._avoiding(forbidden, before, excluded)
            regressed = entry.regressed & kept | case.excluded
            entry.earlier.append(
                entry := PolicyEntry(case, outcome, entry, entry.distance + 1, excluded, regressed)
            )
            key = self._key(case.operator)
            self._by_fact[key][entry] = self._ends.add(excluded, key)
            self._keys |= 1 << key if key >= 0 else 0
        return entry

    def discard(self, entry: PolicyEntry) -> list[PolicyEntry]:
        """Remove an entry and all that lead to it, and give them."""
        assert entry.next
        entry.next.earlier.remove(entry)
        discarded = [entry]
        for gone in discarded:
            key = self._key(gone.case.operator)
            self._ends.remove(self._by_fact[key].pop(gone), key)
            discarded += gone.earlier
        return discarded

    def _key(self, operator: Operator) -> int:
        facts = self._facts
        return max(operator.needed_facts, key=lambda fact: facts.sizes[facts.variable[fact]], default=-1)

    def _avoiding(self, forbidden: int, state: int, excluded: int) -> int:
        """What to exclude to stay out of `forbidden` as `state` does, if possible nothing new."""
        options = [self._facts.siblings(fact) & ~forbidden for fact in members(forbidden & state)]
        return next((option for option in options if not option & ~excluded), options[0])
