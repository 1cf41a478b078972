"""One state at a time, and the packed store of all that a search has seen."""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import Graph
from umop_algorithms.guided.kernel.vectors import Ints

_LAST_STAMP = cython.declare(cython.int, 1 << 29)


@cython.cfunc
def members_of(bit_set: int, count: cython.int) -> Ints:
    """The members of a Python integer that stands for a set of numbers below `count`, in rising order."""
    packed: bytes = bit_set.to_bytes(count // 8 + 1, "little")
    members = Ints()
    place: cython.int
    bit: cython.int
    for place in range(len(packed)):
        byte: cython.int = packed[place]
        if byte:
            for bit in range(8):
                if byte >> bit & 1:
                    members.push(8 * place + bit)
    return members


@cython.cfunc
def bit_set_of(members: Ints, count: cython.int) -> int:
    packed = bytearray(count // 8 + 1)
    for place in range(members.size):
        packed[members.data[place] >> 3] |= 1 << (members.data[place] & 7)
    return int.from_bytes(packed, "little")


@cython.final
@cython.cclass
class State:
    """The true fact of each variable. The graph must not grow while this is in use."""

    facts: Ints
    _graph: Graph
    _known: Ints
    """For each node: twice the stamp at which it was last evaluated, plus its truth."""
    _stamp: cython.int
    _triggered: Ints

    def __init__(self, graph: Graph, bit_set: int) -> None:
        self.facts = members_of(bit_set, graph.fact_count)
        self._graph = graph
        self._known, self._stamp = Ints(graph.arity.size), 1
        self._triggered = Ints()

    @cython.ccall
    def bit_set(self) -> int:
        return bit_set_of(self.facts, self._graph.fact_count)

    @cython.cfunc
    def assign(self, other: State) -> None:
        self.facts.assign(other.facts)
        self.changed()

    @cython.cfunc
    def changed(self) -> None:
        self._stamp += 1
        if self._stamp == _LAST_STAMP:
            self._known, self._stamp = Ints(self._known.size), 1

    @cython.cfunc
    @cython.inline
    def holds(self, node: cython.int) -> cython.bint:
        if node < self._graph.fact_count:
            return self.facts.data[self._graph.variable.data[node]] == node
        return self._evaluate(node)

    @cython.cfunc
    def allows(self, step: cython.int) -> cython.bint:
        graph = self._graph
        operator = graph.step_operator.data[step]
        return self.holds(graph.operator_node.data[operator]) and self.holds(graph.guard.data[step])

    @cython.cfunc
    def take(self, step: cython.int) -> None:
        effects, conditional, triggered = (
            self._graph.effects,
            self._graph.conditional_effects,
            self._triggered,
        )
        triggered.size = 0
        for place in range(conditional.start.data[step], conditional.stop.data[step], 2):
            if self.holds(conditional.items.data[place]):
                triggered.push(conditional.items.data[place + 1])
        facts, variable = self.facts.data, self._graph.variable.data
        for place in range(triggered.size):
            facts[variable[triggered.data[place]]] = triggered.data[place]
        for place in range(effects.start.data[step], effects.stop.data[step]):
            facts[variable[effects.items.data[place]]] = effects.items.data[place]
        self.changed()

    @cython.cfunc
    def _evaluate(self, gate: cython.int) -> cython.bint:
        if self._known.data[gate] >> 1 != self._stamp:
            inputs = self._graph.inputs
            is_and: cython.bint = self._graph.base_cost.data[gate] == 0
            truth: cython.bint = is_and
            for place in range(inputs.start.data[gate], inputs.stop.data[gate]):
                if self.holds(inputs.items.data[place]) != is_and:
                    truth = not is_and
                    break
            self._known.data[gate] = 2 * self._stamp + truth
        return self._known.data[gate] & 1 == 1


@cython.final
@cython.cclass
class StateRegistry:
    """Numbers states as they come. Each is packed into words of 31 bits, and found by open addressing."""

    size: cython.int
    last: cython.int
    """The number of the state that `add` was given last."""
    _first_fact: Ints
    _word: Ints
    _shift: Ints
    _mask: Ints
    _width: cython.int
    _packed: Ints
    _slots: Ints

    def __init__(self, graph: Graph) -> None:
        self.size, self._first_fact = 0, graph.first_fact
        self._word, self._shift, self._mask, self._width = Ints(), Ints(), Ints(), 1
        used: cython.int = 0
        for variable in range(graph.first_fact.size - 1):
            bits: cython.int = 0
            while 1 << bits < graph.first_fact.data[variable + 1] - graph.first_fact.data[variable]:
                bits += 1
            if used + bits > 31:
                self._width, used = self._width + 1, 0
            self._word.push(self._width - 1)
            self._shift.push(used)
            self._mask.push((1 << bits) - 1)
            used += bits
        self._packed, self._slots = Ints(), Ints(64, -1)

    @cython.cfunc
    def add(self, state: State) -> cython.bint:
        """Give the state the next number, unless it has one already."""
        start: cython.int = self.size * self._width
        self._packed.size = start
        self._packed.resize(start + self._width, 0)
        packed, facts, first = self._packed.data, state.facts.data, self._first_fact.data
        word, shift = self._word.data, self._shift.data
        for variable in range(self._word.size):
            packed[start + word[variable]] |= (facts[variable] - first[variable]) << shift[variable]
        slot = self._slot_for(self.size)
        self.last = self._slots.data[slot]
        if self.last >= 0:
            return False
        self.last = self._slots.data[slot] = self.size
        self.size += 1
        if 2 * self.size > self._slots.size:
            self._slots = Ints(2 * self._slots.size, -1)
            for number in range(self.size):
                self._slots.data[self._slot_for(number)] = number
        return True

    @cython.cfunc
    def load(self, number: cython.int, state: State) -> None:
        start: cython.int = number * self._width
        packed, facts, first = self._packed.data, state.facts.data, self._first_fact.data
        word, shift, mask = self._word.data, self._shift.data, self._mask.data
        for variable in range(self._word.size):
            facts[variable] = first[variable] + (
                packed[start + word[variable]] >> shift[variable] & mask[variable]
            )
        state.changed()

    @cython.cfunc
    def _slot_for(self, number: cython.int) -> cython.int:
        """The slot that holds an equal state, or else the free one where this belongs."""
        packed, slots, width = self._packed.data, self._slots.data, self._width
        mixed: cython.longlong = 0
        for offset in range(width):
            mixed = (mixed ^ packed[number * width + offset]) * 1_540_483_477
            mixed = (mixed ^ mixed >> 29) & 0x7FFFFFFF
        slot: cython.int = mixed & (self._slots.size - 1)
        while slots[slot] >= 0:
            for offset in range(width):
                if packed[slots[slot] * width + offset] != packed[number * width + offset]:
                    break
            else:
                break
            slot = (slot + 1) & (self._slots.size - 1)
        return slot
