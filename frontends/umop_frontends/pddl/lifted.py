"""A PDDL task as written, with its names checked."""

from __future__ import annotations

from fractions import Fraction
from itertools import product
from typing import Literal, NamedTuple

from umop import Notice, Place
from umop_frontends.pddl.amounts import Amount, Values

Atom = tuple[str, ...]
"""A predicate, then its arguments. Those that start with `?` are variables."""
Parameters = dict[str, tuple[str, ...]]
"""Each variable's type, or the types of its `either`."""
Binding = dict[str, str]
Kind = Literal["true", "false", "and", "or", "exists", "forall", "when", "oneof", "increase", "valued"]


class Lifted(NamedTuple):
    """A condition with negation on atoms only, or an effect. Equality is an atom of the predicate `=`.

    The parts of `when` are its condition and its effect. The effect `increase` adds its amount to the
    action's cost, and the condition `valued` holds if its amount has a value.
    """

    kind: Kind
    atom: Atom = ()
    """For `true` and `false`: the atom that has, or gets, that value."""
    parts: tuple[Lifted, ...] = ()
    variables: Parameters = {}  # noqa: RUF012
    idle: frozenset[str] = frozenset()
    """The `variables` for which one object does as well as all."""
    amount: Amount | None = None
    chances: tuple[Fraction, ...] = ()
    """For a `oneof` that was written with `probabilistic`: that of each part."""


class Schema(NamedTuple):
    name: str
    parameters: Parameters
    precondition: Lifted
    effect: Lifted
    place: Place
    twin: int
    """How many earlier actions have the same name and number of parameters."""

    def ground_name(self, arguments: tuple[str, ...]) -> str:
        name = show((self.name, *arguments))
        return f"{name} {self.twin + 1}" if self.twin else name


class Axiom(NamedTuple):
    """A rule for a derived predicate, whose arguments are the `parameters`."""

    parameters: Parameters
    body: Lifted
    place: Place


class Constraint(NamedTuple):
    """One for each binding of the `variables`."""

    kind: str
    variables: Parameters
    conditions: tuple[Lifted, ...]
    place: Place


class LiftedTask(NamedTuple):
    predicates: dict[str, int]
    members: dict[str, list[str]]
    """The objects of each type and of its subtypes."""
    schemas: list[Schema]
    init: dict[Atom, None]
    values: Values
    goal: Lifted
    goal_place: Place
    metric: str | None
    """The function that the metric minimises. Without one, the actions' costs only have to exist."""
    warnings: list[Notice]
    constraints: list[Constraint]
    axioms: dict[str, list[Axiom]]
    strata: dict[str, int]
    has_chances: bool

    def objects_of(self, types: tuple[str, ...]) -> list[str]:
        if len(types) == 1:
            return self.members[types[0]]
        return list(dict.fromkeys(name for kind in types for name in self.members[kind]))

    def ranges(self, quantifier: Lifted) -> list[list[str]]:
        """The objects to try for each variable."""
        return [
            self.objects_of(types)[:1] if variable in quantifier.idle else self.objects_of(types)
            for variable, types in quantifier.variables.items()
        ]

    def instances(self, node: Lifted, binding: Binding) -> list[tuple[Lifted, Binding]]:
        """The parts of a node, and for a quantifier its body under each binding."""
        if not node.variables:
            return [(part, binding) for part in node.parts]
        return [
            (node.parts[0], binding | dict(zip(node.variables, chosen, strict=True)))
            for chosen in product(*self.ranges(node))
        ]


def bound(atom: Atom, binding: Binding) -> Atom:
    return tuple([binding.get(term, term) for term in atom])


def show(atom: Atom) -> str:
    return f"({' '.join(atom)})"


def conjoined(node: Lifted) -> list[Lifted]:
    """The parts of a nest of `and`s."""
    return [leaf for part in node.parts for leaf in conjoined(part)] if node.kind == "and" else [node]


def effect_literals(effect: Lifted) -> list[Lifted]:
    if effect.atom:
        return [effect]
    return [leaf for part in effect.parts[effect.kind == "when" :] for leaf in effect_literals(part)]


def cost_condition(effect: Lifted) -> Lifted | None:
    """When every cost that the effect may incur has a value. None if that is always so."""
    if (amount := effect.amount) is not None:
        return Lifted("valued", amount=amount) if amount.function or amount.parts else None
    needs = [need for part in effect.parts[effect.kind == "when" :] if (need := cost_condition(part))]
    if not needs:
        return None
    if effect.kind == "when":
        return Lifted("or", parts=(_negated(effect.parts[0]), *needs))
    return effect._replace(kind="forall" if effect.kind == "forall" else "and", parts=tuple(needs))


_DUALS: dict[Kind, Kind] = {"true": "false", "and": "or", "exists": "forall"}
_DUALS |= {dual: kind for kind, dual in _DUALS.items()}


def _negated(condition: Lifted) -> Lifted:
    parts = tuple([_negated(part) for part in condition.parts])
    return condition._replace(kind=_DUALS[condition.kind], parts=parts)
