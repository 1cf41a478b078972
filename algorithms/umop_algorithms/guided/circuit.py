"""Conditions as one circuit of AND and OR gates over facts, in which equal parts are shared.

A node is a fact's number, or a negative number for a gate. There is no NOT: `x != 2` is the OR of x's other facts.
So the same circuit is exact in a state, and is the delete relaxation on any larger set of facts.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from umop_algorithms.guided.facts import Facts, members
from umop_algorithms.guided.unsuitable import Unsuitable

Node = int
TRUE, FALSE = ~0, ~1

_MAX_DEPTH = 2_000
"""The kernel evaluates gates by recursion in C."""
_FAN_IN = 8


class Test(NamedTuple):
    """A condition on one variable: the codes that it may have, as bits."""

    variable: int
    codes: int


class _Gate(NamedTuple):
    is_and: bool
    inputs: tuple[Node, ...]


class Circuit:
    def __init__(self, facts: Facts) -> None:
        self.facts = facts
        self._gates: list[_Gate | Test] = [_Gate(True, ()), _Gate(False, ())]
        self._nodes: dict[tuple[type, _Gate | Test], Node] = {}
        self._depths: dict[Node, int] = {}
        self._negations = {TRUE: FALSE, FALSE: TRUE}

    def test(self, variable: int, codes: int) -> Node:
        if codes == 0 or codes.bit_count() == self.facts.sizes[variable]:
            return TRUE if codes else FALSE
        if codes & (codes - 1):
            return self._node(Test(variable, codes))
        return self.facts.first[variable] + codes.bit_length() - 1

    def as_test(self, node: Node) -> Test | None:
        if node >= 0:
            variable = self.facts.variable[node]
            return Test(variable, 1 << node - self.facts.first[variable])
        gate = self._gates[~node]
        return gate if type(gate) is Test else None

    def all_of(self, nodes: Iterable[Node]) -> Node:
        return self._junction(True, list(nodes))

    def any_of(self, nodes: Iterable[Node]) -> Node:
        return self._junction(False, list(nodes))

    def both(self, first: Node, second: Node) -> Node:
        return first if second == TRUE else second if first == TRUE else self._junction(True, [first, second])

    def negation(self, node: Node) -> Node:
        if node not in self._negations:
            if test := self.as_test(node):
                opposite = self.test(test.variable, test.codes ^ (1 << self.facts.sizes[test.variable]) - 1)
            else:
                is_and, inputs = self.gate(node)
                opposite = self._junction(not is_and, [self.negation(part) for part in inputs])
            self._negations[node] = opposite
            self._negations.setdefault(opposite, node)
        return self._negations[node]

    def any_fact(self, facts: int) -> Node:
        first, of_variable = self.facts.first, self.facts.of_variable
        return self.any_of(
            [self.test(v, (facts & of_variable[v]) >> first[v]) for v in self.facts.variables_in(facts)]
        )

    def gate(self, node: Node) -> tuple[bool, Sequence[Node]]:
        """Whether a gate is an AND, and its inputs. A long test is halved, so that tests share their parts."""
        gate = self._gates[~node]
        if isinstance(gate, _Gate):
            return gate
        variable, codes = gate
        if codes.bit_count() <= _FAN_IN:
            return False, [self.facts.first[variable] + code for code in reversed(members(codes))]
        lowest, highest = (codes & -codes).bit_length() - 1, codes.bit_length() - 1
        level = (lowest ^ highest).bit_length() - 1
        lower = codes & (1 << (highest >> level << level)) - 1
        return False, [self.test(variable, lower), self.test(variable, codes ^ lower)]

    def conjuncts(self, node: Node) -> list[Node]:
        """With all nested ANDs opened, and one test for each variable."""
        parts, seen = [node], {node}
        for part in parts:
            if self._is_and(part):
                parts += [inner for inner in self.gate(part)[1] if inner not in seen]
                seen.update(self.gate(part)[1])
        whole = self.all_of([part for part in parts if not self._is_and(part)])
        return list(self.gate(whole)[1]) if self._is_and(whole) else [whole]

    def variables_of(self, nodes: Iterable[Node]) -> list[int]:
        """The variables that the nodes read, each as often as a different test reads it."""
        found, pending = [], list(seen := dict.fromkeys(nodes))
        for node in pending:
            if test := self.as_test(node):
                found.append(test.variable)
            else:
                pending += [part for part in self.gate(node)[1] if part not in seen]
                seen.update(dict.fromkeys(self.gate(node)[1]))
        return found

    def _is_and(self, node: Node) -> bool:
        return node < 0 and type(gate := self._gates[~node]) is _Gate and gate.is_and

    def _junction(self, is_and: bool, nodes: list[Node]) -> Node:
        neutral, absorbing = (TRUE, FALSE) if is_and else (FALSE, TRUE)
        tests: dict[int, int] = {}
        inputs, seen = set(), {neutral}
        for node in nodes:
            if node in seen:
                continue
            if self._negations.get(node) in seen:
                return absorbing
            seen.add(node)
            if test := self.as_test(node):
                known = tests.get(test.variable, test.codes)
                tests[test.variable] = known & test.codes if is_and else known | test.codes
            elif (gate := self.gate(node))[0] == is_and and len(gate[1]) <= _FAN_IN:
                nodes += gate[1]
            else:
                inputs.add(node)
        inputs.update([self.test(variable, codes) for variable, codes in tests.items()])
        if absorbing in inputs:
            return absorbing
        if len(inputs) < 2:
            return inputs.pop() if inputs else neutral
        return self._node(_Gate(is_and, tuple(sorted(inputs, reverse=True))))

    def _node(self, gate: _Gate | Test) -> Node:
        node = self._nodes.setdefault((type(gate), gate), ~len(self._gates))
        if node == ~len(self._gates):
            self._gates.append(gate)
            if isinstance(gate, _Gate):
                self._depths[node] = 1 + max([self._depths.get(part, 0) for part in gate.inputs])
                if self._depths[node] > _MAX_DEPTH:
                    raise Unsuitable("its formulas nest too deeply")
        return node


class Reading:
    """The circuit's nodes, read on one set of facts."""

    def __init__(self, circuit: Circuit, facts: int) -> None:
        self._circuit = circuit
        self._facts = facts
        self._known: dict[Node, tuple[bool, int]] = {}

    def holds(self, node: Node) -> bool:
        return self._settle(node)[0]

    def reason(self, node: Node) -> int:
        """In a state: a condition that the state meets, under which the node keeps its truth value."""
        return self._settle(node)[1]

    def _settle(self, node: Node) -> tuple[bool, int]:
        if node in self._known:
            return self._known[node]
        circuit = self._circuit
        if test := circuit.as_test(node):
            allowed = test.codes << circuit.facts.first[test.variable]
            truth = bool(self._facts & allowed)
            reason = circuit.facts.of_variable[test.variable] ^ allowed if truth else allowed
        else:
            (truth, inputs), reason = circuit.gate(node), 0
            for part in inputs:
                own, why = self._settle(part)
                if own != truth:
                    truth, reason = own, why
                    break
                reason |= why
        self._known[node] = truth, reason
        return truth, reason
