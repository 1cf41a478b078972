"""PDDL 3's `:constraints`, as `always` and a goal that look back (Gerevini and others, 2009)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from umop import UnsupportedError, did_you_mean, formula as f
from umop.formula import Formula
from umop_frontends.pddl.expressions import Expression
from umop_frontends.pddl.formulas import FormulaReader
from umop_frontends.pddl.lifted import Constraint, Parameters
from umop_frontends.pddl.names import Names

_CONDITIONS = {
    "always": 1,
    "sometime": 1,
    "at-most-once": 1,
    "at end": 1,
    "sometime-before": 2,
    "sometime-after": 2,
}
_UNSUPPORTED = {
    **dict.fromkeys(("within", "always-within", "hold-during", "hold-after"), "constraints with a time"),
    "preference": "preferences",
}


def read_constraints(
    expressions: Iterable[Expression], scope: Parameters, names: Names, reader: FormulaReader
) -> Iterator[Constraint]:
    for expression in expressions:
        kind, parts = expression.head, expression.items[1:]
        if kind == "at" and parts and parts[0].word == "end":
            kind, parts = "at end", parts[1:]
        if kind == "and" or not (expression.word or expression.items):
            yield from read_constraints(parts, scope, names, reader)
        elif kind == "forall" and len(parts) == 2:
            yield from read_constraints(parts[1:], scope | names.parameters(parts[0]), names, reader)
        elif kind in _UNSUPPORTED:
            raise UnsupportedError(
                f"{_UNSUPPORTED[kind]} are not supported ({kind})", expression.items[0].place
            )
        elif kind not in _CONDITIONS:
            hint = did_you_mean(kind, _CONDITIONS) or f"use {', '.join(_CONDITIONS)}, under and or forall"
            raise expression.error("expected a constraint", hint)
        elif len(parts) != (wanted := _CONDITIONS[kind]):
            raise expression.items[0].error(
                f"{kind} takes {wanted} condition{'s' * (wanted > 1)}, not {len(parts)}"
            )
        else:
            conditions = tuple([reader.condition(part, scope) for part in parts])
            yield Constraint(kind, scope, conditions, expression.span)


def goal_constraints(
    expressions: Iterable[Expression], scope: Parameters, names: Names, reader: FormulaReader
) -> Iterator[Constraint]:
    """Each conjunct of a goal as an `at end`, which has its own place."""
    for expression in expressions:
        kind, parts = expression.head, expression.items[1:]
        if kind == "and":
            yield from goal_constraints(parts, scope, names, reader)
        elif kind == "forall" and kind not in names.predicates:
            yield from goal_constraints(parts[1:], scope | names.parameters(parts[0]), names, reader)
        else:
            yield Constraint("at end", scope, (reader.condition(expression, scope),), expression.span)


def meaning(kind: str, first: Formula, second: Formula = f.TRUE) -> tuple[Formula, Formula]:
    """What must hold in every state, and what in the last."""
    if kind == "always":
        return first, f.TRUE
    if kind == "at end":
        return f.TRUE, first
    if kind == "sometime":
        return f.TRUE, Formula("once", (first,))
    if first is f.FALSE:
        return f.TRUE, f.TRUE
    if kind == "at-most-once":
        return ~(first & Formula("previously", (~first & Formula("once", (first,)),))), f.TRUE
    if kind == "sometime-before":
        return ~first | Formula("previously", (Formula("once", (second,)),)), f.TRUE
    return f.TRUE, ~Formula("since", (~second, first & ~second))
