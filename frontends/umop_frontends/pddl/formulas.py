"""Reading conditions and effects."""

from __future__ import annotations

from umop import UnsupportedError
from umop_frontends.pddl.expressions import Expression
from umop_frontends.pddl.lifted import Node, Parameters
from umop_frontends.pddl.names import Names

_UNSUPPORTED = {
    **dict.fromkeys(
        ("<", "<=", ">", ">=", "increase", "decrease", "assign", "scale-up", "scale-down"), "numeric fluents"
    ),
    "probabilistic": "probabilities",
    "preference": "preferences",
    "unknown": "unknown initial values",
}


class FormulaReader:
    def __init__(self, names: Names, in_action: bool) -> None:
        self._names = names
        self._in_action = in_action
        self.first_cost: Expression | None = None

    def condition(self, expression: Expression, scope: Parameters, positive: bool = True) -> Node:
        head, parts = expression.head, expression.items[1:]
        if head in ("and", "or") or _is_empty(expression):
            kind = "and" if (head != "or") == positive else "or"
            return Node(kind, parts=tuple([self.condition(part, scope, positive) for part in parts]))  # type: ignore[arg-type]
        if head == "not":
            return self.condition(_exactly(1, expression)[0], scope, not positive)
        if head == "imply" and head not in self._names.predicates:
            premise, conclusion = _exactly(2, expression)
            both = self.condition(premise, scope, not positive), self.condition(conclusion, scope, positive)
            return Node("or" if positive else "and", parts=both)
        if head in ("forall", "exists") and head not in self._names.predicates:
            declaration, body = _exactly(2, expression)
            variables = self._names.parameters(declaration)
            inner = (self.condition(body, scope | variables, positive),)
            return Node(
                "forall" if (head == "forall") == positive else "exists", parts=inner, variables=variables
            )
        if head in ("oneof", "when") and head not in self._names.predicates:
            raise expression.items[0].error(f"{head} belongs in an effect, not in a condition")
        return self.literal(expression, scope, positive)

    def effect(self, expression: Expression, scope: Parameters) -> Node:
        head, parts = expression.head, expression.items[1:]
        if head == "and" or _is_empty(expression):
            return Node("and", parts=tuple([self.effect(part, scope) for part in parts]))
        if head == "not":
            return self._change(_exactly(1, expression)[0], scope, False)
        if head in self._names.predicates:
            return self._change(expression, scope, True)
        if head == "oneof":
            if not parts:
                raise expression.items[0].error("oneof needs at least one outcome")
            return Node("oneof", parts=tuple([self.effect(part, scope) for part in parts]))
        if head == "when":
            condition, body = _exactly(2, expression)
            return Node("when", parts=(self.condition(condition, scope), self.effect(body, scope)))
        if head == "forall":
            declaration, body = _exactly(2, expression)
            variables = self._names.parameters(declaration)
            return Node("forall", parts=(self.effect(body, scope | variables),), variables=variables)
        if head == "increase" and parts and "total-cost" in (parts[0].head, parts[0].word):
            self.first_cost = self.first_cost or expression.items[0]
            return Node("and")
        if head in ("or", "exists", "imply"):
            raise expression.items[0].error(
                f"an effect cannot use {head}", "for a choice of outcomes, use oneof"
            )
        return self._change(expression, scope, True)

    def literal(self, expression: Expression, scope: Parameters, positive: bool) -> Node:
        head = expression.head
        if head in _UNSUPPORTED and head not in self._names.predicates:
            raise UnsupportedError(
                f"{_UNSUPPORTED[head]} are not supported ({head})", expression.items[0].place
            )
        return Node("true" if positive else "false", self._names.atom(expression, scope, self._in_action))

    def _change(self, expression: Expression, scope: Parameters, positive: bool) -> Node:
        if expression.head == "=":
            raise expression.items[0].error("an effect cannot change equality")
        return self.literal(expression, scope, positive)


def _is_empty(expression: Expression) -> bool:
    return not expression.word and not expression.items


def _exactly(count: int, expression: Expression) -> list[Expression]:
    head, *parts = expression.items
    if len(parts) != count:
        hint = "group several with (and ...)" if len(parts) > count else None
        raise head.error(f"{head.word} takes {count} part{'s' * (count != 1)}, not {len(parts)}", hint)
    return parts
