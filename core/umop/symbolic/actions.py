"""What one action allows, apart from all the others."""

from __future__ import annotations

from umop.model.agents import Action
from umop.model.formula import conjuncts
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node


def action_relation(compiler: Compiler, action: Action) -> Node:
    """Its precondition and effect, with next values that exist."""
    relation = compiler.compile(action.effect)
    for name in action.constrains:
        relation &= compiler.next_in_range(compiler.problem.index[name])
    return relation & compiler.compile(action.precondition)


def is_functional(compiler: Compiler, action: Action, relation: Node | None = None) -> bool:
    """Whether the action leaves at most one next value for each of its variables."""
    undecided = set(action.constrains) - _set_to_constants(action)
    if not undecided:
        return True
    manager, index, next_bits = compiler.manager, compiler.problem.index, compiler.layout.next
    relation = action_relation(compiler, action) if relation is None else relation
    outputs = frozenset(bit for name in action.constrains for bit in next_bits[index[name]])
    for name in undecided:
        for bit in map(manager.bit, next_bits[index[name]]):
            may_be_set, may_be_clear = (manager.and_exists(relation, b, outputs) for b in (bit, ~bit))
            if may_be_set & may_be_clear != manager.false:
                return False
    return True


def _set_to_constants(action: Action) -> set[str]:
    """The common case, seen without any BDD work."""
    found = set()
    for part in conjuncts(action.effect):
        if part.op == "not" or (part.op == "eq" and part.args[1].op in ("const", "symbol")):
            part = part.args[0]
        if part.op == "next":
            found.add(part.value)
    return found
