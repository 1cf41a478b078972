"""The one question that a certificate's checker asks about steps, and two ways to answer it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, reduce
from operator import or_
from typing import Protocol

from umop.symbolic.actions import action_relation
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem


class Exits(Protocol):
    def __call__(
        self, among: SymbolicSet, towards: SymbolicSet, avoided: Sequence[SymbolicSet]
    ) -> SymbolicSet:
        """Those states with an action that may lead into `towards`, and cannot lead into any of `avoided`."""


def by_preimage(system: TransitionSystem) -> Exits:
    def exits(among: SymbolicSet, towards: SymbolicSet, avoided: Sequence[SymbolicSet]) -> SymbolicSet:
        within = system.states - reduce(or_, avoided, system.empty)
        return among and among & system.weak_preimage(towards & within, within)

    return exits


def action_by_action(compiler: Compiler) -> Exits:
    """For a lone agent with ground actions, whose whole relation may be vast though each set is a few conditions."""
    manager, problem, layout = compiler.manager, compiler.problem, compiler.layout

    @cache
    def priming(constrains: frozenset[str]) -> tuple[Callable[[Node], Node], frozenset[int]]:
        primed = {bit: bit + 1 for name in constrains for bit in layout.current[problem.index[name]]}
        return manager.renamer(primed), frozenset(primed.values())

    actions = [(action_relation(compiler, a), frozenset(a.constrains)) for a in problem.system[0].actions]

    def exits(among: SymbolicSet, towards: SymbolicSet, avoided: Sequence[SymbolicSet]) -> SymbolicSet:
        found = manager.false
        for relation, constrains in actions:
            if (steps := relation & among.node) != manager.false:
                prime, next_bits = priming(constrains)
                suspects = manager.and_exists(steps, prime(towards.node), next_bits)
                for states in avoided:
                    if suspects != manager.false:
                        suspects &= ~manager.and_exists(relation & suspects, prime(states.node), next_bits)
                found |= suspects
        return SymbolicSet(manager, found)

    return exits
