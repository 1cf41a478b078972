"""The BDD manager that a back end implements."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, ClassVar, TypeAlias

from umop.base.errors import UsageError

Node: TypeAlias = Any
"""A library's own Boolean function: hashable, with `&`, `|`, `~` and a `==` that compares meaning."""


class Manager(ABC):
    """Boolean functions over the bits 0 to `bits` - 1, ordered by number until they are reordered.

    A back end sets `true` and `false` and writes the three abstract methods. The rest is derived
    from those, and worth overriding where the library has it.
    """

    can_reorder: ClassVar[bool] = False
    true: Node
    false: Node

    def __init__(self, bits: int) -> None:
        self.bits = bits

    @abstractmethod
    def bit(self, bit: int) -> Node:
        """The function that is true where `bit` is."""

    @abstractmethod
    def branch(self, node: Node) -> tuple[int, Node, Node]:
        """The top bit of a non-constant function, and its cofactors for 0 and for 1."""

    @abstractmethod
    def exists(self, node: Node, bits: frozenset[int]) -> Node: ...

    def enable_reordering(self) -> None:
        raise UsageError("this back end cannot reorder variables")

    def order(self) -> Sequence[int]:
        """The bits from the top level down."""
        return range(self.bits)

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return (condition & then) | (~condition & otherwise)

    def and_exists(self, left: Node, right: Node, bits: frozenset[int]) -> Node:
        return self.exists(left & right, bits)

    def renamer(self, names: Mapping[int, int]) -> Callable[[Node], Node]:
        """A function that renames bits, all at once. It is made once and called often."""

        def rename(node: Node) -> Node:
            table, roots = self.table([node])
            return self.from_table([(names.get(bit, bit), low, high) for bit, low, high in table], roots)[0]

        return rename

    def composer(self, functions: Mapping[int, Node]) -> Callable[[Node], Node]:
        """A function that puts these functions in the place of their bits, all at once."""

        def compose(node: Node) -> Node:
            (table, (root,)), nodes = self.table([node]), [self.false, self.true]
            for bit, low, high in table:
                nodes.append(
                    self.ite(functions[bit] if bit in functions else self.bit(bit), nodes[high], nodes[low])
                )
            return nodes[root]

        return compose

    def cube(self, values: Mapping[int, bool]) -> Node:
        node = self.true
        for bit in sorted(values, reverse=True):
            node = (self.bit(bit) if values[bit] else ~self.bit(bit)) & node
        return node

    def cofactor(self, node: Node, values: Mapping[int, bool]) -> Node:
        return self.and_exists(node, self.cube(values), frozenset(values))

    def support(self, node: Node) -> frozenset[int]:
        return frozenset(bit for bit, _, _ in self.table([node])[0])

    def size(self, *nodes: Node) -> int:
        """The number of nodes, shared ones counted once. Libraries differ in what they count."""
        return len(self.table(nodes)[0]) + 1

    def peak_nodes(self) -> int | None:
        """The most nodes that the library has held at once, as it counts them. None unless that is known exactly."""
        return None

    def count(self, node: Node) -> int:
        """The exact number of satisfying assignments to all the bits."""
        table, (root,) = self.table([node])
        width = len({bit for bit, _, _ in table})
        counts = [0, 1 << width]
        for _, low, high in table:
            counts.append((counts[low] + counts[high]) >> 1)
        return counts[root] << (self.bits - width)

    def pick(self, node: Node) -> dict[int, bool]:
        """One path to true in a satisfiable function, taking 0 where it can."""
        path = {}
        while node != self.true:
            bit, low, high = self.branch(node)
            path[bit] = low == self.false
            node = high if path[bit] else low
        return path

    def table(self, nodes: Iterable[Node]) -> tuple[list[tuple[int, int, int]], list[int]]:
        """The nodes as rows `(bit, low, high)`, children first, and the number of each root.

        False is number 0, true is 1, and row `i` is `i + 2`.
        """
        rows: list[tuple[int, int, int]] = []
        numbers = {self.false: 0, self.true: 1}
        return rows, [self._number(node, rows, numbers) for node in nodes]

    def _number(self, node: Node, rows: list[tuple[int, int, int]], numbers: dict[Node, int]) -> int:
        number = numbers.get(node)
        if number is None:
            bit, low, high = self.branch(node)
            rows.append((bit, self._number(low, rows, numbers), self._number(high, rows, numbers)))
            number = numbers[node] = len(rows) + 1
        return number

    def from_table(self, rows: Iterable[tuple[int, int, int]], roots: Iterable[int]) -> list[Node]:
        """The inverse of `table`. The rows may come from another variable order."""
        nodes = [self.false, self.true]
        for bit, low, high in rows:
            nodes.append(self.ite(self.bit(bit), nodes[high], nodes[low]))
        return [nodes[root] for root in roots]

    def all_of(self, nodes: Iterable[Node]) -> Node:
        return _balanced(list(nodes) or [self.true], lambda left, right: left & right)

    def any_of(self, nodes: Iterable[Node]) -> Node:
        return _balanced(list(nodes) or [self.false], lambda left, right: left | right)

    def iff(self, left: Node, right: Node) -> Node:
        return self.ite(left, right, ~right)


def _balanced(nodes: list[Node], combine: Callable[[Node, Node], Node]) -> Node:
    """Combine in a tree: from left to right, each step would copy all that came before."""
    while len(nodes) > 1:
        nodes = [*map(combine, nodes[0::2], nodes[1::2]), *nodes[len(nodes) & ~1 :]]
    return nodes[0]
