"""Operators that risk a dead end wherever they apply. Forbidding them all at once saves a search for each.

The test is the delete relaxation, projected onto the variables that an outcome fixes. It must only err towards
hope: other variables have whatever value is needed, every conditional effect takes place, and an operator is
kept if patience ends before the fixpoint.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from umop_algorithms.guided.circuit import TRUE, Reading
from umop_algorithms.guided.operators import Effect, Operator

_PATIENCE = 6


def doomed_operators(operators: list[Operator], goal: Operator) -> dict[Operator, int]:
    """Each with the dead end that it risks, which only those before it can leave."""
    if all(len(operator.effects) < 2 for operator in operators):
        return {}
    projection, doomed = _Projection(operators, goal), {}
    for number, operator in enumerate(operators):
        for effect in operator.effects if len(operator.effects) > 1 else ():
            if (dead_end := projection.dead_end_after(operator, effect)) is not None:
                projection.usable ^= 1 << number
                doomed[operator] = dead_end
                break
    return doomed


class _Projection:
    """Sets of operators are bit sets here."""

    def __init__(self, operators: list[Operator], goal: Operator) -> None:
        self._operators, self._goal, self._facts = operators, goal, goal.circuit.facts
        self._variable = variable = self._facts.variable
        self.usable = (1 << len(operators)) - 1
        self._in_goal = set(goal.circuit.variables_of(goal.needs))
        self._needing: dict[int, list[int]] = defaultdict(list)
        self._setting: dict[int, list[int]] = defaultdict(list)
        for number, operator in enumerate(operators):
            for fact in operator.needed_facts:
                self._needing[fact].append(number)
            for fact in operator.made:
                self._setting[variable[fact]].append(number)
        self._needers = cache(lambda fact: self._bits(self._needing[fact]))
        self._setters = cache(lambda variable: self._bits(self._setting[variable]))
        self._indifferent = cache(self._find_indifferent)

    def dead_end_after(self, operator: Operator, effect: Effect) -> int | None:
        variable, goal = self._variable, self._goal
        if not effect.facts or effect.guard != TRUE or effect.conditional:
            return None
        fixed = {variable[fact]: fact for fact in (*operator.needed_facts, *effect.facts)}
        if self._in_goal.isdisjoint(fixed):
            return None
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
                hoped_for = ~sum(map(self._facts.siblings, fixed.values())) | sum(1 << f for f in reached)
                return None if all(map(Reading(goal.circuit, hoped_for).holds, goal.needs)) else ~hoped_for
            untried ^= 1 << (number := candidates.bit_length() - 1)
            for fact in self._operators[number].made:
                if variable[fact] in fixed:
                    reached.add(fact)
                    possible[variable[fact]] |= self._needers(fact)
        return None

    def _find_indifferent(self, variable: int) -> int:
        facts = self._facts
        span = range(facts.first[variable], facts.first[variable] + facts.sizes[variable])
        return ~self._bits([number for fact in span for number in self._needing[fact]])

    def _bits(self, numbers: list[int]) -> int:
        packed = bytearray(max(numbers, default=0) // 8 + 1)
        for number in numbers:
            packed[number >> 3] |= 1 << (number & 7)
        return int.from_bytes(packed, "little")
