"""Operators that risk a dead end wherever they apply. Dropping them first saves a search for each.

The test is the delete relaxation, projected onto the variables that an outcome fixes. It must only err towards
hope: other variables have whatever value is needed, any one case of the goal will do, and an operator is kept
if patience ends before the fixpoint.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from umop_algorithms.guided.determinisation import Determinisation
from umop_algorithms.guided.facts import Operator, members

_PATIENCE = 6


def without_doomed(determinised: Determinisation) -> list[Operator]:
    if all(len(operator.effects) < 2 for operator in determinised.operators):
        return determinised.operators
    projection = _Projection(determinised)
    for number, operator in enumerate(determinised.operators):
        if len(operator.effects) > 1 and any(
            projection.is_stuck(operator, effect) for effect in operator.effects
        ):
            projection.usable ^= 1 << number
    return [determinised.operators[number] for number in reversed(members(projection.usable))]


class _Projection:
    """Sets of operators are bit sets here."""

    def __init__(self, determinised: Determinisation) -> None:
        self._determinised = determinised
        self._variable = variable = determinised.facts.variable
        self.usable = (1 << len(determinised.operators)) - 1
        self._in_goal = {variable[fact] for goal in determinised.goals for fact in goal.needs}
        self._needing: dict[int, list[int]] = defaultdict(list)
        self._setting: dict[int, list[int]] = defaultdict(list)
        for number, operator in enumerate(determinised.operators):
            for fact in operator.needs:
                self._needing[fact].append(number)
            for fact in operator.made:
                self._setting[variable[fact]].append(number)
        self._needers = cache(lambda fact: self._bits(self._needing[fact]))
        self._setters = cache(lambda variable: self._bits(self._setting[variable]))
        self._indifferent = cache(self._find_indifferent)

    def is_stuck(self, operator: Operator, effect: tuple[int, ...]) -> bool:
        variable, determinised = self._variable, self._determinised
        fixed = {variable[fact]: fact for fact in (*operator.needs, *effect)}
        if not effect or (determinised.goals and self._in_goal.isdisjoint(fixed)):
            return False
        reached = set(fixed.values())
        possible = {v: self._indifferent(v) | self._needers(fact) for v, fact in fixed.items()}
        untried = 0
        for v in fixed:
            untried |= self._setters(v)
        for _ in range(_PATIENCE):
            candidates = untried & self.usable
            for operators in possible.values():
                candidates &= operators
            if not candidates:
                return not any(
                    all(fact in reached or variable[fact] not in fixed for fact in goal.needs)
                    for goal in determinised.goals
                )
            untried ^= 1 << (number := candidates.bit_length() - 1)
            for fact in determinised.operators[number].made:
                if variable[fact] in fixed:
                    reached.add(fact)
                    possible[variable[fact]] |= self._needers(fact)
        return False

    def _find_indifferent(self, variable: int) -> int:
        facts = self._determinised.facts
        span = range(facts.first[variable], facts.first[variable] + facts.sizes[variable])
        return ~self._bits([number for fact in span for number in self._needing[fact]])

    def _bits(self, numbers: list[int]) -> int:
        packed = bytearray(max(numbers, default=0) // 8 + 1)
        for number in numbers:
            packed[number >> 3] |= 1 << (number & 7)
        return int.from_bytes(packed, "little")
