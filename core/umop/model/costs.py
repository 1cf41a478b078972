"""What actions cost."""

from __future__ import annotations

from math import gcd, lcm
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from umop.model.agents import Joint
from umop.model.problem import Problem

if TYPE_CHECKING:
    from fractions import Fraction

Cost: TypeAlias = "int | Fraction"


class Prices(NamedTuple):
    """Costs as the smallest whole numbers that keep their proportions."""

    of: list[list[int]]
    """For each system agent and each of its actions. A joint action costs the sum."""
    unit: Fraction

    def of_joint(self, joint: Joint) -> int:
        return sum([own[action] for own, action in zip(self.of, joint, strict=True)])

    def cost(self, price: int) -> Cost:
        return exactly(price * self.unit)


def prices_of(problem: Problem) -> Prices:
    from fractions import Fraction

    costs = problem.costs
    scale = lcm(*{cost.denominator for cost in costs.values()})
    divisor = gcd(*{int(cost * scale) for cost in costs.values()}) or 1
    whole = [
        [int(costs.get((agent.name, action.name), 0) * scale) // divisor for action in agent.actions]
        for agent in problem.system
    ]
    return Prices(whole, Fraction(divisor, scale))


def exactly(cost: Cost) -> Cost:
    return int(cost) if cost.denominator == 1 else cost


def as_number(cost: Cost) -> int | float:
    """For JSON, and for people: the nearest float, unless it is whole."""
    return int(cost) if cost.denominator == 1 else float(cost)
