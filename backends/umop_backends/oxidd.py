"""OxiDD's BDDs with complement edges, in Rust."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import BooleanOperator

from umop import Manager, Node
from umop_backends.oxidd_threads import starting_threads

_MOST_CACHE_BITS, _FEWEST_CACHE_BITS = 20, 14
_FEWEST_NODES = 2**20
_FIRST_COLLECTION = 2_000_000
_STACK_BYTES = 2**22
_STACK_BYTES_A_BIT = 1024
_BYTES_A_NODE = 64
"""A node takes 16, and the unique table more while it grows. The rest is left for Python."""
_BYTES_A_CACHE_ENTRY = 32
_WINDOWS_NODES = 2**26
"""Windows commits what is reserved."""


class OxiddManager(Manager):
    def __init__(self, bits: int, threads: int, capacity: int) -> None:
        super().__init__(bits)
        stack = _STACK_BYTES + bits * _STACK_BYTES_A_BIT
        cache = 1 << max(_FEWEST_CACHE_BITS, min(_MOST_CACHE_BITS, bits))
        with starting_threads(self, stack):
            # Room for every node is reserved at the start, and OxiDD aborts the process if that fails.
            room = _room() - threads * stack - cache * _BYTES_A_CACHE_ENTRY - 2 * _STACK_BYTES
            if room < _STACK_BYTES:
                raise MemoryError
            capacity = min(capacity, room // _BYTES_A_NODE, max(_FEWEST_NODES, 16 << min(bits, 32)))
            self._manager = BCDDManager(capacity, cache, threads)
        self._manager.add_vars(bits)
        self._collect_at = self._first_collection = min(_FIRST_COLLECTION, capacity // 2)
        self._peak: int | None = 0
        self._collections = self._manager.gc_count()
        self._cubes: dict[frozenset[int], Node] = {}
        self.true, self.false = self._manager.true(), self._manager.false()

    def bit(self, bit: int) -> Node:
        return self._manager.var(bit)

    def branch(self, node: Node) -> tuple[int, Node, Node]:
        high, low = node.cofactors()
        return node.node_var(), low, high

    def exists(self, node: Node, bits: frozenset[int]) -> Node:
        return node.exists(self._cube_of(bits))

    def and_exists(self, left: Node, right: Node, bits: frozenset[int]) -> Node:
        # By itself, OxiDD collects only when its whole capacity is nearly full.
        if self._manager.approx_num_inner_nodes() > self._collect_at:
            self._peak = self.peak_nodes()
            self._manager.gc()
            self._collections += 1
            self._collect_at = max(self._first_collection, 2 * self._manager.num_inner_nodes())
        return left.apply_exists(BooleanOperator.AND, right, self._cube_of(bits))

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return condition.ite(then, otherwise)

    def renamer(self, names: Mapping[int, int]) -> Callable[[Node], Node]:
        return self.composer({old: self.bit(new) for old, new in names.items()})

    def composer(self, functions: Mapping[int, Node]) -> Callable[[Node], Node]:
        if not functions:
            return lambda node: node
        substitution = BCDDFunction.make_substitution(list(functions.items()))
        return lambda node: node.substitute(substitution)

    def size(self, *nodes: Node) -> int:
        return int(nodes[0].node_count()) if len(nodes) == 1 else super().size(*nodes)

    def peak_nodes(self) -> int | None:
        """Garbage included. OxiDD keeps no peak, but its table only grows between collections.

        So the peak is known as long as every collection was one of ours, with a count taken before it.
        """
        nodes = self._manager.num_inner_nodes()
        if self._peak is None or self._manager.gc_count() != self._collections:
            return None
        return max(self._peak, nodes)

    def count(self, node: Node) -> int:
        return int(node.sat_count(self.bits))

    def _cube_of(self, bits: frozenset[int]) -> Node:
        if bits not in self._cubes:
            self._cubes[bits] = self.cube(dict.fromkeys(bits, True))
        return self._cubes[bits]


def _room() -> int:
    """The bytes that can still be reserved."""
    if sys.platform == "win32":
        return _WINDOWS_NODES * _BYTES_A_NODE
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    machine = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    if limit == resource.RLIM_INFINITY:
        return machine
    with suppress(OSError), open("/proc/self/statm", "rb") as sizes:
        limit -= int(sizes.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
    return min(machine, limit)
