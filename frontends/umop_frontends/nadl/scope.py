"""The values of the ranges and parameters in one copy of a piece of text."""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import NamedTuple

from umop import InputError, Place, Source
from umop.formula import Formula
from umop_frontends.lexing import Token
from umop_frontends.nadl.syntax import Node
from umop_frontends.nadl.terms import is_constant, spelling


class Scope(NamedTuple):
    source: Source
    values: Mapping[str, Formula]
    in_definition: bool = False
    remarked: Container[str] = ()
    """The parameters whose arguments came with remarks."""

    def binding(self, name: str, value: Formula) -> Scope:
        return Scope(self.source, {**self.values, name: value}, self.in_definition, self.remarked)

    def place(self, text: Node | Token) -> Place:
        place = text.place(self.source)
        shown = [f"{name} = {spelling(value)}" for name, value in self.values.items() if is_constant(value)]
        return place.within(", ".join(shown)) if shown else place

    def error(self, text: Node | Token, message: str, hint: str | None = None) -> InputError:
        return InputError(message, self.place(text), hint)
