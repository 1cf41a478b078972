"""Telling whether the range of a number is why an effect has no solution."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from typing import Any

from umop.explicit.solver import evaluate
from umop.lint.frugal import FrugalCompiler
from umop.lint.survey import takes_in
from umop.model.agents import Action, Agent
from umop.model.formula import FALSE, TRUE, Formula, exists, local, subterms
from umop.model.problem import Problem
from umop.model.variables import Variable
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node

_MAX_MAGNITUDE = 2**128
_CONNECTIVES = ("not", "and", "or", "implies", "ite")


def false_for_any_numbers(compiler: Compiler, effect: Formula) -> Node:
    """Where the effect is false whatever the comparisons of next values come to."""
    manager = compiler.manager
    surely: dict[Formula, tuple[Node, Node]] = {}  # true and false, for the nodes that name a next value

    def verdict(node: Formula) -> tuple[Node, Node]:
        return surely[node] if node in surely else (holds := compiler.compile(node), ~holds)

    terms = _chosen_terms(effect)
    for node in subterms(effect):
        if node.op in _CONNECTIVES and node not in terms and not surely.keys().isdisjoint(node.args):
            true, false = zip(*map(verdict, node.args), strict=True)
            match node.op:
                case "not":
                    surely[node] = false[0], true[0]
                case "and":
                    surely[node] = manager.all_of(true), manager.any_of(false)
                case "or":
                    surely[node] = manager.any_of(true), manager.all_of(false)
                case "implies":
                    surely[node] = false[0] | true[1], true[0] & false[1]
                case _:
                    surely[node] = (
                        (true[0] & true[1]) | (false[0] & true[2]),
                        (true[0] & false[1]) | (false[0] & false[2]),
                    )
        elif node.op in ("next", "local") or not surely.keys().isdisjoint(node.args):
            surely[node] = manager.false, manager.false
    return verdict(effect)[1]


def _chosen_terms(effect: Formula) -> set[Formula]:
    """Each if-then-else that gives a number or a named value, and not a truth value."""
    terms: set[Formula] = set()
    for node in reversed(list(subterms(effect))):
        if node.op not in (*_CONNECTIVES, "iff", "exists"):
            terms.update(node.args)
        elif node in terms:
            terms.update(node.args[1:])
    return terms


def ranges_to_blame(compiler: Compiler, action: Action, bits: Mapping[int, bool]) -> list[Variable]:
    """The numbers that must all leave their ranges for the effect to have a solution in this case."""
    problem = compiler.problem
    owned = [problem.variables[problem.index[name]] for name in action.constrains]
    blamed = [variable for variable in owned if variable.is_number]
    effect = evaluate(action.effect, lambda leaf: _value_in(compiler, leaf, bits))
    if not blamed or not isinstance(effect, Formula):
        return []
    margin = _largest_magnitude(effect, problem) ** 2  # room to undo a division too
    if not _is_solvable(effect, owned, blamed, margin):
        return []
    for variable in list(blamed):
        others = [other for other in blamed if other is not variable]
        if others and _is_solvable(effect, owned, others, margin):
            blamed = others
    return blamed


def _value_in(compiler: Compiler, leaf: Formula, bits: Mapping[int, bool]) -> Any:
    problem = compiler.problem
    if leaf.op == "var":
        position = problem.index[leaf.value]
        return problem.variables[position].value(compiler.layout.state_of(bits)[position])
    if leaf.op == "does":
        agent = [agent.name for agent in problem.agents].index(leaf.value[0])
        return problem.agents[agent].actions[takes_in(compiler, agent, bits)].name == leaf.value[1]
    return leaf


def _largest_magnitude(effect: Formula, problem: Problem) -> int:
    sizes: dict[Formula, int] = {}
    for node in subterms(effect):
        parts = [sizes[arg] for arg in node.args]
        if node.op == "next":
            variable = problem.variables[problem.index[node.value]]
            size = abs(variable.low) + variable.size
        elif node.op == "const":
            size = abs(node.value) + 1
        else:
            size = prod(parts) if node.op == "mul" else sum(parts)
        sizes[node] = min(size, _MAX_MAGNITUDE)
    return max(sizes.values())


def _is_solvable(effect: Formula, owned: list[Variable], widened: list[Variable], margin: int) -> bool:
    """With `margin` more values at each end of the widened ranges. False too if that is hard to tell."""
    unknowns = {v.name: Variable.nat(v.name, v.size + 2 * margin) if v in widened else v for v in owned}
    terms = {v.name: local(unknowns[v.name]) + (v.low - margin) if v in widened else local(v) for v in owned}
    body = evaluate(effect, lambda leaf: terms[leaf.value] if leaf.op == "next" else leaf)
    question = exists(unknowns.values(), body) if isinstance(body, Formula) else TRUE if body else FALSE
    compiler = FrugalCompiler(
        Problem(variables=(), system=(Agent("", (Action(""),)),), initially=TRUE, goal=question)
    )
    with compiler.attempt():
        return bool(compiler.compile(question) == compiler.manager.true)
    return False
