"""A plan's diagram as sets in a back end."""

from __future__ import annotations

from umop.plans.diagram import Bit, Diagram
from umop.plans.transfer import restore
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem
from umop.verification.subject import Subject


def nodes_of(diagram: Diagram, subject: Subject, compiler: Compiler) -> list[Node]:
    """Every node of a diagram over the plan's variables."""

    def meaning(bit: Bit) -> Node:
        return compiler.compile(subject.plan_bit(bit.owner, bit.position))

    return restore(compiler, diagram, None if subject.same_variables else meaning)


def thaw(
    subject: Subject, compiler: Compiler, system: TransitionSystem
) -> tuple[SymbolicSet, list[tuple[SymbolicSet, SymbolicSet]], SymbolicSet]:
    """The claimed states, each layer's states and rules, and the fallback, over the variables of `subject.problem`."""
    table, manager, layout = subject.table, compiler.manager, compiler.layout
    nodes = nodes_of(table.diagram, subject, compiler)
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
    return states(table.claimed), layers, SymbolicSet(manager, nodes[table.fallback] & planned) & known
