"""The public way to evaluate a formula."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from umop.explicit import solver
from umop.model.formula import Formula
from umop.model.variables import Value, Variable


def solutions(
    formula: Formula,
    current: Mapping[str, Value],
    following: Iterable[Variable] = (),
    actions: Mapping[str, str] | None = None,
    on_try: Callable[[], None] | None = None,
) -> Iterator[dict[str, Value]]:
    """The next values of the variables in `following` that satisfy a formula. A true condition gives one `{}`.

    `current` has the value of each variable that it reads, and `actions` each agent's action for `does`.
    `on_try` is called for each value that is tried, and may raise to end the search.
    """

    def known(leaf: Formula) -> Any:
        if leaf.op == "does":
            return (actions or {})[leaf.value[0]] == leaf.value[1]
        return current[leaf.value] if leaf.op == "var" else leaf

    unknowns = {("next", variable.name): variable for variable in following}
    for values in solver.solutions(solver.evaluate(formula, known, on_try), unknowns, on_try=on_try):
        yield {name: value for (_, name), value in values.items()}
