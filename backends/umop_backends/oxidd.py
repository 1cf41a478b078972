"""OxiDD's BDDs with complement edges, in Rust."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from time import monotonic, sleep

from oxidd.bcdd import BCDDFunction, BCDDManager
from oxidd.util import BooleanOperator

from umop import Manager, Node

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
_starting = threading.Lock()


class OxiddManager(Manager):
    def __init__(self, bits: int, threads: int, capacity: int) -> None:
        super().__init__(bits)
        stack = _STACK_BYTES + bits * _STACK_BYTES_A_BIT
        cache = 1 << max(_FEWEST_CACHE_BITS, min(_MOST_CACHE_BITS, bits))
        with _starting, _stack_size(stack), _collector_asleep():
            # Room for every node is reserved at the start, and OxiDD aborts the process if that fails.
            room = _room() - threads * stack - cache * _BYTES_A_CACHE_ENTRY - 2 * _STACK_BYTES
            if room < _STACK_BYTES:
                raise MemoryError
            capacity = min(capacity, room // _BYTES_A_NODE, max(_FEWEST_NODES, 16 << min(bits, 32)))
            self._manager = BCDDManager(capacity, cache, threads)
        self._manager.add_vars(bits)
        self._collect_at = self._first_collection = min(_FIRST_COLLECTION, capacity // 2)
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
            self._manager.gc()
            self._collect_at = max(self._first_collection, 2 * self._manager.num_inner_nodes())
        return left.apply_exists(BooleanOperator.AND, right, self._cube_of(bits))

    def ite(self, condition: Node, then: Node, otherwise: Node) -> Node:
        return condition.ite(then, otherwise)

    def renamer(self, names: Mapping[int, int]) -> Callable[[Node], Node]:
        if not names:
            return lambda node: node
        substitution = BCDDFunction.make_substitution([(old, self.bit(new)) for old, new in names.items()])
        return lambda node: node.substitute(substitution)

    def size(self, *nodes: Node) -> int:
        return int(nodes[0].node_count()) if len(nodes) == 1 else super().size(*nodes)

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


@contextmanager
def _stack_size(size: int) -> Iterator[None]:
    """Unless the environment says otherwise, each of OxiDD's workers reserves 1 GiB."""
    is_given = "OXIDD_STACK_SIZE" in os.environ
    if not is_given:
        os.putenv("OXIDD_STACK_SIZE", str(size))  # this leaves os.environ alone
    try:
        yield
    finally:
        if not is_given:
            os.unsetenv("OXIDD_STACK_SIZE")


@contextmanager
def _collector_asleep() -> Iterator[None]:
    """Wait for the collector thread of a new manager. It frees the manager, but only if it hears the last
    reference go, and it hears nothing before it first sleeps."""
    before = _threads()
    yield
    deadline = monotonic() + 1
    for thread in _threads() - before:
        with suppress(OSError):
            while monotonic() < deadline and _is_starting(thread):
                sleep(1e-5)


def _threads() -> set[str]:
    try:
        return set(os.listdir("/proc/self/task")) - {
            str(thread.native_id) for thread in threading.enumerate()
        }
    except OSError:
        return set()


def _is_starting(thread: str) -> bool:
    with open(f"/proc/self/task/{thread}/stat", "rb") as status:
        return b") S" not in status.read()


def _after_fork() -> None:
    global _starting
    _starting = threading.Lock()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
