"""A Problem as JSON data. docs/plan-file.md describes it."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from umop.base.errors import Notice
from umop.base.source import Source
from umop.model.agents import Action, Agent
from umop.model.costs import Cost
from umop.model.families import Family
from umop.model.formula import ARITY, Formula, subterms
from umop.model.problem import Problem, formulas_of
from umop.model.variables import Variable

_LISTS = ("always", "repeatedly", "assumptions", "invariants")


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
        "goal": None if problem.goal is None else number[problem.goal],
        **{name: [number[formula] for formula in getattr(problem, name)] for name in _LISTS},
        "costs": [[*key, cost_data(cost)] for key, cost in problem.costs.items()],
        "cost_obstacle": problem.cost_obstacle and problem.cost_obstacle.message,
        "has_chances": problem.has_chances,
        "families": problem.families,
        "constants": dict(problem.constants),
        "overridden": problem.overridden,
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

    lists: dict[str, Any] = {name: [nodes[number] for number in data.get(name, ())] for name in _LISTS}
    return Problem(
        variables=tuple(map(_variable_from, data["variables"])),
        system=tuple(agent(*entry) for entry in data["system"]),
        environment=tuple(agent(*entry) for entry in data["environment"]),
        initially=nodes[data["initially"]],
        goal=None if data["goal"] is None else nodes[data["goal"]],
        **lists,
        costs={(agent, action): cost_from(cost) for agent, action, cost in data.get("costs", ())},
        cost_obstacle=Notice(data["cost_obstacle"]) if data.get("cost_obstacle") else None,
        has_chances=data.get("has_chances", False),
        families=tuple(
            Family(name, kind, tuple(members), tuple(map(tuple, indices)))
            for name, kind, members, indices in data.get("families", ())
        ),
        constants=data.get("constants", {}),
        overridden=data.get("overridden", ()),
        language=data["language"],
        sources=tuple(Source(*source) for source in data["sources"]),
    )


def cost_data(cost: Cost) -> int | str:
    return int(cost) if cost.denominator == 1 else str(cost)


def cost_from(data: int | str) -> Cost:
    if isinstance(data, int):
        return data
    above, below = map(int, data.split("/"))
    return Fraction(above, below)


def _base_name(path: str) -> str:
    """A plan file travels, and should not tell where its author keeps things."""
    return path.replace("\\", "/").rpartition("/")[2]


def _variable_data(variable: Variable) -> list[Any]:
    if variable.kind == "int":
        return [variable.name, variable.kind, [variable.low, variable.value(variable.size - 1)]]
    return [variable.name, variable.kind, variable.names if variable.kind == "enum" else variable.size]


def _variable_from(data: list[Any]) -> Variable:
    name, kind, values = data
    if kind == "bool":
        return Variable.boolean(name)
    if kind == "int":
        return Variable.integer(name, values[0], values[1])
    return Variable.enum(name, values) if kind == "enum" else Variable.nat(name, values)


def _value_data(node: Formula) -> Any:
    if node.op == "exists":
        return [_variable_data(variable) for variable in node.value]
    return _variable_data(node.value) if node.op == "local" else node.value


def _value_from(op: str, value: Any) -> Any:
    if op == "exists":
        return tuple(map(_variable_from, value))
    return _variable_from(value) if op == "local" else tuple(value) if op == "does" else value
