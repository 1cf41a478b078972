"""Sets of rules, by what their joint actions cost."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush

from umop.model.costs import Prices
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem


class RuleQueue:
    """Dijkstra's queue, over sets of rules. The work depends on how many prices occur, not on their size."""

    def __init__(self, system: TransitionSystem, prices: Prices) -> None:
        self._system = system
        self._agents = [_PriceTree(_by_price(system, agent, own)) for agent, own in enumerate(prices.of)]
        self._seen = system.empty
        self._waiting: dict[int, SymbolicSet] = {}
        self._order: list[int] = []

    def push(self, rules: SymbolicSet, price_after: int) -> None:
        """Queue those of the rules that are new, each at its own price and so much more."""
        split = {price_after: rules - self._seen}
        self._seen |= rules
        for agent in self._agents:
            before, split = split, defaultdict(lambda: self._system.empty)
            for so_far, part in before.items():
                for price, own in agent.split(part):
                    split[so_far + price] |= own
        for price, part in split.items():
            if price not in self._waiting:
                heappush(self._order, price)
            self._waiting[price] = self._waiting.get(price, self._system.empty) | part

    def pop(self) -> tuple[int, SymbolicSet] | None:
        """The cheapest that wait, with their price."""
        return (price := heappop(self._order), self._waiting.pop(price)) if self._order else None


class _PriceTree:
    """One agent's actions, halved by price, so that a few rules are soon told apart."""

    def __init__(self, classes: list[tuple[int, SymbolicSet]]) -> None:
        self._price = classes[0][0]
        half = len(classes) // 2
        self._halves = [_PriceTree(classes[:half]), _PriceTree(classes[half:])] if half else []
        self.actions: SymbolicSet = (
            self._halves[0].actions | self._halves[1].actions if half else classes[0][1]
        )

    def split(self, rules: SymbolicSet) -> Iterator[tuple[int, SymbolicSet]]:
        if (rules := rules & self.actions) and not self._halves:
            yield self._price, rules
        for half in self._halves if rules else ():
            yield from half.split(rules)


def _by_price(system: TransitionSystem, agent: int, prices: list[int]) -> list[tuple[int, SymbolicSet]]:
    classes: dict[int, SymbolicSet] = defaultdict(lambda: system.empty)
    for action, price in enumerate(prices):
        classes[price] |= system.taking(agent, action)
    return sorted(classes.items(), key=lambda pair: pair[0])
