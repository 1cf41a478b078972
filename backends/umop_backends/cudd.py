"""CUDD, through dd.cudd."""

from __future__ import annotations

import gc
import os
import warnings
import weakref
from collections.abc import Callable, Mapping, Sequence

from umop import Manager, Node
from umop_backends.dd_import import import_dd

cudd = import_dd("dd.cudd")

_EXACT_FLOAT_BITS = 52
_MEMORY_ESTIMATE = 2**30
"""No cap: CUDD sizes its tables by it. dd refuses more than the machine has."""


# In a reference cycle, the collector could free a dd manager before its functions, and dd would complain on
# standard error. So each is held from outside, until a collection has ended after its owner's death.
_retired: list[object] = []
free_retired = _retired.clear
gc.callbacks.append(lambda phase, _: free_retired() if phase == "stop" else None)


class CuddManager(Manager):
    can_reorder = True

    def __init__(self, bits: int) -> None:
        super().__init__(bits)
        machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        self._bdd = cudd.BDD(min(_MEMORY_ESTIMATE, machine // 2))
        weakref.finalize(self, _retired.append, self._bdd)
        self._bdd.configure(reordering=False)
        self._names = [str(bit) for bit in range(bits)]
        self._bdd.declare(*self._names)
        self._cubes: dict[frozenset[int], tuple[set[str], Node]] = {}
        self.true, self.false = self._bdd.true, self._bdd.false

    def bit(self, bit: int) -> Node:
        return self._bdd.var(self._names[bit])

    def branch(self, node: Node) -> tuple[int, Node, Node]:
        if node.negated:
            return int(node.var), ~node.low, ~node.high
        return int(node.var), node.low, node.high

    def exists(self, node: Node, bits: frozenset[int]) -> Node:
        return self._bdd.apply("exists", self._quantified(bits)[1], node)

    def and_exists(self, left: Node, right: Node, bits: frozenset[int]) -> Node:
        return cudd.and_exists(left, right, self._quantified(bits)[0])

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return self._bdd.ite(condition, then, otherwise)

    def renamer(self, names: Mapping[int, int]) -> Callable[[Node], Node]:
        return self.composer({old: self.bit(new) for old, new in names.items()})

    def composer(self, functions: Mapping[int, Node]) -> Callable[[Node], Node]:
        bdd, substitution = self._bdd, {self._names[bit]: function for bit, function in functions.items()}
        return lambda node: bdd.let(substitution, node) if substitution else node

    def support(self, node: Node) -> frozenset[int]:
        return frozenset(map(int, self._bdd.support(node)))

    def size(self, *nodes: Node) -> int:
        return len(nodes[0]) if len(nodes) == 1 else int(cudd.count_nodes(list(nodes)))

    def peak_nodes(self) -> int:
        """Of live nodes. What CUDD calls `peak_nodes` is the room that it has allocated, in blocks."""
        with warnings.catch_warnings(
            action="ignore"
        ):  # dd warns, on every call, of a change to another figure
            return int(self._bdd.statistics()["peak_live_nodes"])

    def count(self, node: Node) -> int:
        width = len(self._bdd.support(node))
        if width > _EXACT_FLOAT_BITS:
            return super().count(node)
        return int(self._bdd.count(node, width)) << (self.bits - width)

    def enable_reordering(self) -> None:
        self._bdd.configure(reordering=True)

    def order(self) -> Sequence[int]:
        return [int(self._bdd.var_at_level(level)) for level in range(self.bits)]

    def _quantified(self, bits: frozenset[int]) -> tuple[set[str], Node]:
        if bits not in self._cubes:
            self._cubes[bits] = {self._names[bit] for bit in bits}, self.cube(dict.fromkeys(bits, True))
        return self._cubes[bits]
