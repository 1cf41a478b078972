"""The library's expressions as PDDL."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import count
from typing import Any

from unified_planning.model import FNode, OperatorKind

import umop
from up_umop.aliases import Aliases
from up_umop.deadline import Deadline

Scope = Mapping[Any, str]
"""The PDDL name of each parameter and variable."""

_TOO_LONG = 10**100
"""The PDDL front end would ignore such a number."""
_KEYWORDS = {
    OperatorKind.NOT: "not",
    OperatorKind.IMPLIES: "imply",
    OperatorKind.EQUALS: "=",
    OperatorKind.ALWAYS: "always",
    OperatorKind.SOMETIME: "sometime",
    OperatorKind.AT_MOST_ONCE: "at-most-once",
    OperatorKind.SOMETIME_BEFORE: "sometime-before",
    OperatorKind.SOMETIME_AFTER: "sometime-after",
    OperatorKind.PLUS: "+",
    OperatorKind.MINUS: "-",
    OperatorKind.TIMES: "*",
    OperatorKind.DIV: "/",
}


def form(*parts: str) -> str:
    return f"({' '.join(parts)})"


def digits(number: int) -> str:
    if abs(number) >= _TOO_LONG:
        raise umop.UnsupportedError("a cost has more than 100 digits")
    return str(number)


def denominator_of(function: str) -> str:
    """`:init` holds only decimals, so a real fluent is the quotient of two functions."""
    return f"{function}-denominator"


class ExpressionWriter:
    def __init__(self, aliases: Aliases, deadline: Deadline) -> None:
        self._aliases = aliases
        self._deadline = deadline
        self._numbers = count()

    def declare(self, variables: Iterable[Any], outer: Scope) -> tuple[str, Scope]:
        """A typed list of parameters or variables, and the scope inside it."""
        own = {variable: f"?v{next(self._numbers)}" for variable in variables}
        for variable in own:
            if not variable.type.is_user_type() or variable.type.name not in self._aliases.types:
                raise umop.UnsupportedError(
                    f"a variable ranges over {variable.type}, which is no type of objects"
                )
        typed = (f"{name} - {self._aliases.types[variable.type.name]}" for variable, name in own.items())
        return " ".join(typed), {**outer, **own}

    def constraint(self, node: FNode, scope: Scope) -> str:
        """The library simplifies a trajectory constraint, and may leave a bare constant."""
        if node.is_and():
            return form("and", *(self.constraint(part, scope) for part in node.args))
        if node.is_forall():
            typed, inner = self.declare(node.variables(), scope)
            return form("forall", form(typed), self.constraint(node.arg(0), inner))
        text = self.write(node, scope)
        return form("always", text) if node.is_bool_constant() else text

    def write(self, node: FNode, scope: Scope) -> str:
        self._deadline.check()
        if node.is_fluent_exp():
            name = self._aliases.fluents[node.fluent().name]
            arguments = [self.write(part, scope) for part in node.args]
            if node.type.is_real_type():
                return form("/", form(name, *arguments), form(denominator_of(name), *arguments))
            return form(name, *arguments)
        if node.is_object_exp():
            return self._aliases.objects[node.object().name]
        if node.is_parameter_exp() or node.is_variable_exp():
            return scope[node.parameter() if node.is_parameter_exp() else node.variable()]
        if node.is_bool_constant():
            return "(and)" if node.is_true() else "(or)"
        if node.is_constant():
            number = Fraction(node.constant_value())
            return form("/", digits(number.numerator), digits(number.denominator))
        return self._compound(node, scope)

    def _compound(self, node: FNode, scope: Scope) -> str:
        if node.is_and() or node.is_or():
            return form("and" if node.is_and() else "or", *(self.write(n, scope) for n in _operands(node)))
        if node.is_exists() or node.is_forall():
            typed, inner = self.declare(node.variables(), scope)
            return form(
                "exists" if node.is_exists() else "forall", form(typed), self.write(node.arg(0), inner)
            )
        if node.is_iff():
            left, right = node.args
            # Each side is written twice, not copied, so that the deadline can stop a text that keeps doubling.
            ways = ((left, right), (right, left))
            return form("and", *(form("imply", self.write(a, scope), self.write(b, scope)) for a, b in ways))
        if _compares_numbers(node) and (simple := node.simplify()).is_bool_constant():
            return self.write(simple, scope)
        if _compares_numbers(node) or node.node_type not in _KEYWORDS:
            raise umop.UnsupportedError(
                f"umop does not support expressions of the kind {node.node_type.name}"
            )
        return form(_KEYWORDS[node.node_type], *(self.write(part, scope) for part in node.args))


def _compares_numbers(node: FNode) -> bool:
    return bool(node.is_le() or node.is_lt() or (node.is_equals() and not node.arg(0).type.is_user_type()))


def _operands(node: FNode) -> Iterator[FNode]:
    """With nested uses of the same connective opened: `&` in a loop makes a chain of any depth."""
    pending = [node]
    while pending:
        if (part := pending.pop()).node_type == node.node_type:
            pending += reversed(part.args)
        else:
            yield part
