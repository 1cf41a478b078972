"""The types, objects and predicates that a task declares."""

from __future__ import annotations

from collections.abc import Iterator

from umop import Notice, UnsupportedError, did_you_mean
from umop_frontends.pddl.expressions import Expression
from umop_frontends.pddl.lifted import Atom, Parameters

_DASHES = ("-", "\u2010", "\u2011", "\u2013", "\u2014", "\u2212")
"""A word processor turns the dash before a type into one of the others."""
_KEYWORDS = ("and", "or", "not", "imply", "forall", "exists", "when", "oneof", "increase")


class Names:
    """An undeclared predicate or type is declared by its first use, and judged once all is read."""

    def __init__(self) -> None:
        self.supertypes: dict[str, set[str]] = {"object": set()}
        self.objects: dict[str, set[str]] = {}
        self.predicates: dict[str, list[tuple[str, ...]]] = {"=": [("object",), ("object",)]}
        self.functions: set[str] = set()
        self.derived: set[str] = set()
        self.warnings: list[Notice] = []
        self.given_values: set[str] = set()
        """The predicates that an effect or `:init` names."""
        self._used_in_actions: dict[str, Expression] = {}
        self._undeclared_predicates: dict[str, Expression] = {}
        self._undeclared_types: dict[str, Expression] = {}
        self._types_of_variables: set[str] = set()

    def declare_types(self, items: list[Expression]) -> None:
        for name, parents in _typed(items):
            self.supertypes.setdefault(name.word, set()).update(parent.word for parent in parents)
            for parent in parents:
                self.supertypes.setdefault(parent.word, set())

    def declare_objects(self, items: list[Expression]) -> None:
        for name, types in _typed(items):
            if name.word.startswith("?"):
                raise name.error(f"{name.word} is a variable, and cannot name an object")
            self.objects.setdefault(name.word, set()).update(self._types(types))

    def declare_predicates(self, items: list[Expression]) -> None:
        for item in items:
            if not item.head:
                raise item.error("expected a predicate, such as (at ?x ?y)")
            types = [self._variable_types(types) for _, types in _typed(item.items[1:])]
            if len(self.predicates.setdefault(item.head, types)) != len(types):
                raise item.items[0].error(f"predicate {item.head} is declared twice, with different arities")

    def declare_derived(self, head: Expression) -> None:
        """Its rule declares it, if nothing else has."""
        count = len(list(_typed(head.items[1:])))
        if (wanted := len(self.predicates.setdefault(head.head, [("object",)] * count))) != count:
            raise head.items[0].error(
                f"{head.head} takes {wanted} argument{'s' * (wanted != 1)}, not {count}"
            )
        self.derived.add(head.head)

    def parameters(self, expression: Expression) -> Parameters:
        if expression.word:
            raise expression.error("expected a list of variables, such as (?x - block)")
        parameters: Parameters = {}
        for name, types in _typed(expression.items):
            if not name.word.startswith("?"):
                raise name.error(f"{name.word} is not a variable", f"did you mean ?{name.word}?")
            if name.word in parameters:
                raise name.error(f"variable {name.word} is declared twice")
            parameters[name.word] = self._variable_types(types)
        return parameters

    def atom(self, expression: Expression, scope: Parameters, in_action: bool = False) -> Atom:
        """An action may use a name that only the problem declares, or that nothing does."""
        if not expression.head:
            raise expression.error("expected an atom in parentheses, such as (at a b)")
        predicate, *arguments = expression.items
        if predicate.word not in self.predicates:
            self._declare_by_use(predicate, arguments)
        types = self.predicates[predicate.word]
        if len(arguments) != len(types):
            wanted = f"{len(types)} argument{'s' * (len(types) != 1)}"
            first = self._undeclared_predicates.get(predicate.word)
            hint = f"it is not declared, and was first used at {first.place}" if first else None
            raise predicate.error(f"{predicate.word} takes {wanted}, not {len(arguments)}", hint)
        for argument, expected in zip(arguments, types, strict=True):
            if not argument.word:
                if predicate.word == "=" or argument.head in self.functions:
                    raise UnsupportedError("numeric fluents and functions are not supported", argument.place)
                raise argument.error("expected a name, not a list")
            if argument.word not in (scope if argument.word.startswith("?") else self.objects):
                self._undeclared(argument, scope, expected, in_action)
            if in_action and argument.word in self.objects:
                self._used_in_actions.setdefault(argument.word, argument)
        return tuple([item.word for item in expression.items])

    def warn_of_borrowed(self, constants: set[str]) -> None:
        for word, name in self._used_in_actions.items():
            if word not in constants:
                message = f"the domain does not declare {word}, so it is taken as a constant"
                self.warnings.append(
                    Notice(message, name.place, f"list it under :constants, or write ?{word}")
                )

    def judge_undeclared(self) -> None:
        """Surely slips are a predicate that only conditions use, and a type that only objects have."""
        predicates = [name for name in self.predicates if name not in self._undeclared_predicates]
        for word, use in self._undeclared_predicates.items():
            message, hint = f"undeclared predicate {word}", did_you_mean(word, predicates)
            if word not in self.given_values:
                raise use.error(message, hint)
            self.warnings.append(Notice(message, use.place, hint or "declare it under :predicates"))
        types = [name for name in self.supertypes if name not in self._undeclared_types]
        for word, use in self._undeclared_types.items():
            message, hint = f"undeclared type {word}", did_you_mean(word, types) or "declare it under :types"
            if word not in self._types_of_variables:
                raise use.error(message, hint)
            if not any(word in own for own in self.objects.values()):
                message += ", which no object has"
            self.warnings.append(Notice(message, use.place, hint))

    def members(self) -> dict[str, list[str]]:
        members: dict[str, list[str]] = {kind: [] for kind in self.supertypes}
        for name, types in self.objects.items():
            kinds = list(types | {"object"})
            for kind in kinds:
                members[kind].append(name)
                kinds += self.supertypes[kind].difference(kinds)
        return members

    def _declare_by_use(self, predicate: Expression, arguments: list[Expression]) -> None:
        word = predicate.word
        if word in _KEYWORDS:
            raise predicate.error(f"expected an atom here, not {word}")
        if word.startswith(("?", ":")) or not all(argument.word for argument in arguments):
            hint = did_you_mean(word, [*self.predicates, *_KEYWORDS])
            raise predicate.error(f"undeclared predicate {word}", hint)
        self.predicates[word] = [("object",)] * len(arguments)
        self._undeclared_predicates[word] = predicate

    def _undeclared(
        self, name: Expression, scope: Parameters, types: tuple[str, ...], in_action: bool
    ) -> None:
        if name.word.startswith("?"):
            raise name.error(f"undeclared variable {name.word}", did_you_mean(name.word, scope))
        if not in_action:
            raise name.error(f"unknown object {name.word}", did_you_mean(name.word, self.objects))
        self.objects[name.word] = set(types[:1])

    def _types(self, types: list[Expression]) -> tuple[str, ...]:
        for kind in types:
            if kind.word not in self.supertypes:
                self.supertypes[kind.word] = set()
                self._undeclared_types[kind.word] = kind
        return tuple(kind.word for kind in types) or ("object",)

    def _variable_types(self, types: list[Expression]) -> tuple[str, ...]:
        self._types_of_variables.update(kind.word for kind in types)
        return self._types(types)


def _typed(items: list[Expression]) -> Iterator[tuple[Expression, list[Expression]]]:
    """Each name in `a b - t c - (either u v) d` with its types."""
    names: list[Expression] = []
    remaining = iter(items)
    for item in remaining:
        if not item.word:
            raise item.error("expected a name, not a list")
        if not item.word.startswith(_DASHES):
            names.append(item)
            continue
        kind = (
            item._replace(word=item.word[1:], offset=item.offset + 1)
            if item.word not in _DASHES
            else next(remaining, item)
        )
        types = kind.items[1:] if kind.head == "either" else [kind]
        if kind is item or not types or not all(option.word for option in types):
            raise kind.error("expected a type after the dash")
        yield from ((name, types) for name in names)
        names = []
    yield from ((name, []) for name in names)
