"""Formulas in NADL's notation, with the parentheses that its precedence needs."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

from umop.base.errors import UnsupportedError
from umop.base.limits import MAX_DEPTH, MAX_DIGITS
from umop.model.formula import PAST, Formula
from umop.translation.layout import Text, around, joined, size
from umop.translation.names import Names
from umop.translation.sharing import Sharing

_Level = IntEnum("_Level", "ITE IFF IMPLIES OR AND NOT COMPARISON SUM PRODUCT FACTOR")


class _Written(NamedTuple):
    text: Text
    level: _Level
    """Of its loosest operator."""
    depth: int = 0
    has_definition: bool = False


_SHORT = 40
"""A part of so few characters is clearer than a name for it."""
_MAX_REPEATED = 1_000
"""The characters that the copies of one part may add."""
_TOO_LARGE = 10**MAX_DIGITS
_JUNCTIONS = {"and": ("/\\ ", _Level.AND), "or": ("\\/ ", _Level.OR)}
_ALWAYS_DEFINED = ("var", "next", "const", "symbol")
_EMPTY = {"and": "true", "or": "false", "add": "0"}
_COMPARISONS = {"eq": "= ", "ne": "!= ", "lt": "< ", "le": "<= ", "gt": "> ", "ge": ">= "}
_PRODUCTS = {"mul": "* ", "div": "/ ", "mod": "mod "}
# The sign, its level, and the loosest operator that may stand bare on its left and on its right.
_BINARY = {
    "iff": ("<=> ", _Level.IFF, _Level.IFF, _Level.IMPLIES),
    "implies": ("=> ", _Level.IMPLIES, _Level.OR, _Level.IMPLIES),
    **{op: (sign, _Level.COMPARISON, _Level.SUM, _Level.SUM) for op, sign in _COMPARISONS.items()},
    **{op: (sign, _Level.PRODUCT, _Level.PRODUCT, _Level.FACTOR) for op, sign in _PRODUCTS.items()},
}


class FormulaWriter:
    """Visits a shared subterm once. One that is too much to repeat, or too deep, becomes a definition."""

    def __init__(self, names: Names, sharing: Sharing) -> None:
        self.definitions: dict[Formula, tuple[str, Text]] = {}
        """Each uses only those before it."""
        self._names = names
        self._sharing = sharing
        self._written: dict[Formula, _Written] = {}
        self._named: set[Formula] = set()
        """The terms that give named values."""
        self._undefined: set[Formula] = set()

    def text(self, formula: Formula) -> Text:
        for node in self._sharing.bottom_up(formula, self._written):
            self._classify(node)
            written = self._compound(node) if node.args else _Written(self._leaf(node), _Level.FACTOR)
            if node.args and self._needs_name(node, written):
                name = self._names.fresh("part")
                self.definitions[node] = name, written.text
                written = _Written(name, _Level.FACTOR, has_definition=True)
            self._written[node] = written
        return self._written[formula].text

    def _classify(self, node: Formula) -> None:
        if node.op == "ite":
            is_named = not self._named.isdisjoint(node.args)
        else:
            is_named = node.op == "symbol" or (node.op in ("var", "next") and node.value in self._names.enums)
        if is_named:
            self._named.add(node)
        elif node.op == "undefined" or (node.op == "ite" and self._undefined.issuperset(node.args[1:])):
            self._undefined.add(node)

    def _needs_name(self, node: Formula, written: _Written) -> bool:
        copies, length = self._sharing.uses[node] - 1, size(written.text)
        if written.depth >= MAX_DEPTH:
            return True
        if written.has_definition and written.depth:  # or each link of a chain would grow to the limit again
            return copies > 0
        return length > _SHORT and copies * length > _MAX_REPEATED

    def _leaf(self, node: Formula) -> str:
        op, value, names = node.op, node.value, self._names
        if op == "var":
            return names.variables[value]
        if op == "next":
            return f"{names.variables[value]}'"
        if op == "symbol":
            return names.values.get(value, "")  # one that is missing only meets another, and is not written
        if op == "does":
            return f"does({names.agents[value[0]]}, {names.actions[value[0]][value[1]]})"
        if op in _EMPTY:
            return _EMPTY[op]
        if op == "undefined":
            return "(1 / (1 - 1))"  # a literal 0 would get a warning
        if abs(value) >= _TOO_LARGE:
            raise UnsupportedError(f"it has a number past the limit of {MAX_DIGITS:,} digits")
        return str(value).lower()

    def _compound(self, node: Formula) -> _Written:
        op, args = node.op, self._sharing.parts(node)
        if op in (*_EMPTY, "exists") and len(args) == 1:
            return self._written[args[0]]
        if op in ("eq", "ne") and args[0].op == args[1].op == "symbol":
            # Alone, a value may be undeclared or read as a variable of its name.
            return _Written(str((args[0].value == args[1].value) == (op == "eq")).lower(), _Level.FACTOR)
        if op == "not" and args[0].op == "eq" and all(side.op in _ALWAYS_DEFINED for side in args[0].args):
            return self._compound(Formula("ne", args[0].args))
        operands = [self._written[arg] for arg in args]
        if self._undefined and not self._named.isdisjoint(args):  # 1 / 0 is a number
            for position, arg in enumerate(args):
                if arg in self._undefined:
                    operands[position] = _Written(self._names.no_value(), _Level.FACTOR)
        text, level = self._operation(node, operands)
        depth = 1 + max([operand.depth for operand in operands])
        return _Written(text, level, depth, any(operand.has_definition for operand in operands))

    def _operation(self, node: Formula, operands: list[_Written]) -> tuple[Text, _Level]:
        op, first = node.op, operands[0]
        if op in _BINARY:
            sign, level, left, right = _BINARY[op]
            return joined([_within(first, left), _within(operands[1], right)], sign), level
        if op in _JUNCTIONS:
            sign, level = _JUNCTIONS[op]
            return joined([_within(operand, level) for operand in operands], sign), level
        if op == "not":  # `~x < 1` is legal, but people misread it
            return around(
                "~", _within(first, _Level.NOT if first.level == _Level.NOT else _Level.SUM)
            ), _Level.NOT
        if op == "neg":
            return around("-", _within(first, _Level.FACTOR)), _Level.FACTOR
        if op == "add":
            return joined(
                [_within(first, _Level.SUM), *[self._summand(arg) for arg in node.args[1:]]]
            ), _Level.SUM
        if op in PAST:
            *others, last = [_within(operand, _Level.IFF) for operand in operands]
            return around(
                f"{op}(", joined([*[around("", text, ",") for text in others], last]), ")"
            ), _Level.FACTOR
        then = around("-> ", _within(operands[1], _Level.IFF), ",")
        return joined([_within(first, _Level.IFF), then, operands[2].text]), _Level.ITE

    def _summand(self, term: Formula) -> Text:
        if term.op == "neg" and term not in self.definitions:
            return around("- ", _within(self._written[term.args[0]], _Level.PRODUCT))
        if term.op == "const" and term.value < 0:
            return f"- {-term.value}"
        return around("+ ", _within(self._written[term], _Level.SUM))


def _within(operand: _Written, loosest: _Level) -> Text:
    return operand.text if operand.level >= loosest else around("(", operand.text, ")")
