"""Formulas and integer terms: immutable nodes that may share subterms.

| op | args | value |
| --- | --- | --- |
| `const` | | a bool or an int |
| `symbol` | | the name of an enum value |
| `var`, `next` | | the name of a state variable, in the current or the next state |
| `local` | | a `Variable` that an enclosing `exists` binds |
| `does` | | `(agent, action)` |
| `not`, `neg` | one | |
| `and`, `or`, `add` | any number | |
| `implies`, `iff`, `eq`, `ne`, `lt`, `le`, `gt`, `ge`, `mul`, `div`, `mod` | two | |
| `ite` | three formulas | |
| `exists` | one | a tuple of `Variable` |
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from umop.model.problem import Variable
    from umop.source import Place

__all__ = [
    "FALSE",
    "TRUE",
    "Formula",
    "all_of",
    "any_of",
    "conjuncts",
    "const",
    "does",
    "eq",
    "exists",
    "iff",
    "implies",
    "ite",
    "local",
    "ne",
    "next_var",
    "subterms",
    "var",
]

Op = Literal[
    "const", "symbol", "var", "next", "local", "does",
    "not", "and", "or", "implies", "iff", "ite", "exists",
    "eq", "ne", "lt", "le", "gt", "ge",
    "neg", "add", "mul", "div", "mod",
]  # fmt: skip
ARITY: dict[str, int | None] = {
    **dict.fromkeys(("const", "symbol", "var", "next", "local", "does"), 0),
    **dict.fromkeys(("not", "neg", "exists"), 1),
    **dict.fromkeys(("implies", "iff", "eq", "ne", "lt", "le", "gt", "ge", "mul", "div", "mod"), 2),
    **dict.fromkeys(("and", "or", "add"), None),
    "ite": 3,
}


class Formula:
    """One node. `==` is identity, so nodes are cheap keys; compare values with `eq`.

    `& | ~`, `+ - * // %` and `< <= > >=` build larger nodes.
    """

    __slots__ = ("args", "op", "place", "value")

    def __init__(
        self, op: Op, args: tuple[Formula, ...] = (), value: Any = None, place: Place | None = None
    ) -> None:
        self.op = op
        self.args = args
        self.value = value
        self.place = place

    def __repr__(self) -> str:
        return f"<{self.op} of {len(self.args)}>" if self.args else f"<{self.op} {self.value!r}>"

    def __bool__(self) -> bool:
        raise TypeError("a formula has no truth value: use &, | and ~, not and, or and not")

    def __and__(self, other: Formula) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Formula) -> Formula:
        return any_of((self, other))

    def __invert__(self) -> Formula:
        if self is TRUE or self is FALSE:
            return const(not self.value)
        return self.args[0] if self.op == "not" else Formula("not", (self,))

    def __neg__(self) -> Formula:
        return Formula("neg", (self,))

    def __add__(self, other: Formula | int) -> Formula:
        return _binary("add", self, other)

    def __sub__(self, other: Formula | int) -> Formula:
        return _binary("add", self, -_lift(other))

    def __mul__(self, other: Formula | int) -> Formula:
        return _binary("mul", self, other)

    def __floordiv__(self, other: Formula | int) -> Formula:
        return _binary("div", self, other)

    def __mod__(self, other: Formula | int) -> Formula:
        return _binary("mod", self, other)

    def __lt__(self, other: Formula | int) -> Formula:
        return _binary("lt", self, other)

    def __le__(self, other: Formula | int) -> Formula:
        return _binary("le", self, other)

    def __gt__(self, other: Formula | int) -> Formula:
        return _binary("gt", self, other)

    def __ge__(self, other: Formula | int) -> Formula:
        return _binary("ge", self, other)


TRUE = Formula("const", value=True)
FALSE = Formula("const", value=False)


def const(value: bool | int | str) -> Formula:
    """A truth value, an integer, or an enum value given by its name."""
    if isinstance(value, bool):
        return TRUE if value else FALSE
    return Formula("symbol" if isinstance(value, str) else "const", value=value)


def var(name: str) -> Formula:
    return Formula("var", value=name)


def next_var(name: str) -> Formula:
    return Formula("next", value=name)


def local(variable: Variable) -> Formula:
    return Formula("local", value=variable)


def does(agent: str, action: str) -> Formula:
    return Formula("does", value=(agent, action))


def eq(left: Formula | int | str, right: Formula | int | str) -> Formula:
    """Equality of integers or of enum values. For formulas, use `iff`."""
    return _binary("eq", left, right)


def ne(left: Formula | int | str, right: Formula | int | str) -> Formula:
    return _binary("ne", left, right)


def implies(condition: Formula, consequence: Formula) -> Formula:
    return Formula("implies", (condition, consequence))


def iff(left: Formula, right: Formula) -> Formula:
    return Formula("iff", (left, right))


def ite(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return Formula("ite", (condition, then, otherwise))


def all_of(formulas: Iterable[Formula]) -> Formula:
    return _junction("and", formulas, neutral=TRUE, absorbing=FALSE)


def any_of(formulas: Iterable[Formula]) -> Formula:
    return _junction("or", formulas, neutral=FALSE, absorbing=TRUE)


def exists(variables: Iterable[Variable], body: Formula) -> Formula:
    """`body` holds for some values of `variables`, which it names with `local`."""
    bound = tuple(variables)
    return Formula("exists", (body,), bound) if bound else body


def conjuncts(formula: Formula) -> list[Formula]:
    """The parts of `formula` that must all hold, with nested conjunctions opened."""
    found: list[Formula] = []
    seen: set[Formula] = set()
    stack = [formula]
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            if node.op == "and":
                stack.extend(reversed(node.args))
            elif node is not TRUE:
                found.append(node)
    return found


def subterms(*roots: Formula, known: Container[Formula] = ()) -> Iterator[Formula]:
    """Every node once, after its arguments, without recursion. Nodes in `known` are not entered."""
    seen: set[Formula] = set()
    stack: list[tuple[Formula | None, Iterator[Formula]]] = [(None, iter(roots))]
    while stack:
        parent, children = stack[-1]
        for node in children:
            if node in seen or node in known:
                continue
            seen.add(node)
            if node.args:
                stack.append((node, iter(node.args)))
                break
            yield node
        else:
            stack.pop()
            if parent is not None:
                yield parent


def _lift(term: Formula | int | str) -> Formula:
    return term if isinstance(term, Formula) else const(term)


def _binary(op: Op, left: Formula | int | str, right: Formula | int | str) -> Formula:
    return Formula(op, (_lift(left), _lift(right)))


def _junction(op: Op, formulas: Iterable[Formula], neutral: Formula, absorbing: Formula) -> Formula:
    args = tuple([formula for formula in formulas if formula is not neutral])
    if absorbing in args:
        return absorbing
    return Formula(op, args) if len(args) > 1 else args[0] if args else neutral
