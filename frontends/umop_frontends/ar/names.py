"""Checks the names in AR's statements against the declarations."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from umop import InputError, Place, Source, Variable, did_you_mean
from umop.formula import Formula, const
from umop_frontends.ar.domain import Domain, Laws, rewritten
from umop_frontends.lexing import Token

_VALUES_SHOWN = 12


class Statement(NamedTuple):
    kind: str
    names: list[Token]
    formulas: list[Formula]


class Resolver:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.domain = Domain()

    def declare_fluent(self, name: Token, values: list[Token], inertial: bool) -> None:
        if name.text in self.domain.fluents:
            raise self._twice("fluent", name, self.domain.fluents[name.text].place)
        place = name.place(self.source)
        self.domain.fluents[name.text] = (
            Variable.enum(name.text, (value.text for value in values), place)
            if values
            else Variable.boolean(name.text, place)
        )
        if not inertial:
            self.domain.noninertial.add(name.text)

    def declare_action(self, name: Token) -> None:
        if name.text in self.domain.actions:
            raise self._twice("action", name, self.domain.actions[name.text].place)
        self.domain.actions[name.text] = Laws(name.place(self.source))

    def finish(self, statements: Iterable[Statement], end: Place) -> Domain:
        for statement in statements:
            self._add(statement)
        if not self.domain.actions:
            raise InputError("no action is declared", end, "declare one, as in action toggle;")
        if not self.domain.goal:
            raise InputError("the goal is missing", end, "add goal, a formula and a semicolon")
        return self.domain

    def _add(self, statement: Statement) -> None:
        domain, (kind, names, written) = self.domain, statement
        if not names:
            facts = {"always": domain.always, "initially": domain.initially, "goal": domain.goal}
            facts[kind].append(self._formula(written[0]))
            return
        laws = self._laws(names[0])
        formulas = [self._formula(formula) for formula in written]
        if kind == "causes":
            laws.effects.append((formulas[1], formulas[0]))
        elif kind == "releases":
            laws.releases.setdefault(self._inertial(names[1]), []).extend(formulas)
        else:
            laws.preconditions += formulas

    def _laws(self, name: Token) -> Laws:
        actions = self.domain.actions
        if name.text not in actions:
            raise _unknown("action", name.text, name.place(self.source), actions, self.domain.fluents)
        return actions[name.text]

    def _fluent(self, name: str, place: Place | None) -> Variable:
        fluents = self.domain.fluents
        if name in fluents:
            return fluents[name]
        for fluent in fluents.values():
            if name in fluent.names:
                raise InputError(f"{name} is a value, not a fluent", place, f"write {fluent.name} is {name}")
        raise _unknown("fluent", name, place, fluents, self.domain.actions)

    def _inertial(self, name: Token) -> str:
        place = name.place(self.source)
        if self._fluent(name.text, place).name in self.domain.noninertial:
            message = f"{name.text} is non-inertial, and `possibly changes` is for inertial fluents"
            raise InputError(message, place, "it may already change at every step: remove this statement")
        return name.text

    def _formula(self, formula: Formula) -> Formula:
        self._expect_truth(formula)
        return rewritten(formula, self._resolve)

    def _resolve(self, node: Formula) -> Formula:
        if node.op in ("eq", "ne"):
            return self._comparison(node)
        for arg in node.args:
            self._expect_truth(arg)
        return const(node.value) if node.op == "const" else node

    def _expect_truth(self, node: Formula) -> None:
        if node.op == "var" and (values := self._fluent(node.value, node.place).names):
            hint = f"name a value, as in {node.value} is {values[0]}"
            raise InputError(
                f"{node.value} has a finite domain, so it is not true or false", node.place, hint
            )

    def _comparison(self, node: Formula) -> Formula:
        name, value = node.args
        fluent = self._fluent(name.value, name.place)
        if value.value in fluent.names:
            return node
        if fluent.names:
            hint = (
                did_you_mean(value.value, fluent.names) or f"it has {', '.join(fluent.names[:_VALUES_SHOWN])}"
            )
        elif value.value.lower() in ("true", "false"):
            return name if (value.value.lower() == "true") == (node.op == "eq") else ~name
        else:
            hint = f"it is Boolean: write {fluent.name} or ~{fluent.name}, and compare truth values with <=>"
        raise InputError(f"{value.value} is not a value of {fluent.name}", value.place, hint)

    def _twice(self, kind: str, name: Token, first: Place | None) -> InputError:
        hint = f"it was first declared on line {first.line}" if first else None
        return InputError(f"{kind} {name.text} is declared twice", name.place(self.source), hint)


def _unknown(
    kind: str, name: str, place: Place | None, known: Collection[str], other_kind: Collection[str]
) -> InputError:
    hint = did_you_mean(name, known) or f"declare it with {kind} {name};"
    if name in other_kind:
        hint = f"{name} is declared, but as {'a fluent' if kind == 'action' else 'an action'}"
    return InputError(f"unknown {kind} {name}", place, hint)
