"""Preimages by substitution, for a circuit. No relation is built unless an image is asked for.

Filkorn, 1991, "Functional Extension of Symbolic Model Checking".
"""

from __future__ import annotations

from collections.abc import Callable

from umop.base.lazy import lazy
from umop.model.circuit import Circuit
from umop.model.formula import Formula
from umop.symbolic.branch import NO_BITS, Bits, Branch
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node
from umop.symbolic.product import Product


class Substitution:
    """Stands in for the one Branch of a transition system. `relation` builds that."""

    deterministic = False

    def __init__(self, compiler: Compiler, circuit: Circuit, relation: Callable[[], Branch]) -> None:
        self._compiler = compiler
        self._manager = manager = compiler.manager
        self._layout = layout = compiler.layout
        self._build_relation = relation
        problem = compiler.problem
        inputs = [problem.index[name] for name in circuit.inputs]
        self._input_bits = frozenset(bit for variable in inputs for bit in layout.current[variable])
        self._inputs_exist = manager.all_of(
            compiler.in_range(layout.current[variable], problem.variables[variable].size)
            for variable in inputs
        )
        allowed = {
            key: manager.all_of(map(compiler.compile, guards)) for key, guards in circuit.guards.items()
        }
        functions: dict[int, Node] = {}
        for name, equations in circuit.equations.items():
            agent, bits = circuit.writers[name], layout.current[problem.index[name]]
            values = list(map(manager.bit, bits))
            for action, equation in equations.items():
                exists, own = self._solved(problem.index[name], equation)
                allowed[agent, action] &= exists
                values = [
                    manager.ite(compiler.takes(agent, action), *pair)
                    for pair in zip(own, values, strict=True)
                ]
            functions.update(zip(bits, values, strict=True))
        acts = [
            manager.any_of(
                compiler.takes(n, action) & allowed[n, action] for action in range(len(agent.actions))
            )
            for n, agent in enumerate(problem.agents)
        ]
        self._constraints = [part for part in acts if part != manager.true]
        self._substitute = manager.composer(functions)
        self._products: dict[Bits, Product] = {}
        self.changed_bits = self._input_bits.union(functions)

    def preimage(self, towards: Node, within: Node | None, keep: Bits = NO_BITS) -> Node:
        if within is None:
            return self._may_reach(towards, keep)
        ours = self._layout.system_bits
        is_sure = towards == within and not keep & self._layout.environment_bits
        progress = self._applicable if is_sure else self._may_reach(towards, keep | ours)
        return self._manager.and_exists(progress, ~self._may_reach(~within, ours), ours - keep)

    def rules_among(self, rules: Node, towards: Node) -> Node:
        return rules & self._may_reach(towards, self._layout.system_bits)

    def image(self, source: Node, labelled: bool) -> Node:
        return self._relation.image(source, labelled)

    def _may_reach(self, states: Node, keep: Bits) -> Node:
        if keep not in self._products:
            choices = (self._layout.system_bits | self._layout.environment_bits) - keep
            self._products[keep] = Product(self._manager, self._constraints, choices, NO_BITS)
        for_some_input = self._manager.and_exists(states, self._inputs_exist, self._input_bits)
        return self._products[keep](self._substitute(for_some_input))

    def _solved(self, variable: int, equation: Formula) -> tuple[Node, list[Node]]:
        """Where the equation gives the variable a value that exists, and the bits of that value."""
        compiler, manager, bits = self._compiler, self._manager, self._layout.next[variable]
        if equation.op == "iff":
            return manager.true, [compiler.compile(equation.args[1])]
        relation, following = compiler.compile(equation) & compiler.next_in_range(variable), frozenset(bits)
        return manager.exists(relation, following), [
            manager.and_exists(relation, manager.bit(bit), following) for bit in bits
        ]

    @lazy
    def _applicable(self) -> Node:
        return self._may_reach(self._manager.true, self._layout.system_bits)

    @lazy
    def _relation(self) -> Branch:
        return self._build_relation()
