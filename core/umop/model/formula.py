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
| `ite` | a formula, then two formulas, numbers or named values | |
| `undefined` | | |
| `previously`, `once`, `historically` | one | |
| `since` | two | |
| `exists` | one | a tuple of `Variable` |
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from numbers import Integral
from typing import Any, Literal, TypeAlias

from umop.base.errors import InputError
from umop.base.limits import MAX_DEPTH, MAX_DIGITS
from umop.base.source import Place

__all__ = [
    "FALSE",
    "MAX_DEPTH",
    "MAX_DIGITS",
    "TRUE",
    "UNDEFINED",
    "Formula",
    "Op",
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
    "neg", "add", "mul", "div", "mod", "undefined",
    "previously", "once", "historically", "since",
]  # fmt: skip
ARITY: dict[str, int | None] = {
    **dict.fromkeys(("const", "symbol", "var", "next", "local", "does", "undefined"), 0),
    **dict.fromkeys(("not", "neg", "exists", "previously", "once", "historically"), 1),
    **dict.fromkeys(("implies", "iff", "eq", "ne", "lt", "le", "gt", "ge", "mul", "div", "mod"), 2),
    **dict.fromkeys(("and", "or", "add"), None),
    "ite": 3,
    "since": 2,
}
PAST = frozenset(("previously", "once", "historically", "since"))


class Term:
    """A formula or a variable. `& | ~`, `+ - * // %` and `< <= > >=` build larger formulas."""

    __slots__ = ()

    def __and__(self, other: Term) -> Formula:
        return all_of((self, other))

    def __or__(self, other: Term) -> Formula:
        return any_of((self, other))

    def __invert__(self) -> Formula:
        node = truth(self)
        if node is TRUE or node is FALSE:
            return const(not node.value)
        return node.args[0] if node.op == "not" else Formula("not", (node,))

    def __neg__(self) -> Formula:
        return Formula("neg", (_lift(self),))

    def __add__(self, other: Term | int) -> Formula:
        return _binary("add", self, other)

    def __radd__(self, other: int) -> Formula:
        return _binary("add", other, self)

    def __sub__(self, other: Term | int) -> Formula:
        return _binary("add", self, -_lift(other))

    def __rsub__(self, other: int) -> Formula:
        return _binary("add", other, -self)

    def __mul__(self, other: Term | int) -> Formula:
        return _binary("mul", self, other)

    def __rmul__(self, other: int) -> Formula:
        return _binary("mul", other, self)

    def __floordiv__(self, other: Term | int) -> Formula:
        return _binary("div", self, other)

    def __mod__(self, other: Term | int) -> Formula:
        return _binary("mod", self, other)

    def __lt__(self, other: Term | int) -> Formula:
        return _binary("lt", self, other)

    def __le__(self, other: Term | int) -> Formula:
        return _binary("le", self, other)

    def __gt__(self, other: Term | int) -> Formula:
        return _binary("gt", self, other)

    def __ge__(self, other: Term | int) -> Formula:
        return _binary("ge", self, other)


class Named(Term):
    """A term that stands for the variable of this name."""

    __slots__ = ()
    name: str


class Formula(Term):
    """One node. `==` is identity, so nodes are cheap keys; compare values with `eq`."""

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

    def __reduce__(self) -> Any:
        return _last_of, (flattened(subterms(self)),)  # pickle itself would recurse, in C


class _Mention(Formula):
    """A variable that was given as a term. It is the state's, unless an `exists` comes to bind it."""

    __slots__ = ("variable",)

    def __init__(self, variable: Named) -> None:
        super().__init__("var", value=variable.name)
        self.variable = variable


TRUE = Formula("const", value=True)
FALSE = Formula("const", value=False)
UNDEFINED = Formula("undefined")
"""A term without a value, like a division by zero: a comparison with it is false."""

Operand: TypeAlias = Term | int | str


def const(value: bool | int | str) -> Formula:
    """A truth value, an integer, or an enum value given by its name."""
    if isinstance(value, bool):
        return TRUE if value else FALSE
    if isinstance(value, str):
        return Formula("symbol", value=value)
    if not isinstance(value, (int, Integral)):
        raise InputError(f"{shown(value)} is not a whole number, a truth value or the name of a value")
    return Formula("const", value=int(value))


def var(name: str | Named) -> Formula:
    return Formula("var", value=name_of(name))


def next_var(name: str | Named) -> Formula:
    return Formula("next", value=name_of(name))


def local(variable: Named) -> Formula:
    return Formula("local", value=_bindable(variable))


def does(agent: str, action: str) -> Formula:
    return Formula("does", value=(name_of(agent), name_of(action)))


def eq(left: Operand, right: Operand) -> Formula:
    """Equality of integers or of enum values. For formulas, use `iff`."""
    return _binary("eq", left, right)


def ne(left: Operand, right: Operand) -> Formula:
    return _binary("ne", left, right)


def implies(condition: Term, consequence: Term) -> Formula:
    return Formula("implies", (truth(condition), truth(consequence)))


def iff(left: Term, right: Term) -> Formula:
    return Formula("iff", (truth(left), truth(right)))


def ite(condition: Term, then: Operand, otherwise: Operand) -> Formula:
    """Chooses between formulas, numbers or named values. Only the chosen one is evaluated."""
    return Formula("ite", (truth(condition), _lift(then), _lift(otherwise)))


def all_of(formulas: Iterable[Term]) -> Formula:
    return _junction("and", formulas, neutral=TRUE, absorbing=FALSE)


def any_of(formulas: Iterable[Term]) -> Formula:
    return _junction("or", formulas, neutral=FALSE, absorbing=TRUE)


def exists(variables: Iterable[Named], body: Term) -> Formula:
    """`body` holds for some values of `variables`, which it names directly or with `local`."""
    bound, formula = tuple(map(_bindable, variables)), truth(body)
    rebuilt: dict[Formula, Formula] = {}
    for node in subterms(formula):
        if isinstance(node, _Mention) and node.variable in bound:
            rebuilt[node] = local(node.variable)
        elif rebuilt and not rebuilt.keys().isdisjoint(node.args):
            args = tuple([rebuilt.get(arg, arg) for arg in node.args])
            rebuilt[node] = Formula(node.op, args, node.value, node.place)
    return Formula("exists", (rebuilt.get(formula, formula),), bound) if bound else formula


def truth(given: object, role: str = "") -> Formula:
    """`given` where a truth value is needed. `role` says where that is, for the message."""
    if isinstance(given, Term):
        return _lift(given)
    hint = None
    if isinstance(given, bool):  # mostly what `x == 2` has come to
        hint = "compare with eq and ne, as == and != are Python's own; for a constant, use TRUE or FALSE"
    elif isinstance(given, str):
        hint = "name a variable with var(name); text is read by umop.loads"
    raise InputError(f"{shown(given)} is not a formula{f', as {role} must be' if role else ''}", hint=hint)


def name_of(given: object) -> str:
    name = given if isinstance(given, str) else getattr(given, "name", None)
    if not isinstance(name, str):
        raise InputError(f"{shown(given)} is not a name")
    return name


def shown(given: object) -> str:
    text = repr(given)
    return text if len(text) <= 60 else f"{text[:57]}..."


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


Flat = list[tuple[Any, ...]]
"""Nodes as `(op, value, place, *args)`, where an argument is the position of an earlier node."""


def flattened(nodes: Iterable[Formula]) -> Flat:
    number = {node: position for position, node in enumerate(nodes)}
    return [(node.op, node.value, node.place, *[number[arg] for arg in node.args]) for node in number]


def unflattened(rows: Flat) -> list[Formula]:
    nodes: list[Formula] = []
    for op, value, place, *args in rows:
        is_truth = op == "const" and isinstance(value, bool) and place is None
        nodes.append(const(value) if is_truth else Formula(op, tuple([nodes[n] for n in args]), value, place))
    return nodes


def _last_of(rows: Flat) -> Formula:
    return unflattened(rows)[-1]


def _bindable(variable: Named) -> Named:
    if not isinstance(variable, Named):
        raise InputError(f"{shown(variable)} is not a Variable")
    return variable


def _lift(term: Any) -> Formula:
    if isinstance(term, Formula):
        return term
    return _Mention(term) if isinstance(term, Named) else const(term)


def _binary(op: Op, left: Operand, right: Operand) -> Formula:
    return Formula(op, (_lift(left), _lift(right)))


def _junction(op: Op, formulas: Iterable[Term], neutral: Formula, absorbing: Formula) -> Formula:
    args: tuple[Any, ...] = tuple(formulas)
    for part in args:
        if type(part) is not Formula or part is neutral:
            args = tuple([truth(part) for part in args if part is not neutral])
            break
    if absorbing in args:
        return absorbing
    return Formula(op, args) if len(args) > 1 else args[0] if args else neutral
