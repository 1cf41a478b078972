"""The formulas of a problem as one graph without `exists`, and how often each part is used."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator

from umop.base.errors import UnsupportedError
from umop.explicit.quantifiers import Expander, TooManyCases
from umop.model.formula import Formula
from umop.model.problem import Problem


class Sharing:
    def __init__(self, problem: Problem) -> None:
        self.uses: Counter[Formula] = Counter()
        self._expander = Expander(problem)
        self._cases: dict[Formula, Formula] = {}

    def add(self, formula: Formula) -> None:
        uses, stack = self.uses, [formula]
        while stack:
            node = stack.pop()
            uses[node] += 1
            if uses[node] == 1:
                stack += self.parts(node)

    def parts(self, node: Formula) -> tuple[Formula, ...]:
        """Its arguments or, for an `exists`, the one formula that lists its cases."""
        if node.op != "exists":
            return node.args
        if node not in self._cases:
            try:
                self._cases[node] = self._expander.expand(node)
            except TooManyCases:
                raise UnsupportedError(
                    "NADL has no `exists` over hidden variables, which minimal change and other choices need, "
                    "and this one has too many cases to write out"
                ) from None
        return (self._cases[node],)

    def bottom_up(self, formula: Formula, done: Container[Formula]) -> Iterator[Formula]:
        """Each node after its parts. The caller adds each to `done`."""
        stack = [formula]
        while stack:
            node = stack[-1]
            if node in done:
                stack.pop()
            elif waiting := [part for part in reversed(self.parts(node)) if part not in done]:
                stack += waiting
            else:
                yield stack.pop()
