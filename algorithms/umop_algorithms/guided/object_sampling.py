"""Object sampling (Muise, McIlraith and Beck, 2024, "PRP Rebooted"): try with few of many like objects.

A sample only leaves operators out, so its plan is a plan for the whole problem, and a wrong guess of what is alike
costs only time. Its failure proves nothing, and its dead ends must be forgotten.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from umop_algorithms.guided.determinisation import Determinisation
from umop_algorithms.guided.operators import Operator


def object_samples(determinised: Determinisation) -> Iterator[list[Operator]]:
    """The operators that touch only the first 1, 2, 4... of each class of look-alike variables."""
    facts, operators = determinised.facts, determinised.operators
    in_goal = set(determinised.circuit.variables_of(determinised.goal.needs))
    writers: dict[int, list[Operator]] = defaultdict(list)
    for operator in operators:
        for fact in operator.made:
            writers[facts.variable[fact]].append(operator)
    similar = defaultdict(list)
    for variable in sorted(writers.keys() - in_goal):
        similar[facts.sizes[variable], len(writers[variable])].append(variable)
    classes = defaultdict(list)
    for variable in (variable for group in similar.values() if len(group) > 2 for variable in group):
        classes[_role(determinised, variable, writers[variable])].append(variable)
    kept = 1
    while left_out := [
        variable for group in classes.values() if len(group) > 2 * kept for variable in group[kept:]
    ]:
        dropped = {operator for variable in left_out for operator in writers[variable]}
        yield [operator.unlearnt() for operator in operators if operator not in dropped]
        kept *= 2


def _role(
    determinised: Determinisation, variable: int, writers: list[Operator]
) -> frozenset[tuple[int | str, ...]]:
    """What the operators that change a variable do, with its own facts told apart only as initial or not."""
    first, size = determinised.facts.first[variable], determinised.facts.sizes[variable]
    at_first = determinised.initial[0] & determinised.facts.of_variable[variable]
    own = dict.fromkeys(range(first, first + size), "other") | {at_first.bit_length() - 1: "initial"}
    return frozenset(tuple([own.get(fact, fact) for fact in (*o.needs, *o.made)]) for o in writers)
