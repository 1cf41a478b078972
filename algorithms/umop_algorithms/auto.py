"""The default: guided and symbolic search, raced."""

from __future__ import annotations

import umop
from umop_algorithms.guided.unsuitable import Unsuitable
from umop_algorithms.strong_cyclic import hand_over

_EXTRA_CASES = 1_000
"""A problem whose actions split into more than a few cases each is compact, and so suits BDDs."""
_CASES_AN_ACTION = 2
_SECONDS_AN_ACTION = 1e-4


class Auto(umop.Planner):
    name = "auto"
    summary = "a strong cyclic plan by the quickest means"
    guarantee = "strong-cyclic"
    head_start = umop.Option(
        0.5, "seconds that guided search has alone, plus some for a large problem", minimum=0
    )

    def plan(self, task: umop.Task) -> umop.Draft:
        actions = sum(len(agent.actions) for agent in task.stated_problem.agents)

        def guided(task: umop.Task) -> umop.Draft | None:
            from umop_algorithms.guided.policy import find_policy

            try:
                plan = find_policy(task, _EXTRA_CASES + _CASES_AN_ACTION * actions)
            except Unsuitable:
                return None
            plan.algorithm = "guided"
            return plan

        return task.race(guided, [hand_over], self.head_start + _SECONDS_AN_ACTION * actions)
