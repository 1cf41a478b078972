"""The paper's 7-tuple: variables, agents and their actions, initial and goal conditions."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from umop.errors import Notice
from umop.formula import TRUE, Formula
from umop.source import Place, Source

Value = bool | int | str
State = tuple[int, ...]
"""The code of each variable's value, in the order of `Problem.variables`."""
Joint = tuple[int, ...]
"""The index of each agent's action, in the order of the agents."""


def width(size: int) -> int:
    """The bits that it takes to tell `size` codes apart."""
    return (size - 1).bit_length()


@dataclass(frozen=True, slots=True)
class Variable:
    """A finite-domain variable. Its values have the codes 0 to `size` - 1."""

    name: str
    kind: Literal["bool", "nat", "enum"]
    size: int
    names: tuple[str, ...] = ()
    place: Place | None = field(default=None, compare=False, repr=False)

    @classmethod
    def boolean(cls, name: str, place: Place | None = None) -> Variable:
        return cls(name, "bool", 2, (), place)

    @classmethod
    def nat(cls, name: str, size: int, place: Place | None = None) -> Variable:
        return cls(name, "nat", size, (), place)

    @classmethod
    def enum(cls, name: str, values: Iterable[str], place: Place | None = None) -> Variable:
        names = tuple(values)
        return cls(name, "enum", len(names), names, place)

    def value(self, code: int) -> Value:
        """The value that has this code."""
        if self.kind == "enum":
            return self.names[code]
        return bool(code) if self.kind == "bool" else code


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


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem:
    """A planning problem. Making one checks it, and raises `InputError` at the first mistake."""

    variables: tuple[Variable, ...]
    system: tuple[Agent, ...]
    environment: tuple[Agent, ...] = ()
    initially: Formula
    goal: Formula
    invariants: tuple[Formula, ...] = ()
    """Conditions that hold initially and that no action can break. They only speed the search up."""
    language: str | None = None
    """The front end that read `sources`, and that shows states and actions."""
    sources: tuple[Source, ...] = ()
    warnings: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        from umop.model.validation import validate

        for name in ("variables", "system", "environment", "invariants", "sources", "warnings"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        validate(self)

    @property
    def agents(self) -> tuple[Agent, ...]:
        """The system agents, then the environment agents."""
        return self.system + self.environment

    @cached_property
    def index(self) -> Mapping[str, int]:
        """Each variable's position in `variables`, and so in a state."""
        return {variable.name: position for position, variable in enumerate(self.variables)}

    def __repr__(self) -> str:
        return (
            f"<Problem: {len(self.variables)} variables, {len(self.system)} system "
            f"and {len(self.environment)} environment agents>"
        )
