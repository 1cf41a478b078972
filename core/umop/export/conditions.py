"""A condition as a flat program, which runs without recursion however deep the formula is."""

from itertools import product
from math import prod
from typing import Any

from umop.base.errors import UnsupportedError
from umop.model.formula import Formula, any_of, const, subterms
from umop.model.problem import Problem
from umop.model.variables import Value, Variable

MAX_CASES = 100_000


def program(problem: Problem, condition: Formula) -> list[tuple[str, list[int], Any]]:
    """Steps `(op, earlier steps, value)`; the last gives the answer.

    Variables and named values become numbers, so no internal name is exported. Constants are
    decimal strings, because JavaScript would round a large JSON number.
    """
    symbols: dict[str, int] = {}
    steps: dict[Formula, int] = {}
    listed: list[tuple[str, list[int], Any]] = []
    for node in subterms(_Unroller().unroll(condition, {}, {})):
        op: str = node.op
        value: Any = None
        if op == "var":
            index = problem.index[node.value]
            value = [
                index,
                [symbols.setdefault(name, len(symbols)) for name in problem.variables[index].names],
            ]
        elif op == "symbol":
            op, value = "const", str(symbols.setdefault(node.value, len(symbols)))
        elif op == "const":
            value = str(int(node.value))
        steps[node] = len(listed)
        listed.append((op, [steps[arg] for arg in node.args], value))
    return listed


class _Unroller:
    """Replaces each `exists` by the disjunction of its cases."""

    def __init__(self) -> None:
        self._cases = 0

    def unroll(self, node: Formula, bound: dict[Variable, Value], done: dict[Formula, Formula]) -> Formula:
        if node in done:
            return done[node]
        if node.op == "local":
            result = const(bound[node.value])
        elif node.op == "exists":
            result = any_of([self.unroll(node.args[0], bound | case, {}) for case in self._list(node.value)])
        else:
            result = Formula(node.op, tuple([self.unroll(arg, bound, done) for arg in node.args]), node.value)
        done[node] = result
        return result

    def _list(self, variables: tuple[Variable, ...]) -> list[dict[Variable, Value]]:
        self._cases += prod(variable.size for variable in variables)
        if self._cases > MAX_CASES:
            message = f"a condition quantifies over more than {MAX_CASES:,} cases, too many for this format"
            raise UnsupportedError(message, hint="umop query --json serves any plan")
        values = [map(variable.value, range(variable.size)) for variable in variables]
        return [dict(zip(variables, case, strict=True)) for case in product(*values)]
