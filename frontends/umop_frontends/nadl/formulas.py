"""The grammar of NADL's formulas, loosest operator first, with the node that each rule builds."""

from typing import Any

from umop import InputError, Notice, Place, Source, Variable
from umop.formula import Formula, Op
from umop_frontends.lalr import rule
from umop_frontends.lexing import Token, integer
from umop_frontends.nadl.lexer import COMPARISONS

Parts = list[Any]
_PRODUCTS: dict[str, Op] = {"*": "mul", "/": "div", "mod": "mod"}


class FormulaBuilder:
    """`disjuncts`, `conjuncts` and `terms` are lists while they grow, so long ones take linear time."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.variables: dict[str, Variable] = {}
        self.enum_values: set[str] = set()
        self.warnings: list[Notice] = []

    @rule("formula: equivalence", "equivalence: implication", "product: factor")
    def only(self, parts: Parts) -> Any:
        return parts[0]

    @rule("conjuncts: negation", "terms: product")
    def as_list(self, parts: Parts) -> Parts:
        return parts

    @rule("conjuncts: conjuncts /\\ negation", "terms: terms + product")
    def append(self, parts: Parts) -> Any:
        parts[0].append(parts[-1])
        return parts[0]

    @rule("formula: equivalence -> formula , formula")
    def if_then_else(self, parts: Parts) -> Formula:
        return self._join("ite", parts[::2])

    @rule("equivalence: equivalence <=> implication")
    def equivalence(self, parts: Parts) -> Formula:
        return self._join("iff", parts[::2])

    @rule("implication: disjuncts")
    def disjunction(self, parts: Parts) -> Formula:
        return self._join("or", parts[0])

    @rule("implication: disjuncts => implication")
    def implication(self, parts: Parts) -> Formula:
        return self._join("implies", [self._join("or", parts[0]), parts[2]])

    @rule("disjuncts: conjuncts")
    def first_disjunct(self, parts: Parts) -> Parts:
        return [self._join("and", parts[0])]

    @rule("disjuncts: disjuncts \\/ conjuncts")
    def next_disjunct(self, parts: Parts) -> Any:
        return self.append([parts[0], self._join("and", parts[2])])

    @rule("negation: ~ negation")
    def negation(self, parts: Parts) -> Formula:
        return self._prefix("not", *parts)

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

    @rule("factor: ( formula )")
    def group(self, parts: Parts) -> Any:
        opening, inner, closing = parts
        if inner.args:
            inner.place = self._span(opening.offset, closing.end)
        return inner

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

    @rule("factor: true", "factor: false")
    def truth(self, parts: Parts) -> Formula:
        return Formula("const", (), parts[0].type == "true", parts[0].place(self.source))

    @rule("factor: does ( LABEL , LABEL )")
    def does(self, parts: Parts) -> Formula:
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

    def _join(self, op: Op, operands: Parts) -> Formula:
        first: Formula = operands[0]
        if len(operands) == 1:
            return first
        start, last = operands[0].place.offset, operands[-1].place
        return Formula(op, tuple(operands), None, self._span(start, last.offset + last.length))

    def _prefix(self, op: Op, sign: Token, operand: Any) -> Formula:
        end = operand.place.offset + operand.place.length
        return Formula(op, (operand,), None, self._span(sign.offset, end))

    def _span(self, start: int, end: int) -> Place:
        return Place(self.source, start, end - start)
