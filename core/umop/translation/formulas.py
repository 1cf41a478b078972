"""Formulas in NADL's notation, with the parentheses that its precedence needs."""

from __future__ import annotations

from enum import IntEnum

from umop.base.errors import UnsupportedError
from umop.base.limits import MAX_DEPTH, MAX_DIGITS
from umop.explicit.quantifiers import Expander, TooManyCases
from umop.model.formula import Formula
from umop.translation.layout import Text, around, joined
from umop.translation.names import Names

_Level = IntEnum("_Level", "ITE IFF IMPLIES OR AND NOT COMPARISON SUM PRODUCT FACTOR")
_Written = tuple[Text, _Level, int]
"""The text, the level of its loosest operator, and how deep it nests."""

_TOO_LARGE = 10**MAX_DIGITS
_JUNCTIONS = {"and": ("/\\ ", _Level.AND), "or": ("\\/ ", _Level.OR)}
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
    """Visits a shared subterm once, so the size of a text is known long before it could be printed."""

    def __init__(self, names: Names, expander: Expander) -> None:
        self._names = names
        self._expander = expander
        self._written: dict[Formula, _Written] = {}

    def text(self, formula: Formula) -> Text:
        text, _, depth = self._write(formula)
        if depth > MAX_DEPTH:
            raise UnsupportedError(f"it would nest past the limit of {MAX_DEPTH:,} levels")
        return text

    def _write(self, node: Formula) -> _Written:
        written = self._written.get(node)
        if written is None:
            written = self._compound(node) if node.args else (self._leaf(node), _Level.FACTOR, 0)
            self._written[node] = written
        return written

    def _leaf(self, node: Formula) -> str:
        op, value, names = node.op, node.value, self._names
        if op == "var":
            return names.variables[value]
        if op == "next":
            return f"{names.variables[value]}'"
        if op == "symbol":
            return names.values[value]
        if op == "does":
            return f"does({names.agents[value[0]]}, {names.actions[value[0]][value[1]]})"
        if op in _EMPTY:
            return _EMPTY[op]
        if abs(value) >= _TOO_LARGE:
            raise UnsupportedError(f"it has a number past the limit of {MAX_DIGITS:,} digits")
        return str(value).lower()

    def _compound(self, node: Formula) -> _Written:
        op, args = node.op, node.args
        if op == "exists":
            try:
                return self._write(self._expander.expand(node))
            except TooManyCases:
                raise UnsupportedError(
                    "NADL has no `exists`, which minimal change and other hidden choices need, "
                    "and this one has too many cases to write out"
                ) from None
        if op in _EMPTY and len(args) == 1:
            return self._write(args[0])
        if op in ("eq", "ne") and args[0].op == args[1].op == "symbol":
            # Alone, a value may be undeclared or read as a variable of its name.
            return str((args[0].value == args[1].value) == (op == "eq")).lower(), _Level.FACTOR, 0
        if op == "not" and args[0].op == "eq" and not any(side.args for side in args[0].args):
            return self._compound(Formula("ne", args[0].args))  # the same, since nothing divides
        operands = [self._write(arg) for arg in args]
        text, level = self._operation(node, operands)
        return text, level, 1 + max([operand[2] for operand in operands])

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
                "~", _within(first, _Level.NOT if first[1] == _Level.NOT else _Level.SUM)
            ), _Level.NOT
        if op == "neg":
            return around("-", _within(first, _Level.FACTOR)), _Level.FACTOR
        if op == "add":
            return joined([first[0], *[self._summand(arg) for arg in node.args[1:]]]), _Level.SUM
        then = around("-> ", _within(operands[1], _Level.IFF), ",")
        return joined([_within(first, _Level.IFF), then, operands[2][0]]), _Level.ITE

    def _summand(self, term: Formula) -> Text:
        if term.op == "neg":
            return around("- ", _within(self._write(term.args[0]), _Level.PRODUCT))
        if term.op == "const" and term.value < 0:
            return f"- {-term.value}"
        return around("+ ", self._write(term)[0])


def _within(operand: _Written, loosest: _Level) -> Text:
    return operand[0] if operand[1] >= loosest else around("(", operand[0], ")")
