"""The partial-state policy: weak plans, regressed so that each step keeps only what is relevant.

Muise, McIlraith and Beck, 2012, "Improved Non-deterministic Planning by Exploiting State Relevance".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from umop_algorithms.guided.facts import Facts, Operator, members
from umop_algorithms.guided.lookahead import Step


@dataclass(eq=False, slots=True)
class PolicyEntry:
    """In a state that meets `excluded`, this outcome of the operator leads to a state of the `next` entry."""

    operator: Operator
    outcome: int
    next: PolicyEntry | None
    """None for a case of the goal."""
    distance: int
    excluded: int
    regressed: int
    """`excluded` without what only avoids forbidden pairs."""
    earlier: list[PolicyEntry] = field(default_factory=list)


class PartialStatePolicy:
    """Finds the entries for a state through one fact that each of them needs."""

    def __init__(self, facts: Facts, goals: list[Operator]) -> None:
        self._facts = facts
        self._keys = 0
        self._by_fact: dict[int, dict[PolicyEntry, None]] = defaultdict(dict)
        for goal in goals:
            self._by_fact[-1][PolicyEntry(goal, 0, None, 0, goal.excluded, goal.excluded)] = None

    def candidates(self, state: int) -> Iterator[PolicyEntry]:
        for key in (-1, *members(state & self._keys)):
            yield from self._by_fact[key]

    def best(self, state: int) -> PolicyEntry | None:
        matching = [entry for entry in self.candidates(state) if not state & entry.excluded]
        return min(matching, key=lambda entry: entry.distance, default=None)

    def add_plan(self, state: int, steps: list[Step]) -> PolicyEntry:
        """The plan must end in a state that has an entry. Gives the entry for its first state."""
        states = [state]
        for operator, outcome in steps:
            states.append(operator.apply(states[-1], outcome))
        entry = self.best(states.pop())
        assert entry
        for (operator, outcome), before in zip(reversed(steps), reversed(states), strict=True):
            kept = operator.outcomes[outcome].kept
            excluded = entry.excluded & kept | operator.excluded
            for forbidden in operator.forbidden:
                excluded |= self._avoiding(forbidden, before, excluded)
            regressed = entry.regressed & kept | operator.excluded
            entry.earlier.append(
                entry := PolicyEntry(operator, outcome, entry, entry.distance + 1, excluded, regressed)
            )
            key = self._key(operator)
            self._by_fact[key][entry] = None
            self._keys |= 1 << key if key >= 0 else 0
        return entry

    def discard(self, entry: PolicyEntry) -> list[PolicyEntry]:
        """Remove an entry and all that lead to it, and give them."""
        assert entry.next
        entry.next.earlier.remove(entry)
        discarded = [entry]
        for gone in discarded:
            del self._by_fact[self._key(gone.operator)][gone]
            discarded += gone.earlier
        return discarded

    def _key(self, operator: Operator) -> int:
        facts = self._facts
        return max(operator.needs, key=lambda fact: facts.sizes[facts.variable[fact]], default=-1)

    def _avoiding(self, forbidden: int, state: int, excluded: int) -> int:
        """What to exclude to stay out of `forbidden` as `state` does, if possible nothing new."""
        options = [self._facts.siblings(fact) & ~forbidden for fact in members(forbidden & state)]
        return next((option for option in options if not option & ~excluded), options[0])
