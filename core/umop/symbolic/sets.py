"""Sets of states, or of states paired with joint actions."""

from __future__ import annotations

from umop.symbolic.manager import Manager, Node


class SymbolicSet:
    """Works like a frozenset: `&`, `|`, `-`, `<=`, `==`, and false when empty."""

    __slots__ = ("_manager", "_node")

    def __init__(self, manager: Manager, node: Node) -> None:
        self._manager = manager
        self._node = node

    @property
    def node(self) -> Node:
        """The back end's own function."""
        return self._node

    @property
    def nodes(self) -> int:
        """The size of its BDD, which is what working with it costs."""
        return self._manager.size(self._node)

    def __and__(self, other: SymbolicSet) -> SymbolicSet:
        return SymbolicSet(self._manager, self._node & other._node)

    def __or__(self, other: SymbolicSet) -> SymbolicSet:
        return SymbolicSet(self._manager, self._node | other._node)

    def __sub__(self, other: SymbolicSet) -> SymbolicSet:
        return SymbolicSet(self._manager, self._node & ~other._node)

    def __le__(self, other: SymbolicSet) -> bool:
        return not self - other

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SymbolicSet) and bool(self._node == other._node)

    def __hash__(self) -> int:
        return hash(self._node)

    def __bool__(self) -> bool:
        return bool(self._node != self._manager.false)
