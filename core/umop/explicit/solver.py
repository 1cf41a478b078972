"""Listing the values that satisfy a formula, by backtracking."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from math import prod
from random import Random
from typing import Any

from umop.base.recursion import deep_recursion
from umop.explicit.bounds import Interval, may_hold
from umop.explicit.reduce import Lookup, reduce
from umop.model.formula import Formula, conjuncts, subterms
from umop.model.variables import Value, Variable

Key = tuple[str, Any]
"""An unknown: the `op` and `value` of the nodes that name it."""
Assignment = dict[Key, Value]
OnTry = Callable[[], None] | None
"""Called for each value that is tried. It may raise, to end a search that takes too long."""

_TRY_EACH = 16
_FEW_UNKNOWNS = 4
"""With more than this left, as in a `count` over an array, intervals may spare trying their combinations."""
_UNKNOWNS = ("var", "next", "local")


def evaluate(formula: Formula, known: Lookup, on_try: OnTry = None) -> Any:
    """Like `reduce`, and it settles each `exists` once only its own variables are unknown."""

    def lookup(node: Formula) -> Any:
        if node.op != "exists":
            return known(node)
        if node not in memo:
            memo[node] = _quantify(node, known, on_try)
        return memo[node]

    memo: dict[Formula, Any] = {}
    with deep_recursion():
        return reduce(formula, lookup, memo)


def solutions(
    formula: Formula | bool, unknowns: Mapping[Key, Variable], rng: Random | None = None, on_try: OnTry = None
) -> Iterator[Assignment]:
    """Each assignment to `unknowns` that satisfies `formula`, once. `rng` shuffles them."""
    stack = [iter([_propagate(formula, {}, unknowns, on_try)])]
    while stack:
        residue, assignment = next(stack[-1], (None, {}))
        if residue is None:
            stack.pop()
        elif residue is True:
            yield from _completions(assignment, unknowns, rng)
        elif residue is not False:
            stack.append(_branches(residue, assignment, unknowns, rng, on_try))


def _completions(
    assignment: Assignment, unknowns: Mapping[Key, Variable], rng: Random | None
) -> Iterator[Assignment]:
    """Count through all values of the unknowns that are left, from a random start."""
    free = [
        (key, v, rng.randrange(v.size) if rng else 0) for key, v in unknowns.items() if key not in assignment
    ]
    for number in range(prod(variable.size for _, variable, _ in free)):
        values = dict(assignment)
        for key, variable, start in free:
            number, digit = divmod(number, variable.size)
            values[key] = variable.value((start + digit) % variable.size)
        yield values


def _quantify(node: Formula, known: Lookup, on_try: OnTry) -> Any:
    bound = {("local", variable): variable for variable in node.value}
    body = evaluate(
        node.args[0], lambda leaf: leaf if (leaf.op, leaf.value) in bound else known(leaf), on_try
    )
    if not isinstance(body, Formula):
        return body
    if _free(body) - bound.keys():
        return Formula("exists", (body,), node.value)
    return next(solutions(body, bound, on_try=on_try), None) is not None


def _free(formula: Formula) -> set[Key]:
    free: dict[Formula, set[Key]] = {}
    for node in subterms(formula):
        free[node] = {(node.op, node.value)} if node.op in (*_UNKNOWNS, "does") else set()
        free[node].update(*(free[arg] for arg in node.args))
        if node.op == "exists":
            free[node] -= {("local", variable) for variable in node.value}
    return free[formula]


def _substitute(formula: Formula, values: Assignment, on_try: OnTry) -> Any:
    return evaluate(formula, lambda leaf: values.get((leaf.op, leaf.value), leaf), on_try)


def _propagate(
    formula: Any, assignment: Assignment, unknowns: Mapping[Key, Variable], on_try: OnTry
) -> tuple[Any, Assignment]:
    """Assign what the conjuncts force, until they force nothing more."""
    while isinstance(formula, Formula):
        forced = dict(filter(None, map(_literal, conjuncts(formula))))
        if not forced:
            break
        if not all(_exists(unknowns[key], value) for key, value in forced.items()):
            return False, assignment
        formula, assignment = _substitute(formula, forced, on_try), assignment | forced
    return formula, assignment


def _literal(node: Formula) -> tuple[Key, Value] | None:
    if node.op in _UNKNOWNS:
        return (node.op, node.value), True
    if node.op == "not" and node.args[0].op in _UNKNOWNS:
        return (node.args[0].op, node.args[0].value), False
    if node.op == "eq":
        for unknown, value in (node.args, node.args[::-1]):
            if unknown.op in _UNKNOWNS and value.op in ("const", "symbol"):
                return (unknown.op, unknown.value), value.value
    return None


def _exists(variable: Variable, value: Value) -> bool:
    return variable.code(value) is not None


def _branches(
    formula: Formula,
    assignment: Assignment,
    unknowns: Mapping[Key, Variable],
    rng: Random | None,
    on_try: OnTry,
) -> Iterator[tuple[Any, Assignment]]:
    mentioned = ((node.op, node.value) for node in subterms(formula) if node.op in _UNKNOWNS)
    # An inner `exists` may bind an assigned local again.
    key = next(key for key in mentioned if key in unknowns and key not in assignment)
    variable = unknowns[key]
    whole = (0, variable.size - 1)
    if len(unknowns) - len(assignment) > _FEW_UNKNOWNS and not _may_hold(formula, key, unknowns, whole):
        return
    named = _named_values(formula, key)
    values: Iterable[Value]
    if named is None:
        values = map(variable.value, _codes(formula, key, unknowns, whole, rng))
    else:
        values = shuffled([value for value in named if _exists(variable, value)], rng)
    for value in values:
        if on_try:
            on_try()
        yield _propagate(
            _substitute(formula, {key: value}, on_try), assignment | {key: value}, unknowns, on_try
        )


def _named_values(formula: Formula, key: Key) -> dict[Value, None] | None:
    """All values that `key` can have, if the formula spells them out."""
    found: dict[Formula, dict[Value, None] | None] = {}
    for node in subterms(formula):
        literal, parts = _literal(node), [found[arg] for arg in node.args]
        if literal and literal[0] == key:
            found[node] = {literal[1]: None}
        elif node.op == "and":
            found[node] = next((part for part in parts if part is not None), None)
        elif node.op == "or" and None not in parts:
            found[node] = {value: None for part in parts for value in part or ()}
        else:
            found[node] = None
    return found[formula]


def _codes(
    formula: Formula, key: Key, unknowns: Mapping[Key, Variable], span: Interval, rng: Random | None
) -> Iterator[int]:
    """The codes within `span` that intervals cannot rule out."""
    low, high = span
    if high - low < _TRY_EACH:
        yield from shuffled(list(range(low, high + 1)), rng)
    elif _may_hold(formula, key, unknowns, span):
        middle = (low + high) // 2
        for half in shuffled([(low, middle), (middle + 1, high)], rng):
            yield from _codes(formula, key, unknowns, half, rng)


def _may_hold(formula: Formula, key: Key, unknowns: Mapping[Key, Variable], span: Interval) -> bool:
    def range_of(leaf: Formula) -> Interval:
        variable = leaf.value if leaf.op == "local" else unknowns[leaf.op, leaf.value]
        if variable.kind == "enum":
            return 0, 1
        first, last = span if (leaf.op, leaf.value) == key and leaf.op != "local" else (0, variable.size - 1)
        return variable.low + first, variable.low + last

    return may_hold(formula, range_of)


def shuffled(items: list[Any], rng: Random | None) -> list[Any]:
    if rng:
        rng.shuffle(items)
    return items
