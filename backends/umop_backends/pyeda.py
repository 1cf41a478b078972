"""PyEDA's BDD nodes, in pure Python.

PyEDA supplies the variables, the nodes and their unique table. Its own operators keep no computed table
and so take exponential time; the same recursions are memoised here.
"""

from __future__ import annotations

from typing import Any

from pyeda.boolalg.bdd import BDDNODEONE as ONE, BDDNODEZERO as ZERO, _bddnode, bddvar

from umop import Manager, Node

_MEMO_ENTRIES = 1_000_000
Memo = dict[tuple[Any, ...], Any]


class _Function:
    __slots__ = ("memo", "node")

    def __init__(self, node: Any, memo: Memo) -> None:
        self.node = node
        self.memo = memo

    def __and__(self, other: _Function) -> _Function:
        return _Function(_ite(self.node, other.node, ZERO, self.memo), self.memo)

    def __or__(self, other: _Function) -> _Function:
        return _Function(_ite(self.node, ONE, other.node, self.memo), self.memo)

    def __invert__(self) -> _Function:
        return _Function(_ite(self.node, ZERO, ONE, self.memo), self.memo)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Function) and self.node is other.node

    def __hash__(self) -> int:
        return id(self.node)


class PyedaManager(Manager):
    def __init__(self, bits: int) -> None:
        super().__init__(bits)
        # PyEDA has one global order, that of creation. All managers share these variables, made in order.
        self._variables = [bddvar("umop", bit).node for bit in range(bits)]
        self._bit_of = {variable.root: bit for bit, variable in enumerate(self._variables)}
        self._memo: Memo = {}
        self.true, self.false = self._wrap(ONE), self._wrap(ZERO)

    def bit(self, bit: int) -> Node:
        return self._wrap(self._variables[bit])

    def branch(self, node: Node) -> tuple[int, Node, Node]:
        return self._bit_of[node.node.root], self._wrap(node.node.lo), self._wrap(node.node.hi)

    def exists(self, node: Node, bits: frozenset[int]) -> Node:
        return self.and_exists(node, self.true, bits)

    def and_exists(self, left: Node, right: Node, bits: frozenset[int]) -> Node:
        if len(self._memo) > _MEMO_ENTRIES:
            self._memo.clear()
        roots = {self._variables[bit].root for bit in bits}
        return self._wrap(_and_exists(left.node, right.node, roots, {}, self._memo))

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return self._wrap(_ite(condition.node, then.node, otherwise.node, self._memo))

    def _wrap(self, node: Any) -> _Function:
        return _Function(node, self._memo)


def _cofactors(node: Any, root: int) -> tuple[Any, Any]:
    return (node.lo, node.hi) if node.root == root else (node, node)


def _ite(f: Any, g: Any, h: Any, memo: Memo) -> Any:
    if f is ONE or g is h:
        return g
    if f is ZERO:
        return h
    if g is ONE and h is ZERO:
        return f
    if (f, g, h) not in memo:
        root = min([node.root for node in (f, g, h) if node.root > 0])
        (f0, f1), (g0, g1), (h0, h1) = _cofactors(f, root), _cofactors(g, root), _cofactors(h, root)
        memo[f, g, h] = _bddnode(root, _ite(f0, g0, h0, memo), _ite(f1, g1, h1, memo))
    return memo[f, g, h]


def _and_exists(f: Any, g: Any, roots: set[int], done: Memo, memo: Memo) -> Any:
    if f is ZERO or g is ZERO:
        return ZERO
    if f is ONE and g is ONE:
        return ONE
    if (f, g) not in done:
        root = min([node.root for node in (f, g) if node.root > 0])
        (f0, f1), (g0, g1) = _cofactors(f, root), _cofactors(g, root)
        low, high = _and_exists(f0, g0, roots, done, memo), _and_exists(f1, g1, roots, done, memo)
        done[f, g] = _ite(low, ONE, high, memo) if root in roots else _bddnode(root, low, high)
    return done[f, g]
