"""A plan's diagram as sets in a back end."""

from __future__ import annotations

from umop.bdd import Node
from umop.encoding.compiler import Compiler
from umop.encoding.sets import SymbolicSet
from umop.encoding.system import TransitionSystem
from umop.plans.diagram import Bit
from umop.verification.subject import Subject


def thaw(
    subject: Subject, compiler: Compiler, system: TransitionSystem
) -> tuple[SymbolicSet, list[tuple[SymbolicSet, SymbolicSet]]]:
    """The claimed states, and each layer's states and rules, over the variables of `subject.problem`."""
    table, manager, layout = subject.table, compiler.manager, compiler.layout

    def meaning(bit: Bit) -> Node:
        if bit.is_action or subject.same_variables:
            return manager.bit((layout.action if bit.is_action else layout.current)[bit.owner][bit.position])
        return compiler.compile(subject.plan_bit(bit.owner, bit.position))

    diagram = table.diagram
    tests = [meaning(bit) for bit in diagram.bits]
    nodes = [manager.false, manager.true]
    for level, low, high in zip(diagram.level[2:], diagram.low[2:], diagram.high[2:], strict=True):
        nodes.append(manager.ite(tests[level], nodes[high], nodes[low]))

    known = system.satisfying(subject.known_to_plan())
    # The problem may have gained actions, and with them bits that the plan does not test.
    planned = manager.all_of(
        compiler.in_range(bits, len(agent.actions))
        for bits, agent in zip(layout.system_action, table.problem.system, strict=True)
    )

    def states(root: int) -> SymbolicSet:
        return system.states_of(SymbolicSet(manager, nodes[root])) & known

    layers = [
        (states(layer.states), SymbolicSet(manager, nodes[layer.rules] & planned)) for layer in table.layers
    ]
    return states(table.claimed), layers
