"""What can happen under a plan, explored breadth first as far as a budget allows."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice
from time import monotonic
from typing import Literal

from umop.model.agents import Joint
from umop.model.variables import State
from umop.plans.table import PlanTable
from umop.view import View

MAX_ACTIONS = 32
"""Joint actions followed from one state."""
MAX_OUTCOMES = 128
"""Environment actions tried, and successors kept, for one joint action."""
MAX_WORK = 10_000
"""Environment actions tried and successors found, in all."""
MAX_SECONDS = 10
"""For the problems in which one transition is costly."""


@dataclass
class Vertex:
    state: State
    kind: Literal["goal", "covered", "lost", "uncovered", "unsafe"]
    """Where the plan is `lost` for a way to the goal, its actions only keep `always`. An `unsafe` state breaks it."""
    layer: int | None = None
    moves: dict[Joint, dict[int, Joint]] = field(default_factory=dict)
    """For each joint action, its successors by number, each with one environment action that leads there."""
    cut: bool = False
    """Whether some of its actions or outcomes are left out."""


class Graph:
    """The first `initial` vertices are initial states, and the others are reached from them."""

    def __init__(self, view: View, table: PlanTable, max_states: int) -> None:
        self._table = table
        self._interpreter = table.recall.interpreter
        self._world = view.stepper()
        self._max_states = max_states
        self._numbers: dict[State, int] = {}
        self._work = 0
        self._deadline = monotonic() + MAX_SECONDS
        self.vertices: list[Vertex] = []
        # If the initial states do not all fit, take few enough to leave room for what follows them.
        starts = list(islice(self._world.initial_states(), max_states + 1))
        self.initial = len(starts) if len(starts) <= max_states else max(1, max_states // 4)
        self._explore(starts[: self.initial])
        self.cuts = self._cuts(starts_left_out=self.initial < len(starts))

    def _explore(self, states: Iterable[State]) -> None:
        """Add `states` and what follows from them."""
        position = 0
        for state in states:
            self._number(state)
        while position < len(self.vertices):
            self._expand(self.vertices[position])
            position += 1

    def _cuts(self, starts_left_out: bool) -> list[str]:
        cuts = [f"Only the first {self.initial:,} initial states are included."] if starts_left_out else []
        if unfinished := sum(vertex.cut for vertex in self.vertices):
            cuts.append(
                f"Actions or outcomes are left out in {unfinished:,} of these {len(self.vertices):,} states."
            )
        return cuts

    def _number(self, state: State) -> int | None:
        """None if the state is new and the graph is full."""
        if state not in self._numbers and len(self.vertices) < self._max_states:
            self._numbers[state] = len(self.vertices)
            self.vertices.append(self._vertex(state))
        return self._numbers.get(state)

    def _vertex(self, state: State) -> Vertex:
        if self._world.is_goal(state):
            return Vertex(state, "goal")
        if not self._interpreter.is_in_play(state):
            return Vertex(state, "uncovered" if self._interpreter.is_safe(state) else "unsafe")
        if (layer := self._table.layer_of(state)) is not None:
            return Vertex(state, "covered", layer)
        has_fallback = next(iter(self._table.choices(state, None)), None) is not None
        return Vertex(state, "lost" if has_fallback else "uncovered")

    def _expand(self, vertex: Vertex) -> None:
        if vertex.kind not in ("covered", "lost"):
            return
        for count, joint in enumerate(self._table.choices(vertex.state, vertex.layer)):
            if count == MAX_ACTIONS or self._work >= MAX_WORK or monotonic() > self._deadline:
                vertex.cut = True
                return
            vertex.cut |= not self._follow(vertex, joint)

    def _follow(self, vertex: Vertex, joint: Joint) -> bool:
        """Record the outcomes of `joint`, and tell whether they all fitted."""
        found = vertex.moves[joint] = {}
        for tried, environment in enumerate(self._world.environment_choices(vertex.state)):
            self._work += 1
            if tried == MAX_OUTCOMES:
                return False
            for successor in self._world.outcomes(vertex.state, joint, environment):
                self._work += 1
                number = self._number(successor) if len(found) < MAX_OUTCOMES else None
                if number is None:
                    return False
                found.setdefault(number, environment)
        return True
