"""The `html` format: one offline page to look states up in and step through. `render_run` gives the same for a run."""

from collections.abc import Mapping, Sequence
from itertools import product
from math import prod
from pathlib import PurePath
from typing import Any

from umop.base.errors import InputError
from umop.export.graph import Graph, Vertex
from umop.export.page_model import model_data
from umop.export.payload import encoded, pack, template
from umop.model.guarantees import PROMISES
from umop.model.memory import Memory
from umop.model.problem import Problem
from umop.planning.registry import registry
from umop.plans.diagram import Diagram
from umop.plans.table import PlanTable
from umop.view import View

MAX_STATES = 2_000
MAX_DRAWN = 40
_SHARED_SCRIPTS = (
    *("unpack", "chance", "budget", "formulas", "bounds", "solver", "model", "run"),
    *("dom", "states", "status", "timeline", "drawing", "page"),
)


def render(view: View, table: PlanTable) -> str:
    problem = table.memory.whole
    graph = Graph(view, table, MAX_STATES)
    # In a small world every state can be stepped from. Not with atoms: most sets of them are no state.
    if view.atoms() is None and prod(variable.size for variable in problem.variables) <= MAX_STATES:
        graph.explore(product(*(range(variable.size) for variable in problem.variables)))
    data = pack(
        view,
        table,
        title=PurePath(problem.sources[-1].name).name if problem.sources else "Plan",
        promises={name: problem.objective.words(promise) for name, promise in PROMISES.items()},
        states=[_vertex_data(view, vertex) for vertex in graph.vertices],
        initial=graph.initial,
        reachable=graph.reachable,
        maxDrawn=MAX_DRAWN,
        cuts=graph.cuts,
    )
    script = "\n".join(template(name) for name in ("lookup.js", "drawing.js", "page.js"))
    return template("page.html", data=data, script=script)


def render_run(
    problem: Problem, steps: Sequence[Mapping[str, Any]], ending: str, findings: Sequence[str] = ()
) -> str:
    """The page of one losing run, whose steps it numbers from 0.

    A step has the `state`, as each variable's value by name, and but for the last the `action` and
    `environment`, as each agent's action by name. `ending` says how the run is lost, below the `findings`.
    """
    if not steps:
        raise InputError("a run has at least one state")
    view, variables = registry().view(problem), View(problem)

    def step_data(step: Mapping[str, Any]) -> dict[str, Any]:
        reader = variables if isinstance(step["state"], Mapping) else view
        sides = {side: list(step.get(side, {}).items()) for side in ("action", "environment")}
        return {"codes": list(map(str, reader.read_state(step["state"]))), **sides}

    head = {
        "title": _title(problem),
        "model": model_data(view, Memory(problem), with_actions=False),
        "steps": list(map(step_data, steps)),
        "ending": ending,
        "findings": list(findings),
    }
    return _page(head, Diagram((), (), (), ()), ["replay"])


def _title(problem: Problem) -> str:
    return PurePath(problem.sources[-1].name).name if problem.sources else "Plan"


def _page(head: Mapping[str, Any], diagram: Diagram, scripts: Sequence[str]) -> str:
    script = "\n".join(template(f"page/{name}.js") for name in (*_SHARED_SCRIPTS, *scripts))
    return template(
        "page/page.html", style=template("page/page.css"), data=encoded(head, diagram), script=script
    )


def _vertex_data(view: View, vertex: Vertex) -> dict[str, Any]:
    return {
        "key": _key(vertex.state),
        "text": view.show_state_briefly(vertex.state),
        "kind": vertex.kind,
        "cut": vertex.cut,
        "moves": {
            _key(joint): [
                (target, view.show_action(environment, environment=True) if environment else "")
                for target, environment in outcomes.items()
            ]
            for joint, outcomes in vertex.moves.items()
        },
    }


def _key(codes: tuple[int, ...]) -> str:
    """What JavaScript's `join()` makes of the same codes."""
    return ",".join(map(str, codes))
