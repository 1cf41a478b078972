"""Moving sets between a back end and a Diagram."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable

from umop.plans.diagram import Bit, Diagram
from umop.symbolic.compiler import Compiler
from umop.symbolic.layout import Layout
from umop.symbolic.manager import Node
from umop.symbolic.sets import SymbolicSet


def to_diagram(compiler: Compiler, sets: Iterable[SymbolicSet]) -> tuple[Diagram, list[int]]:
    """The sets as one diagram, and the root of each."""
    rows, roots = compiler.manager.table([members.node for members in sets])
    meaning = _meanings(compiler.layout)
    order = [bit for bit in compiler.manager.order() if bit in meaning]
    level = {bit: number for number, bit in enumerate(order)}
    diagram = Diagram(
        [meaning[bit] for bit in order],
        array("i", [len(order), len(order), *[level[row[0]] for row in rows]]),
        array("i", [0, 1, *[row[1] for row in rows]]),
        array("i", [0, 1, *[row[2] for row in rows]]),
    )
    return diagram, roots


def restore(
    compiler: Compiler, diagram: Diagram, state_bit: Callable[[Bit], Node] | None = None
) -> list[Node]:
    """Every node of a diagram. `state_bit` says what a bit means, if the variables are not the compiler's own."""
    manager, layout = compiler.manager, compiler.layout
    tests = [
        state_bit(bit)
        if state_bit and not bit.is_action
        else manager.bit((layout.action if bit.is_action else layout.current)[bit.owner][bit.position])
        for bit in diagram.bits
    ]
    nodes = [manager.false, manager.true]
    for level, low, high in zip(diagram.level[2:], diagram.low[2:], diagram.high[2:], strict=True):
        nodes.append(manager.ite(tests[level], nodes[high], nodes[low]))
    return nodes


def _meanings(layout: Layout) -> dict[int, Bit]:
    return {
        bit: Bit(is_action, owner, position)
        for is_action, fields in ((False, layout.current), (True, layout.system_action))
        for owner, bits in enumerate(fields)
        for position, bit in enumerate(bits)
    }
