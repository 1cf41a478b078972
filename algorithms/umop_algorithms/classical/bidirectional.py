"""Symbolic uniform-cost search from both ends.

Torralba, Alcázar, Kissmann and Edelkamp, 2017, "Efficient Symbolic Search for Cost-Optimal Planning".
All that one side generates is held against all that the other has. So a path that has not been seen leaves the closed
states of both sides, and costs at least the two least open prices and one more step.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from math import inf
from time import process_time

import umop

Parts = Mapping[int, umop.TransitionSystem]
"""For each price, the system with the actions that have it."""
Prune = Callable[[umop.SymbolicSet], umop.SymbolicSet]
"""May take out states that cannot be reached."""


def cheapest_path(
    parts: Parts,
    start: umop.SymbolicSet,
    goal: umop.SymbolicSet,
    prune_backward: Prune = lambda states: states,
) -> list[umop.State]:
    """The states of one, the start first; or none. It keeps `always`."""
    forward, backward = (
        _Side(parts, start, True, lambda states: states),
        _Side(parts, goal, False, prune_backward),
    )
    best, meeting = (0 if start & goal else inf), start & goal
    while forward.frontier and backward.frontier and forward.price + backward.price + min(parts) < best:
        side, other = (forward, backward) if forward.effort <= backward.effort else (backward, forward)
        for price, states in side.expand():
            if (found := other.cheapest_among(states)) and price + found[0] < best:
                best, meeting = price + found[0], found[1]
    if not meeting:
        return []
    middle = forward.system.pick(meeting)
    return [*reversed(forward.way_back(middle)), *backward.way_back(middle)[1:]]


class _Side:
    def __init__(self, parts: Parts, start: umop.SymbolicSet, is_forward: bool, prune: Prune) -> None:
        self.system = next(iter(parts.values()))
        self._parts = parts
        self._is_forward = is_forward
        self._prune = prune
        self._layers: list[tuple[int, umop.SymbolicSet]] = []
        self._open: dict[int, umop.SymbolicSet] = {}
        self._closed = self.system.empty
        self.price, self.frontier = 0, self.system.keeping_always(start)
        """The cheapest open states."""
        self.effort = 0.0
        """The seconds that it has taken, and is likely to take for its next step."""
        self._seconds = 0.0

    def expand(self) -> Iterator[tuple[int, umop.SymbolicSet]]:
        """Close the frontier, and give the states that it leads to, by price."""
        started, nodes, states = process_time(), self.frontier.nodes, self._prune(self.frontier)
        self._layers.append((self.price, states))
        self._closed |= states
        for step, part in self._parts.items():
            if new := self.system.keeping_always(self._step(part, states, self._is_forward) - self._closed):
                self._open[self.price + step] = self._open.get(self.price + step, self.system.empty) | new
                yield self.price + step, new
        self.frontier = self.system.empty
        while self._open and not self.frontier:
            self.price = min(self._open)
            self.frontier = self._open.pop(self.price) - self._closed
        self._seconds += (seconds := process_time() - started)
        self.effort = self._seconds + 4 * seconds * min(self.frontier.nodes / nodes, 10)

    def cheapest_among(self, states: umop.SymbolicSet) -> tuple[int, umop.SymbolicSet] | None:
        closed = self._layers if states & self._closed else []
        for price, layer in (
            *closed,
            (self.price, self.frontier),
            *sorted(self._open.items(), key=lambda o: o[0]),
        ):
            if both := states & layer:
                return price, both
        return None

    def way_back(self, state: umop.State) -> list[umop.State]:
        """To where this side started. Each state comes from an earlier layer, so free steps make no loop."""
        way, here = [state], self.system.singleton(state)
        price, _ = self.cheapest_among(here) or (0, None)
        position = next((n for n, (_, layer) in enumerate(self._layers) if layer & here), len(self._layers))
        while position:
            before = {
                price - step: self._step(part, here, not self._is_forward)
                for step, part in self._parts.items()
            }
            position, price, sources = next(
                (n, own, sources)
                for n, (own, layer) in enumerate(self._layers[:position])
                if own in before and (sources := before[own] & layer)
            )
            way.append(self.system.pick(sources))
            here = self.system.singleton(way[-1])
        return way

    def _step(self, part: umop.TransitionSystem, states: umop.SymbolicSet, forward: bool) -> umop.SymbolicSet:
        return part.image(states) if forward else part.weak_preimage(states)
