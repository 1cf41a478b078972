"""The `html` format: one offline page that carries the model and the plan, and works each step out itself.

`render_run` gives the same kind of page for a run without a plan. The scripts are in templates/page.
"""

from collections.abc import Mapping, Sequence
from itertools import islice
from pathlib import PurePath
from typing import Any

from umop.base.errors import InputError
from umop.export.page_model import model_data
from umop.export.payload import encoded, template
from umop.model.guarantees import PROMISES
from umop.model.memory import Memory
from umop.model.problem import Problem
from umop.planning.registry import registry
from umop.plans.diagram import Diagram
from umop.plans.file import layers_data
from umop.plans.table import PlanTable
from umop.view import View

MAX_INITIAL = 50
"""The initial states that the page lists."""
_SHARED_SCRIPTS = (
    *("unpack", "chance", "budget", "formulas", "bounds", "solver", "model", "run"),
    *("dom", "states", "status", "timeline", "drawing", "page"),
)
_PLAN_SCRIPTS = ("lookup", "outcomes", "turn", "choice", "neighbourhood", "picker", "controls", "player")


def render(view: View, table: PlanTable) -> str:
    problem = table.problem
    starts = list(islice(view.stepper().initial_states(), MAX_INITIAL + 1))
    head = {
        "title": _title(problem),
        "model": model_data(view, table.memory, with_actions=True),
        "initial": [list(map(str, state[: len(problem.variables)])) for state in starts[:MAX_INITIAL]],
        "hasMoreInitial": len(starts) > MAX_INITIAL,
        "plan": {
            "guarantee": table.promise.name,
            "promises": {name: problem.objective.words(promise) for name, promise in PROMISES.items()},
            "draws": table.promise.draws,
            "complete": table.complete,
            "ends": not problem.objective.may_last,
            "agents": len(problem.system),
            "takesTurns": table.memory.turn is not None,
            "fallback": table.fallback,
            "layers": layers_data(table),
            "bits": table.diagram.bits,
        },
    }
    return _page(head, table.diagram, _PLAN_SCRIPTS)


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
