"""Smaller formulas with the same meaning. Equal results are one node, so `is` compares them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from umop.explicit.reduce import reduce
from umop.model.formula import FALSE, TRUE, Formula, Op, const, subterms
from umop.model.variables import Variable


class Simplifier:
    def __init__(self, variables: Mapping[str, Variable]) -> None:
        self.work = 0
        """The nodes and arguments handled so far."""
        self.locals: dict[Formula, frozenset[Variable]] = {TRUE: frozenset(), FALSE: frozenset()}
        """For each simplified node, the locals in it."""
        self._variables = variables
        self._nodes: dict[tuple[Any, ...], Formula] = {}

    def substitute(self, formula: Formula, variable: Variable, value: Any) -> Formula:
        """`formula`, simplified, with a value or a term in place of a local."""
        memo: dict[Formula, Any] = {}
        result = reduce(formula, lambda n: value if n.op == "local" and n.value == variable else n, memo)
        self.work += 1 + sum([len(node.args) for node in memo])
        if not isinstance(result, Formula):
            return const(result)
        done: dict[Formula, Formula] = {}
        for node in subterms(result):
            done[node] = self.node(node.op, [done[arg] for arg in node.args], node.value)
        return done[result]

    def node(self, op: Op, args: list[Formula], value: Any = None) -> Formula:
        """The simplified node over `args`, which are simplified already."""
        self.work += 1
        if op == "const" and isinstance(value, bool):
            return const(value)
        if op in ("and", "or"):
            return self.junction(op, args)
        if op == "not":
            return self._negation(args[0])
        if op == "implies":
            return self.junction("or", [self._negation(args[0]), args[1]])
        if op == "ite":
            return self._conditional(*args)
        if op == "iff":
            return self._equivalence(*args)
        if op in ("eq", "ne"):
            return self._equality(op, *args)
        return self._shared(op, args, value)

    def junction(self, op: Op, args: Iterable[Formula]) -> Formula:
        neutral, absorbing, dual = (TRUE, FALSE, "or") if op == "and" else (FALSE, TRUE, "and")
        parts = {p: None for arg in args for p in (arg.args if arg.op == op else (arg,)) if p is not neutral}
        self.work += len(parts)
        if absorbing in parts or any(part.op == "not" and part.args[0] in parts for part in parts):
            return absorbing
        kept = [part for part in parts if part.op != dual or parts.keys().isdisjoint(part.args)]
        return self._shared(op, kept) if len(kept) > 1 else kept[0] if kept else neutral

    def _negation(self, formula: Formula) -> Formula:
        if formula.op in ("const", "not"):
            return ~formula
        return self._shared("not", [formula])

    def _conditional(self, condition: Formula, then: Formula, otherwise: Formula) -> Formula:
        if condition.op == "const":
            return then if condition.value else otherwise
        if TRUE not in (then, otherwise) and FALSE not in (then, otherwise):
            return then if then is otherwise else self._shared("ite", [condition, then, otherwise])
        opposite = self._negation(condition)
        if TRUE in (then, otherwise):
            sides = [self.junction("or", pair) for pair in ((opposite, then), (condition, otherwise))]
            return self.junction("and", sides)
        sides = [self.junction("and", pair) for pair in ((condition, then), (opposite, otherwise))]
        return self.junction("or", sides)

    def _equivalence(self, left: Formula, right: Formula) -> Formula:
        for side, other in ((left, right), (right, left)):
            if side.op == "const":
                return other if side.value else self._negation(other)
        return TRUE if left is right else self._shared("iff", [left, right])

    def _equality(self, op: Op, left: Formula, right: Formula) -> Formula:
        if "undefined" in (left.op, right.op):
            return FALSE
        if left.op == "symbol":
            left, right = right, left
        if left is right and not left.args:
            return const(op == "eq")
        if right.op == "symbol" and not left.args and right.value not in self._values(left):
            return const(op == "ne")
        if op == "ne" and not left.args and not right.args:  # nothing divides, so it is the opposite of =
            return self._negation(self._shared("eq", [left, right]))
        return self._shared(op, [left, right])

    def _values(self, leaf: Formula) -> tuple[str, ...]:
        if leaf.op == "symbol":
            return (leaf.value,)
        variable: Variable = leaf.value if leaf.op == "local" else self._variables[leaf.value]
        return variable.names

    def _shared(self, op: Op, args: list[Formula], value: Any = None) -> Formula:
        key = (op, value, *args)
        if key not in self._nodes:
            node = self._nodes[key] = Formula(op, tuple(args), value)
            own = frozenset([value] if op == "local" else [])
            self.locals[node] = own.union(*[self.locals[arg] for arg in args])
        return self._nodes[key]
