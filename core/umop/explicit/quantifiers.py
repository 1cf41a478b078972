"""Replacing each `exists` by the cases that it stands for, for formats that have none."""

from __future__ import annotations

from umop.explicit.simplifier import Simplifier
from umop.model.formula import TRUE, Formula, local, subterms
from umop.model.problem import Problem
from umop.model.variables import Variable

_MAX_WORK = 400_000
"""Simplifier steps for one `exists`: around a second."""


class TooManyCases(Exception):
    pass


class Expander:
    def __init__(self, problem: Problem) -> None:
        self._simplifier = Simplifier({variable.name: variable for variable in problem.variables})
        self._expanded: dict[Formula, Formula] = {}
        self._eliminated: dict[tuple[Formula, Variable], Formula] = {}
        self._work_limit = 0

    def expand(self, formula: Formula) -> Formula:
        """`formula` without `exists`. Raises `TooManyCases` if that would be huge."""
        simplifier, done = self._simplifier, self._expanded
        self._work_limit = simplifier.work + _MAX_WORK
        for node in subterms(formula, known=done):
            args = [done[arg] for arg in node.args]
            if node.op == "exists":
                done[node] = args[0]
                for variable in node.value:
                    done[node] = self._eliminate(done[node], variable)
            else:
                done[node] = simplifier.node(node.op, args, node.value)
        return done[formula]

    def _eliminate(self, body: Formula, variable: Variable) -> Formula:
        simplifier = self._simplifier
        if variable not in simplifier.locals[body]:
            return body
        if (body, variable) not in self._eliminated:
            if body.op == "or":
                result = simplifier.junction("or", [self._eliminate(arg, variable) for arg in body.args])
            else:
                parts = body.args if body.op == "and" else (body,)
                inside = [part for part in parts if variable in simplifier.locals[part]]
                outside = [part for part in parts if variable not in simplifier.locals[part]]
                result = simplifier.junction("and", [*outside, self._cases(inside, variable)])
            self._eliminated[body, variable] = result
        return self._eliminated[body, variable]

    def _cases(self, parts: list[Formula], variable: Variable) -> Formula:
        """When some value of `variable` satisfies all of `parts`."""
        simplifier = self._simplifier
        body = simplifier.junction("and", parts)
        term = self._definition(parts, variable)
        if term is not None:
            in_range = (local(variable) >= variable.low) & (local(variable) < variable.low + variable.size)
            return simplifier.substitute(in_range & body, variable, term)
        cases = []
        for code in range(variable.size):
            if simplifier.work > self._work_limit:
                raise TooManyCases
            cases.append(simplifier.substitute(body, variable, variable.value(code)))
            if cases[-1] is TRUE:
                break
        return simplifier.junction("or", cases)

    def _definition(self, parts: list[Formula], variable: Variable) -> Formula | int | None:
        """What one of `parts` sets a nat equal to, which saves trying each of its values."""
        for part in parts:
            if part.op == "eq" and variable.is_number:
                for side, other in (part.args, part.args[::-1]):
                    is_variable = side.op == "local" and side.value == variable
                    if is_variable and variable not in self._simplifier.locals[other]:
                        return int(other.value) if other.op == "const" else other
        return None
