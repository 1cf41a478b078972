"""Optimistic planning: the paper's Figure 12."""

from __future__ import annotations

import umop
from umop_algorithms.cheapest import cheapest_plan


class Optimistic(umop.Planner):
    name = "optimistic"
    summary = "may reach the goal, in the fewest steps or at the least cost in the best case"
    guarantee = "optimistic"
    shortest = minimizes_cost = True

    def plan(self, task: umop.Task) -> umop.PlanBuilder:
        if task.prices:
            return cheapest_plan(task, task.prices, surely=False)
        plan = task.new_plan()
        add_weak_layers(task.system, plan)
        return plan


def add_weak_layers(system: umop.TransitionSystem, plan: umop.PlanBuilder) -> None:
    while not plan.finished:
        frontier = plan.frontier
        if not plan.add_layer(system.weak_preimage(frontier), towards=frontier):
            break
