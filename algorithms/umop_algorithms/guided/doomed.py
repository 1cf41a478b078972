"""Operators that risk a dead end wherever they apply. Dropping them first spares a search for each."""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from umop_algorithms.guided.facts import Operator, World, members

_PATIENCE = 6


def without_doomed(world: World) -> list[Operator]:
    """Look only at the variables that an outcome fixes, and assume the best of all the others."""
    if all(len(operator.effects) < 2 for operator in world.operators):
        return world.operators
    projection = _Projection(world)
    for number, operator in enumerate(world.operators):
        if len(operator.effects) > 1 and any(
            projection.is_stuck(operator, effect) for effect in operator.effects
        ):
            projection.usable ^= 1 << number
    return [world.operators[number] for number in reversed(members(projection.usable))]


class _Projection:
    """Sets of operators are bit sets here."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._variable = variable = world.facts.variable
        self.usable = (1 << len(world.operators)) - 1
        self._in_goal = {variable[fact] for goal in world.goals for fact in goal.needs}
        self._needing: dict[int, list[int]] = defaultdict(list)
        self._setting: dict[int, list[int]] = defaultdict(list)
        for number, operator in enumerate(world.operators):
            for fact in operator.needs:
                self._needing[fact].append(number)
            for fact in operator.made:
                self._setting[variable[fact]].append(number)
        self._needers = cache(lambda fact: self._bits(self._needing[fact]))
        self._setters = cache(lambda variable: self._bits(self._setting[variable]))
        self._indifferent = cache(self._find_indifferent)

    def is_stuck(self, operator: Operator, effect: tuple[int, ...]) -> bool:
        variable, world = self._variable, self._world
        fixed = {variable[fact]: fact for fact in (*operator.needs, *effect)}
        if not effect or (world.goals and self._in_goal.isdisjoint(fixed)):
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
                    for goal in world.goals
                )
            untried ^= 1 << (number := candidates.bit_length() - 1)
            for fact in world.operators[number].made:
                if variable[fact] in fixed:
                    reached.add(fact)
                    possible[variable[fact]] |= self._needers(fact)
        return False

    def _find_indifferent(self, variable: int) -> int:
        facts = self._world.facts
        span = range(facts.first[variable], facts.first[variable] + facts.sizes[variable])
        return ~self._bits([number for fact in span for number in self._needing[fact]])

    def _bits(self, numbers: list[int]) -> int:
        packed = bytearray(max(numbers, default=0) // 8 + 1)
        for number in numbers:
            packed[number >> 3] |= 1 << (number & 7)
        return int.from_bytes(packed, "little")
