"""Which BDD bits stand for which variable and agent."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from umop.model.agents import Joint
from umop.model.problem import Problem
from umop.model.variables import State, Variable, width

Slot = int | Variable
"""What needs bits: a state variable's index, an agent's index after those, or a local variable."""


def slot_size(problem: Problem, slot: Slot) -> int:
    if isinstance(slot, Variable):
        return slot.size
    agent = slot - len(problem.variables)
    return problem.variables[slot].size if agent < 0 else len(problem.agents[agent].actions)


class Layout:
    """Numbers the bits from the top of the order down, the most significant first.

    The slots of one block interleave their bits. A state bit's next-state twin is the bit after it.
    Every tuple of bits here is least significant first.
    """

    def __init__(self, problem: Problem, blocks: Iterable[Sequence[Slot]]) -> None:
        variables = len(problem.variables)
        self.size = 0
        bits: dict[Slot, tuple[int, ...]] = {}
        for block in blocks:
            widths = {slot: width(slot_size(problem, slot)) for slot in block}
            bits.update(dict.fromkeys(block, ()))
            for position in reversed(range(max(widths.values()))):
                for slot in block:
                    if position < widths[slot]:
                        bits[slot] = (self.size, *bits[slot])
                        self.size += 2 if isinstance(slot, int) and slot < variables else 1
        self.current = [bits[variable] for variable in range(variables)]
        self.next = [tuple(bit + 1 for bit in current) for current in self.current]
        self.action = [bits[variables + agent] for agent in range(len(problem.agents))]
        self.local = {slot: found for slot, found in bits.items() if isinstance(slot, Variable)}
        self.system_action = self.action[: len(problem.system)]
        self.state_bits = _union(self.current)
        self.system_bits = _union(self.system_action)
        self.environment_bits = _union(self.action) - self.system_bits

    def state_of(self, values: Mapping[int, bool]) -> State:
        return _decode(self.current, values)

    def joint_of(self, values: Mapping[int, bool]) -> Joint:
        return _decode(self.system_action, values)

    def environment_of(self, values: Mapping[int, bool]) -> Joint:
        return _decode(self.action[len(self.system_action) :], values)


def encode(fields: Iterable[tuple[int, ...]], codes: Iterable[int]) -> dict[int, bool]:
    """The value of each bit when each field holds its code."""
    pairs = zip(fields, codes, strict=True)
    return {bit: bool(code >> position & 1) for bits, code in pairs for position, bit in enumerate(bits)}


def _decode(fields: Iterable[tuple[int, ...]], values: Mapping[int, bool]) -> tuple[int, ...]:
    return tuple(sum(values.get(bit, False) << i for i, bit in enumerate(bits)) for bits in fields)


def _union(fields: Iterable[tuple[int, ...]]) -> frozenset[int]:
    return frozenset(bit for bits in fields for bit in bits)
