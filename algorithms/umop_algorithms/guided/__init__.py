"""Strong cyclic planning by heuristic search (after Muise, McIlraith and Beck, 2012).

operators     the problem as operators over bit sets
relaxation    the FF heuristic, and why a state is hopeless
search        weak plans in the all-outcome determinisation
dead_ends     forbidding what risks a dead end
controller    closing the policy over sets of states
"""

from __future__ import annotations

import umop
from umop_algorithms.strong_cyclic import hand_over


class Unsuitable(Exception):
    """Why a problem is not for explicit search."""


class Guided(umop.Planner):
    name = "guided"
    summary = "strong cyclic by heuristic search; hands over to symbolic search where that suits better"
    guarantee = "strong-cyclic"
    max_cases = umop.Option(
        100_000, "hand over if the actions split into more extra cases than this", minimum=0
    )

    def plan(self, task: umop.Task) -> umop.Draft:
        from umop_algorithms.guided.policy import find_policy

        try:
            return find_policy(task, self.max_cases)
        except Unsuitable as reason:
            task.note(f"guided search handed over to symbolic search, because {reason}")
        return hand_over(task)
