"""Conditions and effects with objects for their variables, and with static atoms settled."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from operator import itemgetter
from typing import Any, NamedTuple, TypeVar

from umop_frontends.pddl.amounts import Amount, functions_in, value_of
from umop_frontends.pddl.lifted import Atom, Lifted, LiftedTask, conjoined

Row = tuple[str, ...]
"""The objects of the variables in scope, then the names that the formula itself spells."""
Built = TypeVar("Built")


class Condition(NamedTuple):
    """Atoms by their numbers. Each of `disjunctions` needs one of its members to hold."""

    true: list[int]
    false: list[int]
    disjunctions: list[list[Condition]]


@dataclass(eq=False, slots=True)
class Effect:
    adds: list[int]
    deletes: list[int]
    whens: list[tuple[Condition, Effect]]
    oneofs: list[list[Effect]]
    cost: int | Fraction = 0


_NO_EFFECT = Effect([], [], [], [])


class Numbering(dict[Atom, int]):
    """Gives each atom a number when it is first looked up."""

    def __init__(self) -> None:
        self.atoms: list[Atom] = []

    def __missing__(self, atom: Atom) -> int:
        number = self[atom] = len(self.atoms)
        self.atoms.append(atom)
        return number


def picker(positions: list[int]) -> Callable[[tuple[Any, ...]], tuple[Any, ...]]:
    """`itemgetter`, giving a tuple for any number of positions."""
    if len(positions) > 1:
        return itemgetter(*positions)
    return itemgetter(slice(positions[0], positions[0] + 1) if positions else slice(0))


def terms_of(*nodes: Lifted) -> list[str]:
    """Every predicate, function, object and variable that the nodes spell."""
    terms: list[str] = []
    pending = list(reversed(nodes))
    while pending:
        node = pending.pop()
        terms += node.atom
        if node.amount is not None:
            terms += [term for function in functions_in(node.amount) for term in function]
        pending += reversed(node.parts)
    return list(dict.fromkeys(terms))


class Instantiator:
    """Turns a node into a function of a row, once, so that each ground copy costs only a few lookups.

    `columns` says what each position in a row holds. A later column hides an earlier one of the same name.
    These functions call each other directly: from Python 3.12, recursion through C has a low limit of its own.
    """

    def __init__(self, task: LiftedTask, fluent: Container[str], numbers: Numbering) -> None:
        self._task = task
        self._fluent = fluent
        self._numbers = numbers
        self._static = task.init.keys() | {("=", name, name) for name in task.members["object"]}

    def condition(self, node: Lifted, columns: list[str]) -> Callable[[Row], Condition | None]:
        """The function gives None where the condition can never hold."""
        parts, numbers, static = conjoined(node), self._numbers, self._static
        fixed = [
            (_atom(p, columns), p.kind == "true") for p in parts if p.atom and p.atom[0] not in self._fluent
        ]
        true, false = self._literals(parts, columns)
        others = [self._compound_condition(part, columns) for part in parts if not part.atom]

        def ground(row: Row) -> Condition | None:
            for atom, wanted in fixed:
                if (atom(row) in static) != wanted:
                    return None
            own = Condition(
                [numbers[a(row)] for a in true], [numbers[a(row)] for a in false] if false else [], []
            )
            return _conjunction([own, *[other(row) for other in others]]) if others else own

        return ground

    def effect(self, node: Lifted, columns: list[str]) -> Callable[[Row], Effect]:
        parts, numbers = conjoined(node), self._numbers
        adds, deletes = self._literals(parts, columns)
        has_costs = self._task.metric is not None
        others = [
            self._compound_effect(part, columns)
            for part in parts
            if part.parts or (has_costs and part.amount)
        ]
        if len(others) == 1 and not adds and not deletes:
            return others[0]

        def ground(row: Row) -> Effect:
            own = Effect(
                [numbers[atom(row)] for atom in adds], [numbers[atom(row)] for atom in deletes], [], []
            )
            return _together([own, *[other(row) for other in others]]) if others else own

        return ground

    def shared_effect(self, node: Lifted, columns: list[str]) -> Callable[[Row], Effect]:
        """Rows that agree on what the effect uses get the same one, so that later work is done once for them all."""
        used, ground = set(terms_of(node)), self.effect(node, columns)
        if all(column in used for column in columns if column.startswith("?")):
            return ground
        select, effects = (
            _select([column for column in columns if column in used], columns),
            dict[Row, Effect](),
        )

        def shared(row: Row) -> Effect:
            key = select(row)
            return effects.get(key) or effects.setdefault(key, ground(row))

        return shared

    def _literals(self, parts: list[Lifted], columns: list[str]) -> list[list[Callable[[Row], Atom]]]:
        return [
            [_atom(part, columns) for part in parts if part.kind == kind and part.atom[0] in self._fluent]
            for kind in ("true", "false")
        ]

    def _compound_condition(self, node: Lifted, columns: list[str]) -> Callable[[Row], Condition | None]:
        if (amount := node.amount) is not None:
            values = self._task.values
            return lambda row: (
                None
                if value_of(amount, dict(zip(columns, row, strict=True)), values) is None
                else Condition([], [], [])
            )
        if node.kind == "or":
            options = [self.condition(part, columns) for part in node.parts]
            return lambda row: _disjunction([option(row) for option in options])
        combine = _conjunction if node.kind == "forall" else _disjunction
        return self._quantified(node, columns, self.condition, combine)

    def _compound_effect(self, node: Lifted, columns: list[str]) -> Callable[[Row], Effect]:
        if node.amount is not None:
            return self._increase(node, node.amount, columns)
        if node.kind == "forall":
            return self._quantified(node, columns, self.effect, _together)
        if node.kind == "oneof":
            outcomes = [self.effect(part, columns) for part in node.parts]
            return lambda row: Effect([], [], [], [[outcome(row) for outcome in outcomes]])
        condition, body = self.condition(node.parts[0], columns), self.effect(node.parts[1], columns)

        def ground(row: Row) -> Effect:
            test = condition(row)
            if test is None:
                return _NO_EFFECT
            return Effect([], [], [(test, body(row))], []) if any(test) else body(row)

        return ground

    def _increase(self, node: Lifted, amount: Amount, columns: list[str]) -> Callable[[Row], Effect]:
        """Where the amount has no value, the action's precondition fails."""
        used = [term for term in terms_of(node) if term in columns]
        select, effects = _select(used, columns), dict[Row, Effect]()

        def ground(row: Row) -> Effect:
            if (key := select(row)) not in effects:
                cost = value_of(amount, dict(zip(used, key, strict=True)), self._task.values) or 0
                effects[key] = Effect([], [], [], [], int(cost) if cost.denominator == 1 else cost)
            return effects[key]

        return ground

    def _quantified(
        self,
        node: Lifted,
        columns: list[str],
        prepare: Callable[[Lifted, list[str]], Callable[[Row], Built]],
        combine: Callable[[list[Built]], Built],
    ) -> Callable[[Row], Built]:
        """The expansion is shared by all rows that agree on what the body uses."""
        used = [term for term in terms_of(node) if term in columns]
        body, select = prepare(node.parts[0], [*used, *node.variables]), _select(used, columns)
        ranges, expansions = self._task.ranges(node), dict[Row, Built]()

        def expand(row: Row) -> Built:
            outer = select(row)
            if outer not in expansions:
                expansions[outer] = combine([body(outer + inner) for inner in product(*ranges)])
            return expansions[outer]

        return expand


def _select(terms: list[str] | Atom, columns: list[str]) -> Callable[[Row], Row]:
    position = {term: number for number, term in enumerate(columns)}
    return picker([position[term] for term in terms])


def _atom(literal: Lifted, columns: list[str]) -> Callable[[Row], Atom]:
    return _select(literal.atom, columns)


def _conjunction(parts: list[Condition | None]) -> Condition | None:
    whole = Condition([], [], [])
    for part in parts:
        if part is None:
            return None
        whole.true.extend(part.true)
        whole.false.extend(part.false)
        whole.disjunctions.extend(part.disjunctions)
    return whole


def _disjunction(parts: list[Condition | None]) -> Condition | None:
    options = [part for part in parts if part is not None]
    if not all(map(any, options)):
        return Condition([], [], [])
    return Condition([], [], [options]) if len(options) > 1 else options[0] if options else None


def _together(parts: list[Effect]) -> Effect:
    parts = [part for part in parts if part is not _NO_EFFECT]
    if len(parts) < 2:
        return parts[0] if parts else _NO_EFFECT
    whole = Effect([], [], [], [])
    for part in parts:
        whole.adds.extend(part.adds)
        whole.deletes.extend(part.deletes)
        whole.whens.extend(part.whens)
        whole.oneofs.extend(part.oneofs)
        whole.cost += part.cost
    return whole
