"""The limit on the size of a model with its ranges written out. A part is a name, a number or an operator."""

from collections.abc import Callable
from typing import NamedTuple

from umop import InputError
from umop.formula import Formula
from umop_frontends.lexing import Token
from umop_frontends.nadl.scope import Scope
from umop_frontends.nadl.syntax import QUANTIFIERS, ActionTemplate, Node, Range

MAX_PARTS = 5_000_000
MAX_ELEMENTS = 100_000
PARTS_OF_A_HEADING = 20
"""What an agent, an action or a section counts, besides its formulas."""
_LIMIT = f"the limit of {MAX_PARTS:,} parts when written out"


class TooLarge(InputError):
    pass


class Values(NamedTuple):
    """Those of a range, which may be too many to list."""

    size: int
    at: Callable[[int], Formula]


class Budget:
    def __init__(self) -> None:
        self.spent = 0
        self._sizes: dict[Node, int] = {}

    def size_of(self, node: Node | None) -> int:
        """Its parts, but for those that its own ranges pay for."""
        if node is None:
            return 0
        if node not in self._sizes:
            parts = [node.value[0].values] if node.kind in QUANTIFIERS else node.args
            self._sizes[node] = 1 + sum([self.size_of(part) for part in parts])
        return self._sizes[node]

    def size_of_action(self, action: ActionTemplate) -> int:
        parts = (*action.constrains, action.precondition, action.effect, action.cost)
        return PARTS_OF_A_HEADING + sum([self.size_of(part) for part in parts])

    def spend(self, node: Node | Token, scope: Scope, parts: int) -> None:
        self.spent += parts
        if self.spent > MAX_PARTS:
            raise TooLarge(f"this takes the model past {_LIMIT}", scope.place(node))

    def spend_on_range(self, span: Range, scope: Scope, count: int, parts_each: int) -> None:
        self.spent += count * max(parts_each, 1)
        if self.spent > MAX_PARTS:
            raise too_many_values(span, scope, count)


def too_many_values(span: Range, scope: Scope, count: int) -> TooLarge:
    message = f"the range of {span.name.text} has {amount(count)} values, and takes the model past {_LIMIT}"
    text = Node("range", None, (), span.name.offset, span.values.end)
    return TooLarge(message, scope.place(text), "ranges inside each other multiply: make one of them smaller")


def amount(count: int) -> str:
    return f"{count:,}" if count < 10**18 else "over 10^18"
