"""Conjunction with early quantification (the paper's section 5.1)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from umop.symbolic.manager import Manager, Node


class Product:
    """Maps an operand to `exists bits. operand and parts`, dropping each bit after its last part.

    The bits in `private` never occur in an operand, so one that a single part holds is dropped from
    that part once and for all.
    """

    def __init__(
        self, manager: Manager, parts: Sequence[Node], bits: frozenset[int], private: frozenset[int]
    ) -> None:
        self._manager = manager
        supports = [manager.support(part) & bits for part in parts]
        uses = Counter(bit for support in supports for bit in support)
        last = {bit: index for index, support in enumerate(supports) for bit in support}
        self._steps: list[tuple[Node, frozenset[int]]] = []
        for index, (part, support) in enumerate(zip(parts, supports, strict=True)):
            own = frozenset(bit for bit in support & private if uses[bit] == 1)
            dropped = frozenset(bit for bit in support if last[bit] == index) - own
            self._steps.append((manager.exists(part, own) if own else part, dropped))
        unused = bits - private - uses.keys()
        if unused:
            part, dropped = self._steps.pop(0) if self._steps else (manager.true, frozenset())
            self._steps.insert(0, (part, dropped | unused))

    def __call__(self, operand: Node) -> Node:
        for part, dropped in self._steps:
            operand = self._manager.and_exists(operand, part, dropped) if dropped else operand & part
        return operand
