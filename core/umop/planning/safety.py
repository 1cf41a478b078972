"""Compiling `always` away, for an algorithm that reads the problem itself and not the transition system."""

from __future__ import annotations

from dataclasses import replace

from umop.model import formula as f
from umop.model.formula import Formula
from umop.model.problem import Problem
from umop.plans.diagram import Bit
from umop.plans.draft import Coverage, Draft, Frozen
from umop.plans.table import Layer
from umop.plans.transfer import restore, to_diagram
from umop.symbolic.compiler import Compiler
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem


def with_dead_ends(problem: Problem) -> Problem:
    """Nothing applies where `always` is broken. A plan that never risks a dead end then keeps it."""
    return _restricted(problem, problem.objective.safe, f.TRUE)


def with_safe_moves(problem: Problem, compiler: Compiler, system: TransitionSystem) -> Problem:
    """Only the moves apply after which `always` can be kept. Any plan then keeps it."""
    diagram, (root,) = to_diagram(compiler, [system.safe_rules])
    tests = [_test(problem, bit) for bit in diagram.bits]
    nodes = [f.FALSE, f.TRUE]
    for level, low, high in zip(diagram.level[2:], diagram.low[2:], diagram.high[2:], strict=True):
        nodes.append(f.ite(tests[level], nodes[high], nodes[low]))
    return _restricted(problem, f.TRUE, nodes[root])


def _restricted(problem: Problem, precondition: Formula, effect: Formula) -> Problem:
    """Every step involves the first agent, so it alone is restricted."""
    first, *others = problem.system
    actions = [
        a._replace(precondition=a.precondition & precondition, effect=a.effect & effect)
        for a in first.actions
    ]
    system = (first._replace(actions=tuple(actions)), *others)
    return replace(problem, system=system, goal=problem.objective.end, always=())


def _test(problem: Problem, bit: Bit) -> Formula:
    if bit.is_action:
        agent = problem.system[bit.owner]
        return f.any_of(
            f.does(agent.name, a.name) for n, a in enumerate(agent.actions) if n >> bit.position & 1
        )
    variable = problem.variables[bit.owner]
    if variable.kind == "enum":
        return f.any_of(
            f.eq(variable, name) for n, name in enumerate(variable.names) if n >> bit.position & 1
        )
    if variable.kind == "bool":
        return f.var(variable)
    return f.eq((variable - variable.low) // (1 << bit.position) % 2, 1)


class WithFallback(Draft):
    """A list of rules that may stray, with safe actions for wherever it has no rule."""

    def __init__(self, draft: Draft, compiler: Compiler, system: TransitionSystem) -> None:
        self._draft = draft
        self._compiler = compiler
        self._system = system
        self.cost, self.steps = draft.cost, draft.steps
        self.algorithm, self.gave_up, self.sequence = draft.algorithm, draft.gave_up, draft.sequence

    def coverage(self) -> Coverage:
        return self._draft.coverage()

    def freeze(self) -> Frozen:
        system, frozen = self._system, self._draft.freeze()
        nodes = [
            SymbolicSet(self._compiler.manager, node) for node in restore(self._compiler, frozen.diagram)
        ]
        sets = [nodes[frozen.claimed], system.safe_rules - system.goal]
        for layer in frozen.layers:
            rules = nodes[layer.rules] & system.safe_rules
            sets += [system.states_of(rules), rules]
        diagram, (claimed, fallback, *roots) = to_diagram(self._compiler, sets)
        moved = zip(roots[::2], roots[1::2], frozen.layers, strict=True)
        return Frozen(
            diagram, tuple(Layer(states, rules, *old[2:]) for states, rules, old in moved), claimed, fallback
        )
