"""The box around a set: the few codes that it leaves each variable, and the actions that it leaves each agent."""

from __future__ import annotations

from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node

_FEW_CODES = 2


def box_around(compiler: Compiler, node: Node) -> dict[int, tuple[int, ...]]:
    """The variables that have only one or two codes in a set that is not empty, but for flags that have both."""
    found = {
        v: _codes(compiler, node, bits, _FEW_CODES + 1) for v, bits in enumerate(compiler.layout.current)
    }
    sizes = [variable.size for variable in compiler.problem.variables]
    return {
        v: codes
        for v, codes in found.items()
        if len(codes) <= min(_FEW_CODES, sizes[v] - 1) and codes[-1] < sizes[v]
    }


def actions_in(compiler: Compiler, rules: Node) -> tuple[tuple[int, ...], ...]:
    agents = zip(compiler.layout.system_action, compiler.problem.system, strict=True)
    return tuple(
        tuple(code for code in _codes(compiler, rules, bits, 1 << len(bits)) if code < len(agent.actions))
        for bits, agent in agents
    )


def _codes(compiler: Compiler, node: Node, bits: tuple[int, ...], limit: int) -> tuple[int, ...]:
    manager, codes = compiler.manager, list[int]()
    node = manager.exists(node, frozenset(range(manager.bits)).difference(bits))
    while node != manager.false and len(codes) < limit:
        path = manager.pick(node)
        codes.append(sum(path.get(bit, False) << position for position, bit in enumerate(bits)))
        node &= ~compiler.holds(bits, codes[-1])
    return tuple(sorted(codes))
