"""Finding the first of many layers that holds a state."""

from __future__ import annotations

from dataclasses import dataclass, field

from umop.model.variables import State
from umop.plans.diagram import Diagram

_SCANNED = 32
_MAX_REMEMBERED = 1_000_000


@dataclass(slots=True)
class _Fork:
    candidates: list[tuple[int, int]]
    """Each layer that may still hold the state, with the node that it has come down to."""
    level: int
    branches: dict[int, _Fork] = field(default_factory=dict)


class LayerFinder:
    """Descends all the layers together, and remembers the forks, until few enough are left to try in turn."""

    def __init__(self, diagram: Diagram, roots: list[tuple[int, int]]) -> None:
        self._diagram = diagram
        self._remembered = 0
        self._root = self._fork(roots)

    def find(self, state: State) -> int | None:
        diagram, fork = self._diagram, self._root
        while len(fork.candidates) > _SCANNED and fork.level < len(diagram.bits):
            _, variable, position = diagram.bits[fork.level]
            bit = state[variable] >> position & 1
            if bit not in fork.branches:
                if self._remembered > _MAX_REMEMBERED:
                    break
                level, child = diagram.level, diagram.high if bit else diagram.low
                moved = [
                    (n, child[node] if level[node] == fork.level else node) for n, node in fork.candidates
                ]
                fork.branches[bit] = self._fork(moved)
            fork = fork.branches[bit]
        return next((layer for layer, node in fork.candidates if diagram.descend(node, state)), None)

    def _fork(self, candidates: list[tuple[int, int]]) -> _Fork:
        alive = [candidate for candidate in candidates if candidate[1]]
        self._remembered += len(alive)
        return _Fork(alive, min([self._diagram.level[node] for _, node in alive], default=0))
