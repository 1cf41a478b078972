"""One run of a plan."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice
from random import Random
from typing import Any

from umop.base.recursion import deep_recursion
from umop.explicit.stepper import Stepper
from umop.model.agents import Joint
from umop.model.guarantees import Guarantee
from umop.model.variables import State
from umop.plans.table import Layer, PlanTable
from umop.view import View


class Controller:
    """Keeps the plan's memory. Each state that it is given must be the one after the last, until `reset`.

    A state that cannot be read raises `InputError`, and does not count.
    """

    def __init__(self, table: PlanTable, view: View, stepper: Stepper) -> None:
        self._table = table
        self._view = view
        self._stepper = stepper
        self._state: State | None = None

    def reset(self) -> None:
        """Start a new run."""
        self._state = None

    def step(self, state: Any, rng: Random | None = None) -> dict[str, str] | None:
        """A joint action for this state, or None in a goal or uncovered state."""
        return next(self.iter_actions(state, rng), None)

    def actions(self, state: Any, limit: int = 20, rng: Random | None = None) -> list[dict[str, str]]:
        """Like `step`, with up to `limit` joint actions to choose from."""
        return list(islice(self.iter_actions(state, rng), limit))

    @deep_recursion()
    def iter_actions(self, state: Any, rng: Random | None = None) -> Iterator[dict[str, str]]:
        return map(self._view.action_data, self.joint_actions(self._view.read_state(state), rng))

    @deep_recursion()
    def joint_actions(self, state: State, rng: Random | None = None) -> Iterator[Joint]:
        """Like `iter_actions`, in the codes that a Stepper uses."""
        table = self._table
        self._state = state = state + self.memory
        if not self._has_turn(state):
            return iter(())
        layer = table.layer_of(state)
        choices = table.choices(state, layer)
        if not table.promise.draws or layer is None:
            return iter(choices)
        drawn = choices.draw(rng or Random())
        return chain([drawn], (joint for joint in choices if joint != drawn))

    @property
    def memory(self) -> tuple[int, ...]:
        """All that it knows of the run so far. Two runs with equal memories go on alike."""
        return self._table.recall.blank if self._state is None else self._table.recall.after(self._state)

    @property
    @deep_recursion()
    def at_goal(self) -> bool:
        """Whether the last state was a goal."""
        return self._state is not None and self._stepper.is_goal(self._state)

    @property
    @deep_recursion()
    def is_safe(self) -> bool:
        """Whether the last state kept `always`."""
        return self._state is None or self._table.recall.interpreter.is_safe(self._state)

    @property
    def guarantee(self) -> Guarantee | None:
        """What the plan promises from the last state, or None where it has no rule."""
        return layer.promise.name if (layer := self._layer()) else None

    @property
    def distance(self) -> int | None:
        """The steps from the last state to the goal or the next `repeatedly` if all goes well."""
        return layer.distance if (layer := self._layer()) else 0 if self.at_goal else None

    @deep_recursion()
    def _layer(self) -> Layer | None:
        if self._state is None or not self._has_turn(self._state):
            return None
        layer = self._table.layer_of(self._state)
        return None if layer is None else self._table.layers[layer]

    def _has_turn(self, state: State) -> bool:
        return not self._stepper.is_goal(state) and self._table.recall.interpreter.is_in_play(state)
