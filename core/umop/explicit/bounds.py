"""Interval reasoning, so that a variable with a vast range is never tried value by value."""

from __future__ import annotations

from collections.abc import Callable

from umop.model.formula import Formula, subterms

Interval = tuple[int, int]
"""Inclusive bounds. A formula is 0 for false and 1 for true."""

_UNKNOWN: Interval = (0, 1)


def may_hold(formula: Formula, range_of: Callable[[Formula], Interval]) -> bool:
    """False only if `formula` is false for all values within the ranges of its unknowns."""
    bounds: dict[Formula, Interval] = {}
    partial: set[Formula] = set()  # terms that may be undefined
    for node in subterms(formula):
        args = [bounds[arg] for arg in node.args]
        if node.op in ("var", "next", "local"):
            bounds[node] = range_of(node)
        elif node.op in ("const", "symbol"):
            bounds[node] = (node.value, node.value) if node.op == "const" else _UNKNOWN
        elif node.op == "undefined":
            bounds[node] = _UNKNOWN
            partial.add(node)
        elif node.op == "ite":
            bounds[node] = _choice(*args)
            if partial.intersection(node.args):
                partial.add(node)
        elif node.op in ("add", "neg", "mul", "div", "mod"):
            bounds[node] = _term(node.op, args)
            if partial.intersection(node.args) or (
                node.op in ("div", "mod") and args[1][0] <= 0 <= args[1][1]
            ):
                partial.add(node)
        else:
            surely, possibly = _truth(node.op, args)
            bounds[node] = (surely and not partial.intersection(node.args), possibly)
    return bool(bounds[formula][1])


def _term(op: str, args: list[Interval]) -> Interval:
    if op == "add":
        return sum(low for low, _ in args), sum(high for _, high in args)
    if op == "neg":
        return -args[0][1], -args[0][0]
    left, right = args
    if op == "mul":
        corners = [a * b for a in left for b in right]
    elif op == "mod":
        corners = [0, *right]
    elif right[0] <= 0 <= right[1]:
        corners = [sign * a for a in left for sign in (1, -1)]
    else:
        corners = [a // b for a in left for b in right]
    return min(corners), max(corners)


def _choice(condition: Interval, then: Interval, otherwise: Interval) -> Interval:
    open_branches = [then if value else otherwise for value in condition]
    return min(low for low, _ in open_branches), max(high for _, high in open_branches)


def _truth(op: str, args: list[Interval]) -> Interval:
    match op:
        case "not":
            return not args[0][1], not args[0][0]
        case "and":
            return all(low for low, _ in args), all(high for _, high in args)
        case "or":
            return any(low for low, _ in args), any(high for _, high in args)
        case "implies":
            return _choice(args[0], args[1], (1, 1))
        case "eq" | "iff":
            (a, b), (c, d) = args
            return a == b == c == d, a <= d and c <= b
        case "lt":
            return args[0][1] < args[1][0], args[0][0] < args[1][1]
        case "gt":
            return _truth("lt", args[::-1])
        case "ne" | "le" | "ge":
            return _truth("not", [_truth({"ne": "eq", "le": "gt", "ge": "lt"}[op], args)])
        case _:
            return _UNKNOWN
