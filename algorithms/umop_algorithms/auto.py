"""The default: guided and symbolic search, raced."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import umop
from umop_algorithms.games import play
from umop_algorithms.guided import guided_plan
from umop_algorithms.guided.unsuitable import Unsuitable
from umop_algorithms.strong_cyclic import hand_over
from umop_algorithms.teams import is_team

_EXTRA_CASES = 1_000
"""A problem whose actions split into more than a few cases each is compact, and so suits BDDs."""
_CASES_AN_ACTION = 2
_SECONDS_AN_ACTION = 1e-4
_LARGE_TEAM = 6
_MANY_BITS = 60
"""With more bits in a state, symbolic search seldom wins where guided search is still at work."""


class Auto(umop.Planner):
    name = "auto"
    summary = "a strong cyclic plan by the quickest means"
    guarantee = "strong-cyclic"
    head_start = umop.Option(
        0.5, "seconds that guided search has alone, and more for a team or a large problem", minimum=0
    )
    takes = ("goal", "always", "repeatedly", "assume")

    def guarantee_for(self, kind: umop.GoalKind) -> umop.Guarantee:
        """Assumptions are the user's own word on what is fair."""
        return "strong" if kind == "assume" else self.guarantee

    def plan(self, task: umop.Task) -> umop.Draft:
        if task.goal_kind != "goal":
            plan = play(task, surely=False)
            plan.algorithm = self.guarantee_for(
                task.goal_kind
            )  # the algorithm of that name plays the same game
            return plan
        problem = task.stated_problem
        actions = sum(len(agent.actions) for agent in problem.agents)
        guided = partial(_guided, max_cases=_EXTRA_CASES + _CASES_AN_ACTION * actions)
        team = min(len(problem.system), _LARGE_TEAM) if is_team(task) else 1
        head_start = self.head_start * team + _SECONDS_AN_ACTION * actions
        is_large_for_bdds = (
            sum((variable.size - 1).bit_length() for variable in problem.variables) > _MANY_BITS
        )
        rivals: list[Callable[[umop.Task], umop.Draft | None]] = [hand_over]
        if task.cores > (1 if is_large_for_bdds else 2):
            rivals.append(partial(guided, backwards=True))
        return task.race(guided, rivals, head_start, long_shots=[hand_over] if is_large_for_bdds else [])


def _guided(task: umop.Task, max_cases: int, backwards: bool = False) -> umop.Draft | None:
    try:
        plan = guided_plan(task, max_cases, backwards)
    except Unsuitable:
        return None
    plan.algorithm = "guided"
    return plan
