"""The grammar of NADL's comparisons and arithmetic, with the node that each rule builds."""

from typing import Any

from umop import InputError, Notice, Source, Variable
from umop.formula import Formula, Op
from umop_frontends.connectives import ConnectiveBuilder, Parts
from umop_frontends.lalr import rule
from umop_frontends.lexing import integer
from umop_frontends.nadl.lexer import COMPARISONS

_PRODUCTS: dict[str, Op] = {"*": "mul", "/": "div", "mod": "mod"}


class FormulaBuilder(ConnectiveBuilder):
    """`terms` is a list while it grows, so a long sum takes linear time."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.variables: dict[str, Variable] = {}
        self.enum_values: set[str] = set()
        self.asked_agents: set[str] = set()
        self.warnings: list[Notice] = []

    @rule("product: factor")
    def only_factor(self, parts: Parts) -> Any:
        return parts[0]

    @rule("terms: product")
    def first_term(self, parts: Parts) -> Parts:
        return parts

    @rule("terms: terms + product")
    def addition(self, parts: Parts) -> Any:
        return self.append(parts)

    @rule("negation: terms")
    def sum(self, parts: Parts) -> Formula:
        return self._join("add", parts[0])

    @rule("negation: terms COMPARE terms")
    def comparison(self, parts: Parts) -> Formula:
        left, right = self._join("add", parts[0]), self._join("add", parts[2])
        sides = [self._beside(left, right), self._beside(right, left)]
        return self._join(COMPARISONS[parts[1].text], sides)

    @rule("terms: terms - product")
    def subtraction(self, parts: Parts) -> Any:
        return self.append([parts[0], self._prefix("neg", parts[1], parts[2])])

    @rule("product: product * factor", "product: product / factor", "product: product mod factor")
    def product(self, parts: Parts) -> Formula:
        left, sign, right = parts
        if sign.type != "*" and right.op == "const" and right.value == 0:
            hint = "a comparison that divides by zero is always false"
            self.warnings.append(Notice("division by zero", right.place, hint))
        return self._join(_PRODUCTS[sign.type], [left, right])

    @rule("factor: - factor")
    def negative(self, parts: Parts) -> Formula:
        return self._prefix("neg", *parts)

    @rule("factor: NAME")
    def name(self, parts: Parts) -> Formula:
        name = parts[0].text
        return Formula("symbol" if self._is_value(name) else "var", (), name, parts[0].place(self.source))

    @rule("factor: NAME '")
    def primed(self, parts: Parts) -> Formula:
        name, place = parts[0].text, self._span(parts[0].offset, parts[1].end)
        if self._is_value(name):
            raise InputError(f"{name} is a value, and only a variable has a next state", place, "drop the '")
        return Formula("next", (), name, place)

    @rule("factor: NUMBER")
    def number(self, parts: Parts) -> Formula:
        return Formula("const", (), integer(parts[0], self.source), parts[0].place(self.source))

    @rule("factor: does ( LABEL , LABEL )")
    def does(self, parts: Parts) -> Formula:
        self.asked_agents.add(parts[2].text)
        return Formula("does", (), (parts[2].text, parts[4].text), self._span(parts[0].offset, parts[5].end))

    def _is_value(self, name: str) -> bool:
        return name in self.enum_values and name not in self.variables

    def _beside(self, side: Formula, other: Formula) -> Formula:
        """A bool or nat variable cannot be compared with an enum, so there its name means the value."""
        if side.op != "var" or side.value not in self.enum_values or other.op not in ("var", "next"):
            return side
        compared = self.variables.get(other.value)
        if compared and side.value in compared.names and self.variables[side.value].kind != "enum":
            return Formula("symbol", (), side.value, side.place)
        return side
