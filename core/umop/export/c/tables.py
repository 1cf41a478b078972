"""A plan's diagram and layers as constant C arrays, and the most nodes that one step can visit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from umop.plans.table import PlanTable

_NUMBERS_A_LINE = 20


def unsigned_type(largest: int) -> str:
    return next(f"uint{bits}_t" for bits in (8, 16, 32, 64) if largest < 1 << bits)


class Tables:
    """After the two constants come the nodes that test an action's bit, then those that test a state's."""

    def __init__(self, table: PlanTable) -> None:
        self._table = table
        diagram, layers = table.diagram, table.layers
        used = {table.fallback, *(root for layer in layers for root in (layer.states, layer.rules))}
        for node in reversed(range(2, len(diagram.level))):
            if node in used:
                used.update((diagram.low[node], diagram.high[node]))
        self._inner = sorted(used - {0, 1})
        self._acting = {node for node in self._inner if diagram.bits[diagram.level[node]].is_action}
        order = [0, 1, *sorted(self._inner, key=lambda node: node not in self._acting)]
        number = {node: position for position, node in enumerate(order)}
        self.first_state_node, self.fallback = 2 + len(self._acting), number[table.fallback]
        counts = Counter(layer.pursues for layer in layers)
        arrays: dict[str, Sequence[int]] = {
            "level": [diagram.level[node] for node in order],
            "low": [number[diagram.low[node]] for node in order],
            "high": [number[diagram.high[node]] for node in order],
            "is_action": [bit.is_action for bit in diagram.bits],
            "owner": [bit.owner for bit in diagram.bits],
            "position": [bit.position for bit in diagram.bits],
            "first_layer": [0, *accumulate(counts[n] for n in range(len(table.problem.objective.targets)))],
            "states": [number[layer.states] for layer in layers],
            "rules": [number[layer.rules] for layer in layers],
        }
        self.text = "\n".join(_array(name, numbers or [0]) for name, numbers in arrays.items())

    @property
    def worst_case(self) -> int:
        """The layers of one target, each down its longest path, and then the search for an action."""
        table, low, high = self._table, self._table.diagram.low, self._table.diagram.high
        descent, search = {0: 0, 1: 0}, {0: 0, 1: 0}
        for node in self._inner:
            children = search[low[node]], search[high[node]]
            descent[node] = 0 if node in self._acting else 1 + max(descent[low[node]], descent[high[node]])
            search[node] = 1 + (sum(children) if node in self._acting else max(children))
        each_once = sum(1 + descent[low[node]] + descent[high[node]] for node in self._acting)
        scans = Counter[int]()
        for layer in table.layers:
            scans[layer.pursues] += descent[layer.states]
        roots = [table.fallback, *(layer.rules for layer in table.layers)]
        return max(scans.values(), default=0) + max(
            min(search[root], descent[root] + each_once) for root in roots
        )


def _array(name: str, numbers: Sequence[int]) -> str:
    lines = (numbers[start : start + _NUMBERS_A_LINE] for start in range(0, len(numbers), _NUMBERS_A_LINE))
    rows = ",\n".join("    " + ", ".join(str(int(number)) for number in line) for line in lines)
    return f"static const {unsigned_type(max(numbers))} umop_{name}[] = {{\n{rows}\n}};"
