"""What an algorithm hands back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from umop.guarantees import Guarantee
from umop.model.problem import Joint, State
from umop.plans.diagram import Diagram
from umop.plans.table import Layer

SMALL_PLAN_NODES = 150
"""A report spells out the rules of a plan up to this size."""


@dataclass(frozen=True)
class Summary:
    initial_states: int
    covered: Mapping[Guarantee, int]
    """The covered initial states, by the guarantee that each has."""
    uncovered_example: State | None
    depth: int
    """The highest layer, counted from 1, that an initial state needs."""
    nodes: int

    def coverage(self) -> dict[str, int]:
        return {"initial_states": self.initial_states, "covered_initial_states": sum(self.covered.values())}


class Frozen(NamedTuple):
    diagram: Diagram
    layers: tuple[Layer, ...]
    claimed: int


class Draft(ABC):
    """A plan in the making. Turning it into rules can cost more than the search, so that waits until needed."""

    algorithm: str | None = None
    """The algorithm that did the work, if it was not the one that was asked for."""
    gave_up = False
    """Set this if an initial state is left uncovered without proof that it must be."""
    sequence: list[Joint] | None = None
    """The actions from an initial state to the goal, in a deterministic problem."""

    @abstractmethod
    def _summary(self) -> Summary: ...

    @abstractmethod
    def _freeze(self) -> Frozen: ...

    def _sequence(self, summary: Summary) -> list[Joint] | None:
        if summary.uncovered_example is not None:
            return None
        return (
            self._find_sequence() if self.sequence is None and summary.initial_states == 1 else self.sequence
        )

    def _find_sequence(self) -> list[Joint] | None:
        """The sequence from the one initial state, if the problem is deterministic."""
        return None
