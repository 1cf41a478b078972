"""Strong planning (Cimatti, Roveri and Traverso, 1998)."""

from __future__ import annotations

import umop
from umop_algorithms.cheapest import cheapest_plan
from umop_algorithms.games import play


class Strong(umop.Planner):
    name = "strong"
    summary = "reaches the goal in a bounded number of steps, the fewest or cheapest in the worst case"
    guarantee = "strong"
    shortest = minimizes_cost = True
    takes = ("goal", "always", "repeatedly", "assume")

    def plan(self, task: umop.Task) -> umop.Draft:
        if task.goal_kind != "goal":
            return play(task, surely=True)
        if task.prices:
            return cheapest_plan(task, task.prices, surely=True)
        plan = task.new_plan()
        add_strong_layers(task.system, plan)
        return plan


def add_strong_layers(system: umop.TransitionSystem, plan: umop.PlanBuilder) -> None:
    while not plan.finished:
        covered = plan.covered
        if not plan.add_layer(
            system.strong_preimage(covered), towards=covered, within=covered, guarantee="strong"
        ):
            break
