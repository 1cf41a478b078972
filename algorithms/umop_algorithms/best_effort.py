"""One plan that gives each state the strongest guarantee it allows."""

from __future__ import annotations

import umop
from umop_algorithms.strong import add_strong_layers
from umop_algorithms.strong_cyclic import add_cyclic_layers


class BestEffort(umop.Planner):
    name = "best-effort"
    summary = "strong where it can be, else strong cyclic, else optimistic"
    guarantee = "best-effort"

    def plan(self, task: umop.Task) -> umop.PlanBuilder:
        system, plan = task.system, task.new_plan()
        add_strong_layers(system, plan)
        if not plan.finished:
            add_cyclic_layers(system, plan, wanted=system.states)
        if not plan.finished:
            # A gamble can lead anywhere, so this goes on after the initial states are covered.
            frontier = plan.covered
            while plan.add_layer(system.weak_preimage(frontier), towards=frontier, guarantee="optimistic"):
                frontier = plan.frontier
        return plan
