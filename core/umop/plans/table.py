"""What a plan holds, and how to look a state up in it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from umop.base.lazy import lazy
from umop.model.costs import Cost
from umop.model.guarantees import Promise
from umop.model.memory import Memory
from umop.model.problem import Problem
from umop.model.variables import State
from umop.plans.certificate import Certificate
from umop.plans.diagram import Choices, Diagram
from umop.plans.finder import LayerFinder
from umop.plans.recall import Recall
from umop.symbolic.settings import Cover


class Layer(NamedTuple):
    states: int
    """The root of the states that it has rules for."""
    rules: int
    promise: Promise
    distance: int
    """The steps to the goal if all goes well, at most. It never falls from one layer to the next."""
    pursues: int = 0
    """The number of the `repeatedly` that it leads to. Those of one come together, with their own distances."""


@dataclass(frozen=True, eq=False)
class PlanTable:
    """Layers of rules, nearest the goal first. In a state, the first layer that has a rule applies."""

    problem: Problem
    algorithm: str
    promise: Promise
    cover: Cover
    complete: bool
    """Whether it claims to cover every initial state."""
    diagram: Diagram
    layers: tuple[Layer, ...]
    claimed: int
    """The root of the states that it claims to cover, besides the initial states if it is complete."""
    fallback: int = 0
    """The root of the rules for states that no layer holds. They promise nothing but to keep `always`."""
    cost: Cost | None = None
    """A bound on what a run from a covered initial state costs: any run, or for an optimistic plan a lucky one."""
    unsolvable: bool = False
    """Whether it claims that no plan covers every initial state."""
    certificate: Certificate | None = None

    @property
    def words(self) -> str:
        """What it does from every covered state, going on from "the plan"."""
        return self.problem.objective.words(self.promise)

    @lazy
    def memory(self) -> Memory:
        return Memory(self.problem)

    @lazy
    def recall(self) -> Recall:
        return Recall(self.memory)

    def layer_of(self, state: State) -> int | None:
        """Here and in `choices`, a state ends with the memory."""
        finder = self._finders.get(self.recall.pursued(state))
        return finder.find(state) if finder else None

    @lazy
    def _finders(self) -> dict[int, LayerFinder]:
        roots = defaultdict(list)
        for number, layer in enumerate(self.layers):
            roots[layer.pursues].append((number, layer.states))
        return {target: LayerFinder(self.diagram, own) for target, own in roots.items()}

    def choices(self, state: State, layer: int | None) -> Choices:
        rules = self.fallback if layer is None else self.layers[layer].rules
        return Choices(self.diagram, rules, state, len(self.problem.system))
