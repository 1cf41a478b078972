"""Checking the invariants that planning took on trust: they hold at first, and no run breaks them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from umop.model.formula import subterms
from umop.symbolic.actions import action_relation
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem
from umop.verification.verdict import Trace, Violation

_SLACK_NODES = 30


def broken_invariant(compiler: Compiler) -> Violation | None:
    """Induction mostly settles it. Where that fails, the reachable states are searched.

    The invariants stay apart throughout, as their conjunction can have a vast BDD.
    """
    problem, manager = compiler.problem, compiler.manager
    invariants = [compiler.compile(invariant) for invariant in problem.invariants]
    initial = compiler.compile(problem.initially) & compiler.states()
    hold_at_first = all(initial & ~invariant == manager.false for invariant in invariants)
    if hold_at_first and len(problem.agents) == 1 and _each_action_keeps(compiler, invariants):
        return None
    system = TransitionSystem(compiler, "auto")
    breaking = [system.states - SymbolicSet(manager, invariant) for invariant in invariants]
    if hold_at_first and all(_never(compiler, system.weak_preimage(b).node, invariants) for b in breaking):
        return None
    rings, reached = [system.initial], system.initial
    while rings[-1]:
        for number, states in enumerate(breaking):
            if found := rings[-1] & states:
                place = problem.invariants[number].place
                which = f"the invariant at {place}" if place else f"invariant {number + 1}"
                return Violation(
                    f"this state breaks {which}, which planning relied on", _way(system, rings, found)
                )
        rings.append(system.image(rings[-1]) - reached)
        reached |= rings[-1]
    return None


def _each_action_keeps(compiler: Compiler, invariants: list[Node]) -> bool:
    """For a lone agent, whose whole relation may be far too large to build."""
    problem, manager, layout = compiler.problem, compiler.manager, compiler.layout
    about: dict[str, set[int]] = defaultdict(set)
    for number, invariant in enumerate(problem.invariants):
        for node in subterms(invariant):
            if node.op == "var":
                about[node.value].add(number)

    @cache
    def breaking(number: int, changed: frozenset[str]) -> Node:
        bits = [bit for name in changed for bit in layout.current[problem.index[name]]]
        return invariants[number] & ~manager.renamer({bit: bit + 1 for bit in bits})(invariants[number])

    states = compiler.states()
    for action in problem.system[0].actions:
        if touched := set[int]().union(*[about[name] for name in action.constrains]):
            relation = action_relation(compiler, action)
            for number in touched:
                changed = frozenset([name for name in action.constrains if number in about[name]])
                assumed = [*(invariants[other] for other in touched), states]
                if not _never(compiler, relation & breaking(number, changed), assumed):
                    return False
    return True


def _never(compiler: Compiler, suspects: Node, assumed: Sequence[Node]) -> bool:
    """Whether none of the suspects keeps the assumed invariants.

    Mostly one or two rule them out, and all together can be vast. So any that makes the BDD grow has to wait.
    """
    manager = compiler.manager
    for is_thrifty in (True, True, False):
        for invariant in assumed:
            if suspects == manager.false:
                return True
            fewer = suspects & invariant
            if not is_thrifty or manager.size(fewer) <= manager.size(suspects) + _SLACK_NODES:
                suspects = fewer
    return bool(suspects == manager.false)


def _way(system: TransitionSystem, rings: list[SymbolicSet], ends: SymbolicSet) -> Trace:
    trace: Trace = [(system.pick(ends), None)]
    for ring in reversed(rings[:-1]):
        trace.append(system.pick_rule(system.rules(system.singleton(trace[-1][0])) & ring))
    return trace[::-1]
