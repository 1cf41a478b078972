"""Weak plans, regressed into rules over partial states."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from umop_algorithms.guided.facts import Facts, Operator, members
from umop_algorithms.guided.lookahead import Step


@dataclass(eq=False, slots=True)
class Rule:
    """In a state that meets `excluded`, this outcome of the operator leads to a state of the `next` rule."""

    operator: Operator
    outcome: int
    next: Rule | None
    """None for a case of the goal."""
    distance: int
    excluded: int
    unguarded: int
    """`excluded` without what only keeps the operators' guards."""
    earlier: list[Rule] = field(default_factory=list)


class Library:
    """Finds the rules for a state through one fact that each of them needs."""

    def __init__(self, facts: Facts, goals: list[Operator]) -> None:
        self._facts = facts
        self._keys = 0
        self._shelves: dict[int, dict[Rule, None]] = defaultdict(dict)
        for goal in goals:
            self._shelves[-1][Rule(goal, 0, None, 0, goal.excluded, goal.excluded)] = None

    def candidates(self, state: int) -> Iterator[Rule]:
        for key in (-1, *members(state & self._keys)):
            yield from self._shelves[key]

    def best(self, state: int) -> Rule | None:
        matching = [rule for rule in self.candidates(state) if not state & rule.excluded]
        return min(matching, key=lambda rule: rule.distance, default=None)

    def add_plan(self, state: int, steps: list[Step]) -> Rule:
        """The plan must end in a state that has a rule. Gives the rule for its first state."""
        states = [state]
        for operator, outcome in steps:
            states.append(operator.apply(states[-1], outcome))
        rule = self.best(states.pop())
        assert rule
        for (operator, outcome), before in zip(reversed(steps), reversed(states), strict=True):
            kept = operator.outcomes[outcome].kept
            excluded = rule.excluded & kept | operator.excluded
            for guard in operator.guards:
                excluded |= self._witness(guard, before, excluded)
            unguarded = rule.unguarded & kept | operator.excluded
            rule.earlier.append(rule := Rule(operator, outcome, rule, rule.distance + 1, excluded, unguarded))
            key = self._key(operator)
            self._shelves[key][rule] = None
            self._keys |= 1 << key if key >= 0 else 0
        return rule

    def discard(self, rule: Rule) -> list[Rule]:
        """Remove a rule and all that lead to it, and give them."""
        assert rule.next
        rule.next.earlier.remove(rule)
        discarded = [rule]
        for gone in discarded:
            del self._shelves[self._key(gone.operator)][gone]
            discarded += gone.earlier
        return discarded

    def _key(self, operator: Operator) -> int:
        facts = self._facts
        return max(operator.needs, key=lambda fact: facts.sizes[facts.variable[fact]], default=-1)

    def _witness(self, guard: int, state: int, excluded: int) -> int:
        """What to exclude so that the guard is met as it is in `state`, if possible nothing new."""
        options = [self._facts.siblings(fact) & ~guard for fact in members(guard & state)]
        return next((option for option in options if not option & ~excluded), options[0])
