"""Reading conditions and effects."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from fractions import Fraction

from umop import UnsupportedError
from umop_frontends.pddl.costs import CostReader, chance_in
from umop_frontends.pddl.expressions import Expression
from umop_frontends.pddl.lifted import Kind, Lifted, Parameters
from umop_frontends.pddl.names import Names

_UNSUPPORTED = {
    **dict.fromkeys(
        ("<", "<=", ">", ">=", "increase", "decrease", "assign", "scale-up", "scale-down"), "numeric fluents"
    ),
    "preference": "preferences",
    "unknown": "unknown initial values",
}


class FormulaReader:
    def __init__(self, names: Names, costs: CostReader, in_action: bool) -> None:
        self._names = names
        self._in_action = in_action
        self._costs = costs
        self._mentions = Counter[str]()
        self.has_chances = False
        self._cumulative = 0
        """How many effects so far do more when they are repeated: choices and costs."""

    def condition(self, expression: Expression, scope: Parameters, positive: bool = True) -> Lifted:
        head, parts = expression.head, expression.items[1:]
        if head in ("and", "or") or _is_empty(expression):
            kind = "and" if (head != "or") == positive else "or"
            return Lifted(kind, parts=tuple([self.condition(part, scope, positive) for part in parts]))  # type: ignore[arg-type]
        if head == "not":
            return self.condition(_exactly(1, expression)[0], scope, not positive)
        if head == "imply" and head not in self._names.predicates:
            premise, conclusion = _exactly(2, expression)
            both = self.condition(premise, scope, not positive), self.condition(conclusion, scope, positive)
            return Lifted("or" if positive else "and", parts=both)
        if head in ("forall", "exists") and head not in self._names.predicates:
            return self._quantified(
                "forall" if (head == "forall") == positive else "exists",
                expression,
                lambda body, variables: self.condition(body, scope | variables, positive),
            )
        if head in ("oneof", "when", "probabilistic") and head not in self._names.predicates:
            raise expression.items[0].error(f"{head} belongs in an effect, not in a condition")
        return self.literal(expression, scope, positive)

    def effect(self, expression: Expression, scope: Parameters) -> Lifted:
        head, parts = expression.head, expression.items[1:]
        if head == "and" or _is_empty(expression):
            return Lifted("and", parts=tuple([self.effect(part, scope) for part in parts]))
        if head == "not":
            return self._change(_exactly(1, expression)[0], scope, False)
        if head in self._names.predicates:
            return self._change(expression, scope, True)
        if head == "oneof":
            if not parts:
                raise expression.items[0].error("oneof needs at least one outcome")
            self._cumulative += len(parts) > 1
            return Lifted("oneof", parts=tuple([self.effect(part, scope) for part in parts]))
        if head == "probabilistic":
            return self._probabilistic(expression, scope)
        if head in ("increase", "decrease") and self._costs.is_reward(expression):
            return Lifted("and")
        if head == "when":
            condition, body = _exactly(2, expression)
            return Lifted("when", parts=(self.condition(condition, scope), self.effect(body, scope)))
        if head == "forall":
            return self._quantified(
                "forall", expression, lambda body, variables: self.effect(body, scope | variables)
            )
        if head == "increase":
            node = self._costs.increase(expression, scope)
            self._cumulative += node.amount is not None
            return node
        if head in ("or", "exists", "imply"):
            raise expression.items[0].error(
                f"an effect cannot use {head}", "for a choice of outcomes, use oneof"
            )
        return self._change(expression, scope, True)

    def literal(self, expression: Expression, scope: Parameters, positive: bool) -> Lifted:
        head = expression.head
        if head in _UNSUPPORTED and head not in self._names.predicates:
            raise UnsupportedError(
                f"{_UNSUPPORTED[head]} are not supported ({head})", expression.items[0].place
            )
        atom = self._names.atom(expression, scope, self._in_action)
        if scope:
            self._mentions.update(atom)
        return Lifted("true" if positive else "false", atom)

    def fact(self, expression: Expression, scope: Parameters, positive: bool) -> Lifted:
        """A literal that gives its atom a value, in an effect or in `:init`."""
        if expression.head in self._names.derived:
            message = f"{expression.head} is a derived predicate, so only its rules can say where it holds"
            raise expression.items[0].error(message, "change what it is derived from")
        self._names.given_values.add(expression.head)
        return self.literal(expression, scope, positive)

    def _probabilistic(self, expression: Expression, scope: Parameters) -> Lifted:
        keyword, *parts = expression.items
        if not parts or len(parts) % 2:
            raise keyword.error("probabilistic takes pairs of a chance and an effect")
        outcomes = [(chance_in(parts[n]), self.effect(parts[n + 1], scope)) for n in range(0, len(parts), 2)]
        if (total := sum([chance for chance, _ in outcomes], Fraction())) > 1:
            raise keyword.error(f"these chances add up to {float(total):.12g}, which is more than 1")
        chances, effects = zip(
            *[pair for pair in [*outcomes, (1 - total, Lifted("and"))] if pair[0]], strict=True
        )
        self._cumulative += len(effects) > 1
        self.has_chances = True
        return Lifted("oneof", parts=effects, chances=chances)

    def _quantified(
        self, kind: Kind, expression: Expression, read: Callable[[Expression, Parameters], Lifted]
    ) -> Lifted:
        declaration, body = _exactly(2, expression)
        variables, cumulative = self._names.parameters(declaration), self._cumulative
        hidden = {variable: self._mentions.pop(variable, 0) for variable in variables}
        part = read(body, variables)
        unused = frozenset([variable for variable in variables if not self._mentions.pop(variable, 0)])
        self._mentions.update(hidden)
        idle = unused if cumulative == self._cumulative else frozenset()
        return Lifted(kind, parts=(part,), variables=variables, idle=idle)

    def _change(self, expression: Expression, scope: Parameters, positive: bool) -> Lifted:
        if expression.head == "=":
            raise expression.items[0].error("an effect cannot change equality")
        return self.fact(expression, scope, positive)


def _is_empty(expression: Expression) -> bool:
    return not expression.word and not expression.items


def _exactly(count: int, expression: Expression) -> list[Expression]:
    head, *parts = expression.items
    if len(parts) != count:
        hint = "group several with (and ...)" if len(parts) > count else None
        raise head.error(f"{head.word} takes {count} part{'s' * (count != 1)}, not {len(parts)}", hint)
    return parts
