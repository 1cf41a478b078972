"""A PDDL task as written, with its names checked."""

from __future__ import annotations

from typing import Literal, NamedTuple

from umop import Notice, Place

Atom = tuple[str, ...]
"""A predicate, then its arguments. Those that start with `?` are variables."""
Parameters = dict[str, tuple[str, ...]]
"""Each variable's type, or the types of its `either`."""


class Node(NamedTuple):
    """A condition with negation on atoms only, or an effect. Equality is an atom of the predicate `=`.

    The parts of `when` are its condition and its effect.
    """

    kind: Literal["true", "false", "and", "or", "exists", "forall", "when", "oneof"]
    atom: Atom = ()
    """For `true` and `false`: the atom that has, or gets, that value."""
    parts: tuple[Node, ...] = ()
    variables: Parameters = {}  # noqa: RUF012


class Schema(NamedTuple):
    name: str
    parameters: Parameters
    precondition: Node
    effect: Node
    place: Place
    twin: int
    """How many earlier actions have the same name and number of parameters."""

    def ground_name(self, arguments: tuple[str, ...]) -> str:
        name = show((self.name, *arguments))
        return f"{name} {self.twin + 1}" if self.twin else name


class LiftedTask(NamedTuple):
    predicates: dict[str, int]
    members: dict[str, list[str]]
    """The objects of each type and of its subtypes."""
    schemas: list[Schema]
    init: dict[Atom, None]
    goal: Node
    warnings: list[Notice]

    def objects_of(self, types: tuple[str, ...]) -> list[str]:
        if len(types) == 1:
            return self.members[types[0]]
        return list(dict.fromkeys(name for kind in types for name in self.members[kind]))


def show(atom: Atom) -> str:
    return f"({' '.join(atom)})"


def conjoined(node: Node) -> list[Node]:
    """The parts of a nest of `and`s."""
    return [leaf for part in node.parts for leaf in conjoined(part)] if node.kind == "and" else [node]


def effect_literals(effect: Node) -> list[Node]:
    if effect.atom:
        return [effect]
    return [leaf for part in effect.parts[effect.kind == "when" :] for leaf in effect_literals(part)]
