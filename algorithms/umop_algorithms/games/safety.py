"""Safety games: the greatest Z with Z = always and cpre(Z).

Ramadge and Wonham, 1987, "Supervisory Control of a Class of Discrete Event Processes".
cpre is the strong preimage. It asks for an action that applies, so a stop loses.
"""

from __future__ import annotations

import umop


class Safety(umop.Planner):
    name = "safety"
    summary = "keeps `always` for ever, and never stops"
    guarantee = "strong"
    takes = ("always",)

    def plan(self, task: umop.Task) -> umop.LastingPlan:
        winning = without_losses(task, task.system.states)
        return task.lasting_plan(winning, [umop.Ranking(winning)])


def without_losses(task: umop.Task, states: umop.SymbolicSet) -> umop.SymbolicSet:
    """Those among which a run can be kept for ever. It stops early, with nothing, once no wanted state is left."""
    system = task.system
    while states & (system.states if task.cover == "all" else system.initial):
        if (kept := states & system.strong_preimage(states)) == states:
            return states
        states = kept
    return system.empty
