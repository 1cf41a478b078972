"""The `html` format: one offline page to look states up in and step through."""

from itertools import product
from math import prod
from pathlib import PurePath
from typing import Any

from umop.export.graph import Graph, Vertex
from umop.export.payload import pack, template
from umop.model.guarantees import PROMISES
from umop.plans.table import PlanTable
from umop.view import View

MAX_STATES = 2_000
MAX_DRAWN = 40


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
