"""Strong cyclic planning by heuristic search. Start reading at `policy`, then `controller`.

PRP: Muise, McIlraith and Beck, 2012, "Improved Non-deterministic Planning by Exploiting State Relevance".
PR2: Muise, McIlraith and Beck, 2024, "PRP Rebooted: Advancing the State of the Art in FOND Planning".

Why `unsolvable` is right. A *dead end* is a state with no strong cyclic plan. All pruning keeps one invariant:
an operator is forbidden (`forbidden_pairs`, `doomed`) only where one of its outcomes is a dead end.
No strong cyclic plan takes it there, so a state that has such a plan still has a weak plan among what is left.
`weak_planner` finds a weak plan if there is one. So a state where it fails is a dead end, and what is learnt from
that keeps the invariant. An initial state is given up only after such a failure, with no `object_sampling`.
"""

from __future__ import annotations

from collections.abc import Callable

import umop
from umop_algorithms.guided.unsuitable import Unsuitable
from umop_algorithms.strong_cyclic import hand_over
from umop_algorithms.teams import is_team


class Guided(umop.Planner):
    name = "guided"
    summary = "strong cyclic by heuristic search; hands over to symbolic search where that suits better"
    guarantee = "strong-cyclic"
    max_cases = umop.Option(
        100_000, "hand over if the actions split into more extra cases than this", minimum=0
    )

    def plan(self, task: umop.Task) -> umop.Draft:
        try:
            return guided_plan(task, self.max_cases)
        except Unsuitable as reason:
            task.note(f"guided search handed over to symbolic search, because {reason}")
        return hand_over(task)

    def dead_ends(self, task: umop.Task, state: umop.State) -> list[umop.DeadEnd] | None:
        from umop_algorithms.guided.reasons import find_dead_ends

        return find_dead_ends(task, state, self.max_cases)

    def weak_plans(
        self, task: umop.Task
    ) -> Callable[[umop.State], list[tuple[umop.Joint, umop.State]] | None]:
        from umop_algorithms.guided.reasons import weak_plans

        return weak_plans(task, self.max_cases)

    def installation_note(self) -> str:
        from umop_algorithms.guided.kernel import WHY_NOT_COMPILED

        return (
            f"inner loop: python, because {WHY_NOT_COMPILED}" if WHY_NOT_COMPILED else "inner loop: compiled"
        )


def guided_plan(task: umop.Task, max_cases: int, backwards: bool = False) -> umop.Draft:
    """A team is first tried in stages. `backwards` tries everything in another order, for a second core.

    The imports are here for start-up time.
    """
    if is_team(task):
        from umop_algorithms.teams.ladder import plan_for_team

        if plan := plan_for_team(task, backwards):
            return plan
    from umop_algorithms.guided.policy import find_policy

    return find_policy(task, max_cases, backwards)
