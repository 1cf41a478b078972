"""Refuses a model that is too large before it is expanded.

Ranges depend on each other and on conditions, so the size is estimated as Knuth estimates a search tree: a probe
takes one value of each range at random, and counts what it meets once for every value that it could have taken.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from math import prod
from random import Random
from typing import NamedTuple

from umop import InputError
from umop.formula import FALSE, TRUE, Formula
from umop_frontends.nadl.expansion import Expander
from umop_frontends.nadl.scope import Scope
from umop_frontends.nadl.size import MAX_PARTS, PARTS_OF_A_HEADING, TooLarge, too_many_values
from umop_frontends.nadl.syntax import QUANTIFIERS, Definition, Model, Node, Range

_FIRST_PROBES, _PROBES = 4, 500
_STEPS = 20_000
"""No probe starts after so many ranges and operands."""
_DECIDERS = {"and": FALSE, "or": TRUE, "implies": FALSE}


class _Path(NamedTuple):
    scope: Scope
    copies: int = 1
    spreads: Mapping[str, int] = {}
    """How many values each bound name takes."""
    widest: tuple[Range, Scope, int] | None = None


class _Overrun(Exception):
    """Ends a probe that has counted enough to settle the matter."""


class Forecast:
    def __init__(self, expander: Expander) -> None:
        self._expander, self._budget = expander, expander.budget
        self._random = Random(0)
        self._has_ranges: dict[Node, bool] = {}
        self._entered: set[str] = set()
        self._steps = self._parts = self._heaviest = 0
        self._blamed: tuple[Range, Scope, int] | None = None

    def check_model(self, model: Model, scope: Scope) -> None:
        self._check(lambda: self._model(model, _Path(scope)))

    def check_term(self, node: Node, scope: Scope) -> None:
        if self._is_ranged(node):
            self._check(lambda: self._node(node, _Path(scope)))

    def _check(self, probe: Callable[[], None]) -> None:
        spent, probes = self._budget.spent, 0
        self._steps = self._parts = self._heaviest = 0
        with suppress(_Overrun):
            while probes < _PROBES and self._steps < _STEPS:
                probes += 1
                self._entered.clear()
                probe()
                self._budget.spent = spent
                if probes >= _FIRST_PROBES and self._parts < probes * MAX_PARTS // 100:
                    break
        if self._blamed and spent + self._parts // probes > MAX_PARTS:
            raise too_many_values(*self._blamed)

    def _count(self, path: _Path, parts_each: int) -> None:
        parts = path.copies * max(parts_each, 1)
        self._parts += parts
        self._steps += 1
        if parts > self._heaviest and path.widest:
            self._heaviest, self._blamed = parts, path.widest
        if self._parts > _PROBES * MAX_PARTS:
            raise _Overrun

    def _model(self, model: Model, top: _Path) -> None:
        for agent in (*model.system, *model.environment):
            if around := self._ranges(agent.ranges, top, PARTS_OF_A_HEADING):
                for action in agent.actions:
                    if path := self._ranges(action.ranges, around, self._budget.size_of_action(action)):
                        for part in (*action.constrains, action.precondition, action.effect, action.cost):
                            self._node(part, path)
        for section in model.sections:
            if path := self._ranges(
                section.ranges, top, PARTS_OF_A_HEADING + self._budget.size_of(section.body)
            ):
                self._node(section.body, path)

    def _ranges(self, ranges: Sequence[Range], path: _Path, size: int) -> _Path | None:
        """One copy, or None if the values that were drawn give none."""
        for span in ranges:
            self._node(span.values, path)
            try:
                values = self._expander.values(span, path.scope)
                if not values.size:
                    return None
                name, widest = span.name.text, path.widest
                if widest is None or values.size >= widest[2]:
                    widest = span, Scope(path.scope.source, {}), values.size
                scope = path.scope.binding(name, values.at(self._random.randrange(values.size)))
                path = _Path(scope, path.copies * values.size, {**path.spreads, name: values.size}, widest)
                self._count(path, self._budget.size_of(span.condition))
                self._node(span.condition, path)
                if span.condition and not self._expander.passes(span.condition, scope):
                    return None
            except TooLarge:
                raise
            except InputError:  # expansion will report it, in its turn
                return None
        if path.widest:
            self._count(path, size)
        return path

    def _node(self, node: Node | None, path: _Path) -> None:
        if node is None or not self._is_ranged(node):
            return
        if node.kind in QUANTIFIERS:
            if inner := self._ranges(node.value, path, self._budget.size_of(node.args[0])):
                self._node(node.args[0], inner)
            return
        operands = node.args
        if node.kind == "ite" and (test := self._value(operands[0], path)) in (TRUE, FALSE):
            operands = [operands[1 if test is TRUE else 2]]
        for operand in operands:
            if node.kind in _DECIDERS and self._value(operand, path) is _DECIDERS[node.kind]:
                return
            self._node(operand, path)
        if (definition := self._definition(node)) and node.value not in self._entered:
            self._entered.add(node.value)
            self._use(definition, node, path)

    def _use(self, definition: Definition, node: Node, path: _Path) -> None:
        """A definition is expanded once for each list of arguments."""
        values, spreads = {}, {}
        for parameter, argument in zip(definition.parameters, node.args, strict=False):
            if (value := self._value(argument, path)) is None:
                return
            values[parameter], spreads[parameter] = value, _spread(argument, path.spreads)
        if len(values) == len(definition.parameters):
            copies = min(path.copies, prod(spreads.values()))
            scope = Scope(path.scope.source, values, True)
            self._node(definition.body, _Path(scope, copies, spreads, path.widest if copies > 1 else None))

    def _value(self, node: Node, path: _Path) -> Formula | None:
        """If it is quick to tell."""
        self._steps += 1
        with suppress(InputError):
            if not self._is_ranged(node):
                return self._expander.remarked(node, path.scope)[0]
        return None

    def _definition(self, node: Node) -> Definition | None:
        entry = self._expander.names.entries.get(node.value) if node.kind in ("name", "call") else None
        return entry if isinstance(entry, Definition) and entry.body.end <= node.start else None

    def _is_ranged(self, node: Node) -> bool:
        if node.is_plain:
            return False
        if node not in self._has_ranges:
            definition = self._definition(node)
            parts = [*node.args, definition.body] if definition else node.args
            self._has_ranges[node] = node.kind in QUANTIFIERS or True in [
                self._is_ranged(one) for one in parts
            ]
        return self._has_ranges[node]


def _spread(node: Node, spreads: Mapping[str, int]) -> int:
    """A guess at how many values a term takes: as many as the widest name in it."""
    if node.kind in ("bound", "parameter"):
        return spreads[node.value]
    return max([_spread(arg, spreads) for arg in node.args], default=1)
