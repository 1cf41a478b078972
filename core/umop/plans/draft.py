"""What an algorithm hands back."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Literal, NamedTuple

from umop.model.agents import Joint
from umop.model.costs import Cost
from umop.model.guarantees import Promise
from umop.model.variables import State
from umop.plans.diagram import Diagram
from umop.plans.table import Layer

SMALL_PLAN_NODES = 150
"""A report spells out the rules of a plan up to this size."""


class Coverage(NamedTuple):
    initial_states: int
    covered: Mapping[Promise, int]
    """The covered initial states, by the guarantee that each has."""
    uncovered_example: State | None
    depth: int
    """The highest layer, counted from 1, that an initial state needs."""
    nodes: int

    def counts(self) -> dict[str, int]:
        return {"initial_states": self.initial_states, "covered_initial_states": sum(self.covered.values())}


class Frozen(NamedTuple):
    diagram: Diagram
    layers: tuple[Layer, ...]
    claimed: int
    fallback: int = 0
    cost: Cost | None = None


class Draft(ABC):
    """A plan in the making. Turning it into rules can cost more than the search, so that waits until needed."""

    algorithm: str | None = None
    """The algorithm that did the work, if it was not the one that was asked for."""
    inner_loop: Literal["compiled", "python"] | None = None
    """Which of the two ran, for an algorithm that has both."""
    gave_up = False
    """Set this if an initial state is left uncovered without proof that it must be."""
    sequence: list[Joint] | None = None
    """The actions from an initial state to the goal, in a deterministic problem."""

    cost: Cost | None = None
    """From any covered initial state: the most that a run costs or, for an optimistic plan, that a lucky one does."""
    steps: int | None = None
    """The same bound on a run's length, if that is not the number of layers."""

    @abstractmethod
    def coverage(self) -> Coverage: ...

    @abstractmethod
    def freeze(self) -> Frozen:
        """The rules, as plain data."""

    def find_sequence(self) -> list[Joint] | None:
        """The sequence from the one initial state, if the problem is deterministic."""
        return None


class Finished(Draft):
    """A draft as plain data, which holds no BDD manager and can go to another process."""

    def __init__(self, draft: Draft) -> None:
        self._coverage = coverage = draft.coverage()
        self.algorithm, self.inner_loop, self.gave_up = draft.algorithm, draft.inner_loop, draft.gave_up
        self.cost, self.steps = draft.cost, draft.steps
        self.frozen: Frozen | None = None
        if coverage.uncovered_example is None:
            is_open = draft.sequence is None and coverage.initial_states == 1
            self.sequence = draft.find_sequence() if is_open else draft.sequence

    def take_rules(self, draft: Draft, needed: bool) -> None:
        """Those of a small plan are always taken, for the report."""
        if needed or self._coverage.nodes <= SMALL_PLAN_NODES:
            self.frozen = draft.freeze()._replace(cost=self.cost)

    def coverage(self) -> Coverage:
        return self._coverage

    def freeze(self) -> Frozen:
        assert self.frozen, "the rules were not asked for"
        return self.frozen
