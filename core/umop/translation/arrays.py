"""The families of variables that one declaration can give back."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from itertools import product
from math import prod
from typing import NamedTuple

from umop.model.problem import Problem
from umop.model.variables import Variable


class Array(NamedTuple):
    name: str
    shape: tuple[int, ...]
    members: tuple[str, ...]


def arrays_of(problem: Problem) -> Iterator[Array]:
    """Those whose elements have one type, lie in a row, and are named as NADL names them."""
    for name, kind, members, indices in problem.families:
        if kind != "variables":
            continue
        if not members:
            yield Array(name, (0,), ())
            continue
        shape = tuple(last + 1 for last in indices[-1] if isinstance(last, int))
        if not shape or prod(shape) != len(members):
            continue
        start = problem.index[members[0]]
        row = problem.variables[start : start + len(members)]
        wanted = [name + subscripts(element) for element in product(*map(range, shape))]
        if [variable.name for variable in row] == wanted == list(members) and len(
            set(map(type_of, row))
        ) == 1:
            yield Array(name, shape, members)


def subscripts(indices: tuple[int, ...]) -> str:
    return "".join(f"[{index}]" for index in indices)


def type_of(variable: Variable) -> Hashable:
    return variable.kind, variable.low, variable.size, variable.names
