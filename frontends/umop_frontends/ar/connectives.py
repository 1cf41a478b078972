"""The grammar of AR's Boolean operators, which are NADL's, loosest first, with the nodes it builds."""

from typing import Any

from umop import Place, Source
from umop.formula import MAX_DEPTH, Formula, Op
from umop_frontends.lalr import rule
from umop_frontends.lexing import Token, too_deep

Parts = list[Any]


class ConnectiveBuilder:
    """A subclass adds the atoms to `factor`, and the rules that lead from `negation` to `factor`.

    `disjuncts` and `conjuncts` are lists while they grow, so long ones take linear time.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self._depths: dict[Formula, int] = {}

    @rule("formula: equivalence", "equivalence: implication")
    def only(self, parts: Parts) -> Any:
        return parts[0]

    @rule("conjuncts: negation")
    def as_list(self, parts: Parts) -> Parts:
        return parts

    @rule("conjuncts: conjuncts /\\ negation")
    def append(self, parts: Parts) -> Any:
        parts[0].append(parts[-1])
        return parts[0]

    @rule("formula: equivalence -> formula , formula")
    def if_then_else(self, parts: Parts) -> Formula:
        return self.join("ite", parts[::2])

    @rule("equivalence: equivalence <=> implication")
    def equivalence(self, parts: Parts) -> Formula:
        return self.join("iff", parts[::2])

    @rule("implication: disjuncts")
    def disjunction(self, parts: Parts) -> Formula:
        return self.join("or", parts[0])

    @rule("implication: disjuncts => implication")
    def implication(self, parts: Parts) -> Formula:
        return self.join("implies", [self.join("or", parts[0]), parts[2]])

    @rule("disjuncts: conjuncts")
    def first_disjunct(self, parts: Parts) -> Parts:
        return [self.join("and", parts[0])]

    @rule("disjuncts: disjuncts \\/ conjuncts")
    def next_disjunct(self, parts: Parts) -> Any:
        return self.append([parts[0], self.join("and", parts[2])])

    @rule("negation: ~ negation")
    def negation(self, parts: Parts) -> Formula:
        return self._prefix("not", *parts)

    @rule("factor: ( formula )")
    def group(self, parts: Parts) -> Any:
        opening, inner, closing = parts
        if inner.args:
            inner.place = self._span(opening.offset, closing.end)
        return inner

    @rule("factor: true", "factor: false")
    def truth(self, parts: Parts) -> Formula:
        return Formula("const", (), parts[0].type == "true", parts[0].place(self.source))

    def join(self, op: Op, operands: Parts) -> Formula:
        first: Formula = operands[0]
        if len(operands) == 1:
            return first
        start, last = operands[0].place.offset, operands[-1].place
        return self._compound(op, tuple(operands), self._span(start, last.offset + last.length))

    def _prefix(self, op: Op, sign: Token, operand: Any) -> Formula:
        end = operand.place.offset + operand.place.length
        return self._compound(op, (operand,), self._span(sign.offset, end))

    def _compound(self, op: Op, operands: tuple[Formula, ...], place: Place) -> Formula:
        node = Formula(op, operands, None, place)
        self._depths[node] = 1 + max(self._depths.get(operand, 0) for operand in operands)
        if self._depths[node] > MAX_DEPTH:
            raise too_deep(place)
        return node

    def _span(self, start: int, end: int) -> Place:
        return Place(self.source, start, end - start)
