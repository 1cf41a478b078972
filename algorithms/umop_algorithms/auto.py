"""The default: guided and symbolic search, raced."""

from __future__ import annotations

import umop
from umop_algorithms.guided import guided_plan
from umop_algorithms.guided.unsuitable import Unsuitable
from umop_algorithms.strong_cyclic import hand_over
from umop_algorithms.teams import is_team

_EXTRA_CASES = 1_000
"""A problem whose actions split into more than a few cases each is compact, and so suits BDDs."""
_CASES_AN_ACTION = 2
_SECONDS_AN_ACTION = 1e-4
_LARGE_TEAM = 6


class Auto(umop.Planner):
    name = "auto"
    summary = "a strong cyclic plan by the quickest means"
    guarantee = "strong-cyclic"
    head_start = umop.Option(
        0.5, "seconds that guided search has alone, and more for a team or a large problem", minimum=0
    )

    def plan(self, task: umop.Task) -> umop.Draft:
        actions = sum(len(agent.actions) for agent in task.stated_problem.agents)

        def guided(task: umop.Task) -> umop.Draft | None:
            try:
                plan = guided_plan(task, _EXTRA_CASES + _CASES_AN_ACTION * actions)
            except Unsuitable:
                return None
            plan.algorithm = "guided"
            return plan

        head_start = self.head_start * (
            min(len(task.stated_problem.system), _LARGE_TEAM) if is_team(task) else 1
        )
        return task.race(guided, [hand_over], head_start + _SECONDS_AN_ACTION * actions)
