"""A Problem as JSON data. docs/plan-file.md describes it."""

from __future__ import annotations

from typing import Any

from umop.base.source import Source
from umop.model.agents import Action, Agent
from umop.model.formula import ARITY, Formula, subterms
from umop.model.problem import Problem, formulas_of
from umop.model.variables import Variable


def problem_data(problem: Problem) -> dict[str, Any]:
    number = {node: position for position, node in enumerate(subterms(*formulas_of(problem)))}

    def agent_data(agent: Agent) -> list[Any]:
        return [
            agent.name,
            [[a.name, a.constrains, number[a.precondition], number[a.effect]] for a in agent.actions],
        ]

    return {
        "variables": [_variable_data(variable) for variable in problem.variables],
        "formulas": [[node.op, _value_data(node), *[number[arg] for arg in node.args]] for node in number],
        "system": [agent_data(agent) for agent in problem.system],
        "environment": [agent_data(agent) for agent in problem.environment],
        "initially": number[problem.initially],
        "goal": number[problem.goal],
        "invariants": [number[invariant] for invariant in problem.invariants],
        "language": problem.language,
        "sources": [[_base_name(source.name), source.text] for source in problem.sources],
    }


def problem_from(data: dict[str, Any]) -> Problem:
    nodes: list[Formula] = []
    for op, value, *args in data["formulas"]:
        if ARITY[op] not in (None, len(args)):
            raise ValueError(f"{op} has {len(args)} arguments")
        nodes.append(Formula(op, tuple([nodes[arg] for arg in args]), _value_from(op, value)))

    def agent(name: str, actions: list[Any]) -> Agent:
        return Agent(
            name, tuple(Action(n, tuple(con), nodes[pre], nodes[eff]) for n, con, pre, eff in actions)
        )

    return Problem(
        variables=tuple(map(_variable_from, data["variables"])),
        system=tuple(agent(*entry) for entry in data["system"]),
        environment=tuple(agent(*entry) for entry in data["environment"]),
        initially=nodes[data["initially"]],
        goal=nodes[data["goal"]],
        invariants=tuple(nodes[number] for number in data.get("invariants", ())),
        language=data["language"],
        sources=tuple(Source(*source) for source in data["sources"]),
    )


def _base_name(path: str) -> str:
    """A plan file travels, and should not tell where its author keeps things."""
    return path.replace("\\", "/").rpartition("/")[2]


def _variable_data(variable: Variable) -> list[Any]:
    return [variable.name, variable.kind, variable.names if variable.kind == "enum" else variable.size]


def _variable_from(data: list[Any]) -> Variable:
    name, kind, values = data
    if kind == "bool":
        return Variable.boolean(name)
    return Variable.enum(name, values) if kind == "enum" else Variable.nat(name, values)


def _value_data(node: Formula) -> Any:
    if node.op == "exists":
        return [_variable_data(variable) for variable in node.value]
    return _variable_data(node.value) if node.op == "local" else node.value


def _value_from(op: str, value: Any) -> Any:
    if op == "exists":
        return tuple(map(_variable_from, value))
    return _variable_from(value) if op == "local" else tuple(value) if op == "does" else value
