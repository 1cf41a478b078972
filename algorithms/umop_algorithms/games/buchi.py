"""Generalised Büchi games: the greatest Z from which each `repeatedly` can be reached without leaving Z.

Emerson and Jutla, 1991, "Tree Automata, Mu-Calculus and Determinacy".
Under fair outcomes: de Alfaro, Henzinger and Kupferman, 2007, "Concurrent Reachability Games".
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import cycle

import umop
from umop_algorithms.games.safety import without_losses

Rank = Callable[[umop.Ranking, umop.SymbolicSet], None]
"""Adds to a ranking all that can reach its target without leaving the given states."""


class Buchi(umop.Planner):
    name = "buchi"
    summary = "meets each `repeatedly` again and again, whatever happens"
    guarantee = "strong"
    takes = ("repeatedly",)

    def plan(self, task: umop.Task) -> umop.LastingPlan:
        return task.lasting_plan(*recurrence(task, partial(attract, task.system)))


class FairBuchi(umop.Planner):
    name = "fair-buchi"
    summary = "meets each `repeatedly` again and again, unless some outcome is withheld for ever"
    guarantee = "strong-cyclic"
    takes = ("repeatedly",)

    def plan(self, task: umop.Task) -> umop.LastingPlan:
        return task.lasting_plan(*recurrence(task, partial(attract_fairly, task.system)))


def recurrence(task: umop.Task, rank: Rank) -> tuple[umop.SymbolicSet, list[umop.Ranking]]:
    """Shrink Z to what can reach each target in turn, until a whole round leaves it as it is."""
    targets = list(map(task.system.satisfying, task.problem.objective.targets))
    winning, rankings = without_losses(task, task.system.states), dict[int, umop.Ranking]()
    for number in cycle(range(len(targets))):
        if len(rankings) == len(targets) or not winning:
            break
        task.show(f"{len(rankings)} of {len(targets)} `repeatedly` can be met")
        rankings[number] = ranking = umop.Ranking(targets[number] & winning)
        rank(ranking, winning)
        if ranking.covered != winning:
            winning, rankings = without_losses(task, ranking.covered), {}
    return winning, [rankings[number] for number in sorted(rankings)]


def attract(system: umop.TransitionSystem, ranking: umop.Ranking, within: umop.SymbolicSet) -> None:
    """The least Y with Y = target or cpre(Y)."""
    while (nearer := ranking.covered) != within:
        if not ranking.add(system.strong_preimage(nearer) & within, towards=nearer, within=nearer):
            break


def attract_fairly(system: umop.TransitionSystem, ranking: umop.Ranking, within: umop.SymbolicSet) -> None:
    """Surely where that can be done. Elsewhere by actions that may come nearer, and that stay `within`."""
    attract(system, ranking, within)
    while (nearer := ranking.covered) != within:
        if not ranking.add(system.weak_preimage(nearer, within) & within, towards=nearer, within=within):
            break
