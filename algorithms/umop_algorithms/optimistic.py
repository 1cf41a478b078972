"""Optimistic planning: the paper's Figure 12."""

from __future__ import annotations

import umop


class Optimistic(umop.Planner):
    name = "optimistic"
    summary = "may reach the goal, in the fewest steps in the best case"
    guarantee = "optimistic"
    shortest = True

    def plan(self, task: umop.Task) -> umop.PlanBuilder:
        plan = task.new_plan()
        add_weak_layers(task.system, plan)
        return plan


def add_weak_layers(system: umop.TransitionSystem, plan: umop.PlanBuilder) -> None:
    while not plan.finished:
        frontier = plan.frontier
        if not plan.add_layer(system.weak_preimage(frontier), towards=frontier):
            break
