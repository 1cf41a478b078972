"""The determinised problem as one graph of AND and OR nodes, in flat arrays.

The facts are the first nodes. Read in a state, the graph says exactly what holds and what applies. Read with each
fact as the OR of its achievers, it is the delete relaxation. A *step* is an operator with one of its outcomes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import cython

from umop_algorithms.guided.kernel.vectors import Ints, Lists

UNREACHED = cython.declare(cython.int, 1 << 30)
_LONG_PRECONDITION = cython.declare(cython.int, 10)
_RARER = cython.declare(cython.int, 8)


@cython.final
@cython.cclass
class Graph:
    """`gate_of` says of a circuit's gate whether it is an AND, and gives its inputs. Gates are copied on first use."""

    fact_count: cython.int
    variable: Ints
    first_fact: Ints
    true: cython.int
    inputs: Lists
    and_outputs: Lists
    or_outputs: Lists
    arity: Ints
    """How many inputs a node waits for."""
    base_cost: Ints
    """0 for an AND node, UNREACHED for an OR node."""
    operator_at: Ints
    """For the node that says where an operator applies, that operator. Otherwise -1."""
    step_at: Ints
    """For the node that says where a conditional effect takes place, its step. Otherwise -1."""
    weight: Ints
    """What the additive heuristic charges for the facts that a node brings about, from 1."""
    operator_node: Ints
    first_step: Ints
    step_operator: Ints
    guard: Ints
    effects: Lists
    conditional_effects: Lists
    """For each step: a node, then the fact that it brings about, and so on."""
    _aim: cython.int
    _gate_of: Callable[[int], tuple[bool, Sequence[int]]]
    _copies: dict[int, int]

    def __init__(
        self, sizes: list[int], gate_of: Callable[[int], tuple[bool, Sequence[int]]], operators: Sequence[Any]
    ) -> None:
        self.variable, self.first_fact = Ints(), Ints()
        for variable, size in enumerate(sizes):
            self.first_fact.push(self.variable.size)
            self.variable.resize(self.variable.size + size, variable)
        self.fact_count = count = self.variable.size
        self.first_fact.push(count)
        self.inputs, self.and_outputs, self.or_outputs = Lists(count), Lists(count), Lists(count)
        self.arity, self.base_cost = Ints(count, 1), Ints(count, UNREACHED)
        self.operator_at, self.step_at, self.weight = Ints(count, -1), Ints(count, -1), Ints(count, 1)
        self.operator_node, self.first_step, self.step_operator, self.guard = Ints(), Ints(1), Ints(), Ints()
        self.effects, self.conditional_effects = Lists(), Lists()
        self._gate_of, self._copies = gate_of, {}
        self.true, self._aim = self._add_node(True), self._add_node(True)
        need: cython.int
        uses, shared = Ints(count), dict[tuple[int, ...], int]()
        for operator in operators:
            for need in operator.needs:
                if need >= 0:
                    uses.data[need] += 1
        for operator in operators:
            is_long = len(operator.needs) > _LONG_PRECONDITION
            node = (
                self._sharing_needs(operator.needs, uses, shared) if is_long else self.all_of(operator.needs)
            )
            self._add_operator(node, operator.effects)

    @cython.ccall
    def all_of(self, conditions: Iterable[int]) -> cython.int:
        """A new AND node over facts and gates."""
        sources = [self._node_for(condition) for condition in conditions]
        node = self._add_node(True)
        for source in sources or [self.true]:
            self._connect(source, node)
        return node

    def aim_at(self, nodes: list[int]) -> int:
        """An AND node over these facts or other nodes. It replaces the one from the call before."""
        inputs, aim = self.inputs, self._aim
        for place in range(inputs.start.data[aim], inputs.stop.data[aim]):
            self.and_outputs.remove(inputs.items.data[place], aim)
        inputs.stop.data[aim], self.arity.data[aim] = inputs.start.data[aim], 0
        for source in nodes or [self.true]:
            self._connect(source, aim)
        return aim

    def weigh(self, weights: list[int]) -> None:
        """One for each operator."""
        for node in range(self.weight.size):
            step = self.step_at.data[node]
            operator = self.step_operator.data[step] if step >= 0 else self.operator_at.data[node]
            if operator >= 0:
                self.weight.data[node] = weights[operator]

    def require(self, operator: cython.int, condition: cython.int) -> None:
        """Give an operator one more precondition."""
        source = self._node_for(condition)
        self._connect(source, self.operator_node.data[operator])

    @cython.cfunc
    def step_for(self, achiever: cython.int, fact: cython.int) -> cython.int:
        """The step by which an input of a fact brings it about."""
        operator = self.operator_at.data[achiever]
        if operator < 0:
            return self.step_at.data[achiever]
        step = self.first_step.data[operator]
        while self.guard.data[step] != self.true or not self.effects.contains(step, fact):
            step += 1
        return step

    @cython.cfunc
    def _sharing_needs(
        self, needs: Sequence[int], uses: Ints, shared: dict[tuple[int, ...], int]
    ) -> cython.int:
        """The most used needs are counted once, for all operators that have just these."""
        need: cython.int
        most: cython.int = 0
        for need in needs:
            most = max(most, uses.data[need] if need >= 0 else 0)
        common: list[int] = []
        rare: list[int] = []
        for need in needs:
            (common if need >= 0 and uses.data[need] > most // _RARER else rare).append(need)
        if len(common) <= _LONG_PRECONDITION // 2:
            return self.all_of(needs)
        key = tuple(common)
        if key not in shared:
            shared[key] = self.all_of(common)
        node = self.all_of(rare)
        self._connect(shared[key], node)
        return node

    @cython.cfunc
    def _add_operator(self, node: cython.int, effects: Sequence[Any]) -> None:
        fact: cython.int
        operator = self.operator_node.size
        self.operator_node.push(node)
        self.operator_at.data[node] = operator
        for facts, condition, conditional in effects:
            step, guard = self.guard.size, self._node_for(condition)
            self.guard.push(guard)
            self.step_operator.push(operator)
            self.effects.add_list()
            self.conditional_effects.add_list()
            achiever = node if guard == self.true else self._achiever(step, self.true)
            for fact in facts:
                self.effects.append(step, fact)
                if not self.or_outputs.contains(achiever, fact):
                    self._connect(achiever, fact)
            for condition, fact in conditional:
                when = self._node_for(condition)
                self.conditional_effects.append(step, when)
                self.conditional_effects.append(step, fact)
                self._connect(self._achiever(step, when), fact)
        self.first_step.push(self.guard.size)

    @cython.cfunc
    def _achiever(self, step: cython.int, when: cython.int) -> cython.int:
        node = self._add_node(True)
        self.step_at.data[node] = step
        self._connect(self.operator_node.data[self.step_operator.data[step]], node)
        if self.guard.data[step] != self.true:
            self._connect(self.guard.data[step], node)
        if when != self.true:
            self._connect(when, node)
        return node

    @cython.cfunc
    def _node_for(self, condition: cython.int) -> cython.int:
        if condition >= 0:
            return condition
        if condition not in self._copies:
            is_and, parts = self._gate_of(condition)
            sources = [self._node_for(part) for part in parts]
            self._copies[condition] = node = self._add_node(is_and) if sources or not is_and else self.true
            for source in sources:
                self._connect(source, node)
        return self._copies[condition]

    @cython.cfunc
    def _add_node(self, is_and: cython.bint) -> cython.int:
        self.inputs.add_list()
        self.and_outputs.add_list()
        self.or_outputs.add_list()
        self.arity.push(0 if is_and else 1)
        self.base_cost.push(0 if is_and else UNREACHED)
        self.operator_at.push(-1)
        self.step_at.push(-1)
        self.weight.push(1)
        return self.arity.size - 1

    @cython.cfunc
    def _connect(self, source: cython.int, node: cython.int) -> None:
        self.inputs.append(node, source)
        if self.base_cost.data[node]:
            self.or_outputs.append(source, node)
        else:
            self.and_outputs.append(source, node)
            self.arity.data[node] += 1
