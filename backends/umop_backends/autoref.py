"""dd's own BDDs, in pure Python."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from umop import Manager, Node
from umop_backends.dd_import import import_dd

autoref = import_dd("dd.autoref")

_FIRST_COLLECTION = 500_000


class _QuietTables(import_dd("dd.bdd").BDD):  # type: ignore[misc]
    def __del__(self) -> None:
        """dd's own raises if it is collected before its functions, as it can be in a reference cycle."""


class AutorefManager(Manager):
    """dd's sifting is left off: its relational product cannot be interrupted for it."""

    def __init__(self, bits: int) -> None:
        super().__init__(bits)
        self._bdd = autoref.BDD()
        self._bdd._bdd.__class__ = _QuietTables
        self._names = [str(bit) for bit in range(bits)]
        self._bdd.declare(*self._names)
        self._collect_at = _FIRST_COLLECTION
        self._peak = 0
        self.true, self.false = self._bdd.true, self._bdd.false

    def bit(self, bit: int) -> Node:
        return self._bdd.var(self._names[bit])

    def branch(self, node: Node) -> tuple[int, Node, Node]:
        if node.negated:
            return node.level, ~node.low, ~node.high
        return node.level, node.low, node.high

    def exists(self, node: Node, bits: frozenset[int]) -> Node:
        return self._bdd.exist([self._names[bit] for bit in bits], node)

    def and_exists(self, left: Node, right: Node, bits: frozenset[int]) -> Node:
        if len(self._bdd) > self._collect_at:  # dd frees nothing by itself
            self._peak = self.peak_nodes()
            self._bdd.collect_garbage()
            self._collect_at = max(_FIRST_COLLECTION, 2 * len(self._bdd))
        # A preimage that renames nothing is the relational product.
        return autoref.preimage(left, right, {}, {self._names[bit] for bit in bits})

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return self._bdd.ite(condition, then, otherwise)

    def renamer(self, names: Mapping[int, int]) -> Callable[[Node], Node]:
        bdd, substitution = self._bdd, {self._names[old]: self._names[new] for old, new in names.items()}
        return lambda node: bdd.let(substitution, node) if substitution else node

    def support(self, node: Node) -> frozenset[int]:
        return frozenset(map(int, node.support))

    def size(self, *nodes: Node) -> int:
        return len(nodes[0]) if len(nodes) == 1 else super().size(*nodes)

    def peak_nodes(self) -> int:
        """Garbage included. The table only grows between collections, so it is fullest before one, or now."""
        return max(self._peak, len(self._bdd))
