"""A condition as a flat program, which runs without recursion however deep the formula is."""

from typing import Any

from umop.base.errors import UnsupportedError
from umop.explicit.quantifiers import Expander, TooManyCases
from umop.model.formula import Formula, subterms
from umop.model.problem import Problem


def program(problem: Problem, condition: Formula) -> list[tuple[str, list[int], Any]]:
    """Steps `(op, earlier steps, value)`; the last gives the answer.

    Variables and named values become numbers, so no internal name is exported. Constants are
    decimal strings, because JavaScript would round a large JSON number. Every step runs, so an undefined
    term is a value like any other, which an `ite` drops with the branch that it does not choose.
    """
    symbols: dict[str, int] = {}
    steps: dict[Formula, int] = {}
    listed: list[tuple[str, list[int], Any]] = []
    for node in subterms(without_exists(problem, condition)):
        op: str = node.op
        value: Any = None
        if op == "var":
            index = problem.index[node.value]
            variable = problem.variables[index]
            value = [
                index,
                [symbols.setdefault(name, len(symbols)) for name in variable.names],
                str(variable.low),
            ]
        elif op == "symbol":
            op, value = "const", str(symbols.setdefault(node.value, len(symbols)))
        elif op == "const":
            value = str(int(node.value))
        steps[node] = len(listed)
        listed.append((op, [steps[arg] for arg in node.args], value))
    return listed


def without_exists(problem: Problem, condition: Formula) -> Formula:
    if all(node.op != "exists" for node in subterms(condition)):
        return condition
    try:
        return Expander(problem).expand(condition)
    except TooManyCases:
        message = "a condition quantifies over too many cases for this format"
        raise UnsupportedError(message, hint="umop query --json serves any plan") from None
