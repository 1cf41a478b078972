"""The `json` format: the rules, spelt out."""

import json

from umop.base.errors import UnsupportedError
from umop.export.payload import action_names
from umop.plans.rules import list_rules
from umop.plans.table import PlanTable
from umop.view import View

MAX_RULES = 100_000


def render(view: View, table: PlanTable) -> str:
    try:
        rules = list_rules(table, MAX_RULES)
    except UnsupportedError as error:
        raise UnsupportedError(error.message, hint="the c, python and html formats hold any plan") from None
    agents = action_names(view)
    head = {
        "version": 1,
        "algorithm": table.algorithm,
        "guarantee": table.promise.name,
        "complete": table.complete,
        "reading": _reading(table),
    }
    listed = (
        {
            "layer": rule.layer,
            "distance": rule.distance,
            "guarantee": None if rule.distance is None else table.layers[rule.layer].promise.name,
            "condition": view.condition_data(rule.condition),
            "actions": {
                agent: [names[action] for action in allowed]
                for (agent, names), allowed in zip(agents, rule.choices, strict=True)
            },
            "text": f"{view.show_condition(rule.condition)} -> {view.show_choices(rule.choices)}"
            + " (only keeps `always`)" * (rule.distance is None),
        }
        for rule in rules
    )
    # One rule a line, so that the file suits grep and diff.
    fields = "".join(f"  {json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items())
    lines = ",".join(f"\n    {json.dumps(rule)}" for rule in listed)
    return f'{{\n{fields}  "rules": [{lines}\n  ]\n}}\n'


def _reading(table: PlanTable) -> str:
    return (
        "A goal state has no action"
        + ", nor has one that breaks `always`" * bool(table.problem.always)
        + ". Elsewhere, the matching rules of the lowest layer apply."
        + " Those with no guarantee do not lead to the goal, and only keep `always`." * bool(table.fallback)
    )
