"""The data that the controller and the page carry, and the templates that it goes into."""

import base64
import re
import zlib
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from umop.export.conditions import program
from umop.model.formula import all_of
from umop.plans.diagram import Diagram
from umop.plans.file import head_and_diagram, layers_data
from umop.plans.table import PlanTable
from umop.view import View


def action_names(view: View) -> list[tuple[str, list[str]]]:
    """Each system agent with its actions, named as a query names them."""
    system = view.problem.system
    agents = view.action_data((0,) * len(system))
    return [
        (name, [view.action_name(agent, action) for action in range(len(agent.actions))])
        for name, agent in zip(agents, system, strict=True)
    ]


def pack(view: View, table: PlanTable) -> str:
    """Base64 of zlib of a head and the diagram, laid out as in a plan file.

    Users' names appear nowhere else in a generated file, so none can be taken for code.
    """
    problem = table.memory.whole
    variables, atoms, diagram = table.problem.variables, view.atoms(), table.diagram
    head = {
        "guarantee": table.promise.name,
        "draws": table.promise.draws,
        "complete": table.complete,
        "width": len(variables),
        "variables": [(v.name, v.kind, str(v.size), v.names, str(v.low)) for v in variables]
        if atoms is None
        else None,
        "arrays": list(view.array_lengths.items()),
        "atoms": None if atoms is None else list(atoms.items()),
        "agents": action_names(view),
        "goal": program(problem, problem.objective.end),
        "possible": program(problem, all_of(problem.invariants)),
        "safe": program(problem, problem.objective.safe),
        "memory": [program(problem, update) for update in table.memory.updates.values()],
        "takesTurns": table.memory.turn is not None,
        "fallback": table.fallback,
        "layers": layers_data(table),
        "bits": diagram.bits,
    }
    return encoded(head, diagram)


def encoded(head: Mapping[str, Any], diagram: Diagram) -> str:
    return base64.encodebytes(zlib.compress(head_and_diagram(head, diagram), 4)).decode()


def template(name: str, **parts: str) -> str:
    """A file of templates/, with each `@@part@@` filled in."""
    text = (files("umop.export") / "templates" / name).read_text(encoding="utf-8")
    return re.sub(r"@@(\w+)@@", lambda slot: parts[slot[1]], text)
