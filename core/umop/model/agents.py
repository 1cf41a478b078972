"""Agents and their actions."""

from __future__ import annotations

from typing import NamedTuple

from umop.base.source import Place
from umop.model.formula import TRUE, Formula

Joint = tuple[int, ...]
"""The index of each agent's action, in the order of the agents."""


class Action(NamedTuple):
    """An action owns the variables it `constrains` for one step: `effect` relates their next values."""

    name: str
    constrains: tuple[str, ...] = ()
    precondition: Formula = TRUE
    effect: Formula = TRUE
    place: Place | None = None
    constrains_places: tuple[Place, ...] = ()

    def place_of(self, variable: str) -> Place | None:
        """Where `constrains` lists `variable`, or failing that, where the action is."""
        return dict(zip(self.constrains, self.constrains_places, strict=False)).get(variable, self.place)


class Agent(NamedTuple):
    """Takes exactly one of its actions at every step."""

    name: str
    actions: tuple[Action, ...]
    place: Place | None = None
