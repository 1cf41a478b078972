"""Evaluating a formula with some or all of its unknowns given."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from umop.model.formula import UNDEFINED, Formula, const

Lookup = Callable[[Formula], Any]
"""The value of a `var`, `next`, `local`, `does` or `exists` node, or a formula if it is not known."""

_COMPARE = {op: getattr(operator, op) for op in ("eq", "ne", "lt", "le", "gt", "ge")}
_LOOKED_UP = frozenset(("var", "next", "local", "does", "exists"))


def reduce(node: Formula, lookup: Lookup, memo: dict[Formula, Any]) -> Any:
    """A bool, int or name if the value is settled, None if it is undefined, else a smaller formula."""
    op = node.op
    if op in _LOOKED_UP:
        return lookup(node)
    if not node.args:
        return node.value
    if node in memo:
        return memo[node]
    if op == "and" or op == "or":
        result = _junction(node, op == "or", lookup, memo)
    elif op == "ite" or op == "implies":
        result = _conditional(node, lookup, memo)
    else:
        result = _strict(node, [reduce(arg, lookup, memo) for arg in node.args])
    memo[node] = result
    return result


def _as_formula(value: Any) -> Formula:
    return value if isinstance(value, Formula) else UNDEFINED if value is None else const(value)


def _junction(node: Formula, absorbing: bool, lookup: Lookup, memo: dict[Formula, Any]) -> Any:
    unsettled = []
    for arg in node.args:
        value = reduce(arg, lookup, memo)
        if value is absorbing:
            return absorbing
        if isinstance(value, Formula):
            unsettled.append(value)
    if len(unsettled) > 1:
        return Formula(node.op, tuple(unsettled))
    return unsettled[0] if unsettled else not absorbing


def _conditional(node: Formula, lookup: Lookup, memo: dict[Formula, Any]) -> Any:
    condition = reduce(node.args[0], lookup, memo)
    then = True if condition is False else reduce(node.args[1], lookup, memo)
    otherwise = True if condition is True or node.op == "implies" else reduce(node.args[2], lookup, memo)
    if isinstance(condition, bool):
        return then if condition else otherwise
    if then is otherwise:
        return then
    return Formula("ite", (condition, _as_formula(then), _as_formula(otherwise)))


def _strict(node: Formula, args: list[Any]) -> Any:
    op = node.op
    if None in args:
        return False if op in _COMPARE else None
    if any(isinstance(arg, Formula) for arg in args):
        if op == "iff" and bool in map(type, args):
            known, unknown = args if isinstance(args[0], bool) else args[::-1]
            return unknown if known else ~unknown
        return Formula(op, tuple(map(_as_formula, args)))
    if op in _COMPARE:
        return _COMPARE[op](*args)
    match op:
        case "not":
            return not args[0]
        case "iff":
            return args[0] == args[1]
        case "add":
            return sum(args)
        case "neg":
            return -args[0]
        case "mul":
            return args[0] * args[1]
        case _:
            return divmod(args[0], args[1])[op == "mod"] if args[1] else None
