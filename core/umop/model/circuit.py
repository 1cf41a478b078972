"""Recognising a circuit: a problem in which each next value is a function of the state and the actions, or free."""

from __future__ import annotations

from typing import NamedTuple

from umop.model.formula import Formula, conjuncts, subterms
from umop.model.problem import Problem


class Circuit(NamedTuple):
    equations: dict[str, dict[int, Formula]]
    """For each variable that is set, and each action of its one writer that does so, the conjunct that sets it."""
    writers: dict[str, int]
    inputs: list[str]
    """The variables that take any value at each step."""
    guards: dict[tuple[int, int], list[Formula]]
    """For each agent and action, the conditions on taking it."""


def as_circuit(problem: Problem) -> Circuit | None:
    """Only a game that may last is looked at. On the way to a goal, forward images matter, which need a relation."""
    if not problem.objective.may_last:
        return None
    circuit, primed = Circuit({}, {}, [], {}), dict[Formula, bool]()
    for number, agent in enumerate(problem.agents):
        left_free = set[frozenset[str]]()
        for action_number, action in enumerate(agent.actions):
            for node in subterms(action.effect, known=primed):
                primed[node] = node.op == "next" or any(primed[arg] for arg in node.args)
            parts = conjuncts(action.effect)
            equations = {_set_by(part, primed): part for part in parts if primed[part]}
            circuit.guards[number, action_number] = [
                action.precondition,
                *(p for p in parts if not primed[p]),
            ]
            if None in equations or len(equations) < sum(primed[part] for part in parts):
                return None
            left_free.add(frozenset(action.constrains).difference(equations))
            for name in action.constrains:
                if circuit.writers.setdefault(name, number) != number:
                    return None
                if name in equations:
                    circuit.equations.setdefault(name, {})[action_number] = equations[name]
        if len(left_free) > 1:
            return None
        circuit.inputs.extend(sorted(left_free.pop()))
    return circuit


def _set_by(conjunct: Formula, primed: dict[Formula, bool]) -> str | None:
    """The variable in `x'`, `~x'`, `x' <=> condition` or `x' = term`."""
    target, *sources = conjunct.args if conjunct.op in ("not", "iff", "eq") else [conjunct]
    return str(target.value) if target.op == "next" and not any(primed[part] for part in sources) else None
