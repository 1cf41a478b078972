"""Builds formulas with their constants folded, so that equal ones are one object."""

from collections.abc import Callable
from operator import eq, floordiv, ge, gt, le, lt, mod, mul, ne
from typing import Any, Literal

from umop.formula import FALSE, MAX_DIGITS, TRUE, Formula, Op

Sort = Literal["truth", "number", "name"]
TOO_LARGE: int = 10**MAX_DIGITS

_OPERATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "eq": eq, "ne": ne, "lt": lt, "le": le, "gt": gt, "ge": ge, "mul": mul, "div": floordiv, "mod": mod,
}  # fmt: skip


def is_constant(term: Formula) -> bool:
    return term.op in ("const", "symbol")


def spelling(constant: Formula) -> str:
    return str(constant.value).lower() if constant.op == "const" else str(constant.value)


class Terms:
    """Callers check the sorts. No rule here gives a value to a term that may have none."""

    def __init__(self) -> None:
        self.nothing: dict[Sort, Formula] = {
            "truth": FALSE,
            "number": Formula("undefined"),
            "name": Formula("undefined"),
        }
        """What an index out of range gives."""
        self.sorts: dict[Formula, Sort] = {TRUE: "truth"}
        self.sorts.update((term, sort) for sort, term in self.nothing.items())
        self._made: dict[object, Formula] = {}

    def leaf(self, op: Op, value: object, sort: Sort) -> Formula:
        term = self._made.get((op, value))
        if term is None:
            term = self._made[op, value] = Formula(op, (), value)
            self.sorts[term] = sort
        return term

    def compound(self, op: Op, args: tuple[Formula, ...], sort: Sort) -> Formula:
        term = self._made.get((op, args))
        if term is None:
            term = self._made[op, args] = Formula(op, args)
            self.sorts[term] = sort
        return term

    def number(self, value: int) -> Formula:
        return self.leaf("const", value, "number")

    def symbol(self, name: str) -> Formula:
        return self.leaf("symbol", name, "name")

    def negation(self, formula: Formula) -> Formula:
        if formula.op == "const":
            return FALSE if formula.value else TRUE
        return formula.args[0] if formula.op == "not" else self.compound("not", (formula,), "truth")

    def junction(self, op: Op, parts: list[Formula]) -> Formula:
        neutral, absorbing = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
        distinct = dict.fromkeys(parts)
        if absorbing in distinct:
            return absorbing
        distinct.pop(neutral, None)
        args = tuple(distinct)
        return self.compound(op, args, "truth") if len(args) > 1 else args[0] if args else neutral

    def implication(self, condition: Formula, consequence: Formula) -> Formula:
        if condition is FALSE or consequence is TRUE:
            return TRUE
        return (
            consequence if condition is TRUE else self.compound("implies", (condition, consequence), "truth")
        )

    def equivalence(self, left: Formula, right: Formula) -> Formula:
        if left.op == "const":
            return right if left.value else self.negation(right)
        if right.op == "const" and left.op != "next":  # planners know `p' <=> F` by its shape
            return left if right.value else self.negation(left)
        return self.compound("iff", (left, right), "truth")

    def choice(self, condition: Formula, then: Formula, otherwise: Formula) -> Formula:
        if condition is TRUE or then is otherwise:
            return then
        if condition is FALSE:
            return otherwise
        return self.compound("ite", (condition, then, otherwise), self.sorts[then])

    def comparison(self, op: Op, left: Formula, right: Formula) -> Formula:
        if left.op == "undefined" or right.op == "undefined":
            return FALSE
        if is_constant(left) and is_constant(right):
            return TRUE if _OPERATIONS[op](left.value, right.value) else FALSE
        return self.compound(op, (left, right), "truth")

    def negative(self, term: Formula) -> Formula:
        if term.op == "const":
            return self.number(-term.value)
        return term if term.op == "undefined" else self.compound("neg", (term,), "number")

    def sum(self, terms: list[Formula]) -> Formula:
        args, total = [], 0
        for term in terms:
            if term.op == "undefined":
                return term
            if term.op == "const" and abs(total + term.value) < TOO_LARGE:
                total += term.value
            else:
                args.append(term)
        if total or not args:
            args.append(self.number(total))
        return args[0] if len(args) == 1 else self.compound("add", tuple(args), "number")

    def product(self, op: Op, left: Formula, right: Formula) -> Formula:
        """Also a quotient or a remainder."""
        if "undefined" in (left.op, right.op) or (op != "mul" and right.op == "const" and right.value == 0):
            return self.nothing["number"]
        if (
            left.op == right.op == "const"
            and abs(value := _OPERATIONS[op](left.value, right.value)) < TOO_LARGE
        ):
            return self.number(value)
        return self.compound(op, (left, right), "number")
