"""Giving up on a question between two BDD operations, once they have made too many nodes."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from umop.symbolic.manager import Manager, Node

_LARGEST_NODES = 60_000
_NODES_A_QUESTION = 1_500_000


class TooCostly(Exception):
    pass


class Meter(Manager):
    """Another manager's nodes. It sees the results of quantifying, and whatever is measured."""

    def __init__(self, inner: Manager) -> None:
        super().__init__(inner.bits)
        self.true, self.false = inner.true, inner.false
        self._inner = inner
        self._left = _NODES_A_QUESTION

    def renew(self) -> None:
        self._left = _NODES_A_QUESTION

    def size(self, *nodes: Node) -> int:
        size = self._inner.size(*nodes)
        self._left -= size
        if size > _LARGEST_NODES or self._left < 0:
            raise TooCostly
        return size

    def exists(self, node: Node, bits: frozenset[int]) -> Node:
        return self._metered(self._inner.exists(node, bits))

    def and_exists(self, left: Node, right: Node, bits: frozenset[int]) -> Node:
        return self._metered(self._inner.and_exists(left, right, bits))

    def support(self, node: Node) -> frozenset[int]:
        return self._inner.support(self._metered(node))

    def bit(self, bit: int) -> Node:
        return self._inner.bit(bit)

    def branch(self, node: Node) -> tuple[int, Node, Node]:
        return self._inner.branch(node)

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return self._inner.ite(condition, then, otherwise)

    def renamer(self, names: Mapping[int, int]) -> Callable[[Node], Node]:
        return self._inner.renamer(names)

    def _metered(self, node: Node) -> Node:
        self.size(node)
        return node
