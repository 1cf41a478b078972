"""abs, min, max and indexing, put as if-then-elses. A comparison with a term that has no value is false."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from umop import Variable
from umop.formula import Formula, subterms
from umop_frontends.nadl.terms import Terms, is_constant

_FAR = 2**256


class _Bounds(NamedTuple):
    """A term's values lie between these. An end at _FAR is no bound."""

    low: int
    high: int
    may_lack_value: bool


_ANY = _Bounds(-_FAR, _FAR, True)


class Lowering:
    def __init__(self, terms: Terms, variables: Mapping[str, Variable]) -> None:
        self._terms = terms
        self._variables = variables
        self._known: dict[Formula, _Bounds] = {}
        self.cells_read = 0

    def magnitude(self, term: Formula) -> Formula:
        terms = self._terms
        result = terms.choice(terms.comparison("lt", term, terms.number(0)), terms.negative(term), term)
        low, high, may_lack_value = self._bounds(term)
        return self._bounded(result, _Bounds(max(low, -high, 0), max(-low, high), may_lack_value))

    def extreme(self, is_least: bool, left: Formula, right: Formula) -> Formula:
        """The else branch is taken when either has no value, so it must have none then."""
        terms = self._terms
        if self._bounds(left).may_lack_value:
            left, right = right, left
        first, second, otherwise = self._bounds(left), self._bounds(right), right
        if first.may_lack_value:
            otherwise = terms.choice(terms.comparison("eq", left, left), right, terms.nothing["number"])
        result = terms.choice(terms.comparison("lt" if is_least else "gt", left, right), left, otherwise)
        pick = min if is_least else max
        bounds = _Bounds(pick(first.low, second.low), pick(first.high, second.high), second.may_lack_value)
        return self._bounded(result, bounds)

    def element(self, cells: Any, indices: Sequence[Formula], nothing: Formula) -> Formula:
        """One of the nested lists' formulas. It mentions only those that the indices' bounds allow."""
        if not indices:
            self.cells_read += 1
            found: Formula = cells
            return found
        index, rest = indices[0], indices[1:]
        if index.op == "const":
            return (
                self.element(cells[index.value], rest, nothing) if 0 <= index.value < len(cells) else nothing
            )
        low, high, may_lack_value = self._bounds(index)
        reached = range(max(low, 0), min(high + 1, len(cells)))
        if index.op == "undefined" or not reached:
            return nothing
        cases = [(low, nothing)] if low < 0 else []
        cases += [(at, self.element(cells[at], rest, nothing)) for at in reached]
        if may_lack_value or high >= len(cells):
            cases.append((reached.stop, nothing))
        return self._search(
            index, [case for n, case in enumerate(cases) if not n or case[1] is not cases[n - 1][1]]
        )

    def _search(self, index: Formula, cases: list[tuple[int, Formula]]) -> Formula:
        """Each case holds from its number up to the next one's."""
        if len(cases) == 1:
            return cases[0][1]
        terms, half = self._terms, len(cases) // 2
        is_below = terms.comparison("lt", index, terms.number(cases[half][0]))
        return terms.choice(is_below, self._search(index, cases[:half]), self._search(index, cases[half:]))

    def _bounded(self, term: Formula, bounds: _Bounds) -> Formula:
        if not is_constant(term):
            self._known.setdefault(term, _widened(bounds))
        return term

    def _bounds(self, term: Formula) -> _Bounds:
        known = self._known
        if term not in known:
            for node in subterms(term, known=known):
                known[node] = _widened(self._derive(node)) if self._terms.sorts[node] == "number" else _ANY
        return known[term]

    def _derive(self, term: Formula) -> _Bounds:
        if term.op == "const":
            return _Bounds(term.value, term.value, False)
        if term.op in ("var", "next"):
            variable = self._variables[term.value]
            return _Bounds(variable.low, variable.low + variable.size - 1, False)
        if term.op == "undefined":
            return _ANY
        args = term.args[1:] if term.op == "ite" else term.args
        lows, highs, lacks = zip(*[self._known[arg] for arg in args if arg.op != "undefined"], strict=True)
        may_lack_value = any(lacks) or len(lacks) < len(args)
        if term.op in ("div", "mod") and lows[1] <= 0 <= highs[1]:
            may_lack_value = True
        if _FAR in highs:
            return _Bounds(-_FAR, _FAR, may_lack_value)
        ends = _extremes(term.op, lows, highs)
        return _Bounds(min(ends), max(ends), may_lack_value)


def _extremes(op: str, lows: Sequence[int], highs: Sequence[int]) -> Sequence[int]:
    """Numbers whose least and greatest enclose the result."""
    if op == "ite":
        return *lows, *highs
    if op == "add":
        return sum(lows), sum(highs)
    if op == "neg":
        return -lows[0], -highs[0]
    if op == "mod":
        return min(lows[1] + 1, 0), max(highs[1] - 1, 0)
    lefts, rights = zip(lows, highs, strict=True)
    if op == "mul":
        return [left * right for left in lefts for right in rights]
    divisors = [divisor for divisor in (*rights, -1, 1) if divisor and lows[1] <= divisor <= highs[1]]
    return [left // divisor for left in lefts for divisor in divisors] or [0]


def _widened(bounds: _Bounds) -> _Bounds:
    """Keeps the numbers small, however often a term is squared."""
    if bounds.low > -_FAR and bounds.high < _FAR:
        return bounds
    return _Bounds(-_FAR, _FAR, bounds.may_lack_value)
