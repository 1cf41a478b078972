"""GR(1): like a Büchi game, but a run may also wait for ever where some assumption is false.

Piterman, Pnueli and Sa'ar, 2006, "Synthesis of Reactive(1) Designs":
    Z = the greatest, for each target: Y = the least, for some assumption: X = the greatest,
    target and cpre(Z), or cpre(Y), or not assumption and cpre(X)
Majumdar, Piterman and Schmuck, 2019, "Environmentally-Friendly GR(1) Synthesis": a wait is *friendly* if it can end.
"""

from __future__ import annotations

from functools import partial
from itertools import cycle, pairwise

import umop
from umop_algorithms.games.buchi import attract, recurrence


class GR1(umop.Planner):
    name = "gr1"
    summary = "reaches the goal, or meets each `repeatedly`, in every run that meets the assumptions"
    guarantee = "strong"
    takes = ("assume",)

    def plan(self, task: umop.Task) -> umop.LastingPlan:
        """If friendly waits win all that is wanted, the plan never works against an assumption."""
        system = task.system
        winning, rankings = _solve(task, only_friendly=True)
        if (system.states if task.cover == "all" else system.initial) <= winning:
            return task.lasting_plan(winning, rankings)
        winning, rankings = _solve(task, only_friendly=False)
        plan = task.lasting_plan(winning, rankings)
        if system.initial & winning and not system.initial & winning <= _hopeful(task, plan, winning):
            aim = "meets every `repeatedly`" if task.problem.goal is None else "reaches the goal"
            task.warn(
                f"the plan wins only because an assumption fails: from some initial state, no run {aim}"
            )
        return plan


def _solve(task: umop.Task, only_friendly: bool) -> tuple[umop.SymbolicSet, list[umop.Ranking]]:
    system = task.system
    excuses = [system.states - system.satisfying(assumption) for assumption in task.problem.assumptions]
    rank = partial(_rank, system, excuses, only_friendly)
    if task.problem.goal is None:
        return recurrence(task, rank)
    rank(ranking := umop.Ranking(system.goal), system.states)
    return ranking.covered, [ranking]


def _rank(
    system: umop.TransitionSystem,
    excuses: list[umop.SymbolicSet],
    only_friendly: bool,
    ranking: umop.Ranking,
    within: umop.SymbolicSet,
) -> None:
    """Y. It grows by each way of waiting in turn, the friendly ones first, until none adds anything."""
    attract(system, ranking, within)
    for friendly in (True,) if only_friendly else (True, False):
        in_vain = 0
        for excuse in cycle(excuses):
            if ranking.covered == within or in_vain == len(excuses):
                break
            in_vain += 1
            if _wait(system, ranking, excuse & within, friendly):
                attract(system, ranking, within)
                in_vain = 0


def _wait(
    system: umop.TransitionSystem, ranking: umop.Ranking, excuse: umop.SymbolicSet, friendly: bool
) -> bool:
    """X: one more rank, where the assumption is false, that a run leaves only for a lower one. True if there is one."""
    nearer, waiting = ranking.covered, excuse - ranking.covered
    while waiting:
        bound = nearer | waiting
        if (kept := waiting & system.strong_preimage(bound)) == waiting:
            layers = _by_distance(system, nearer, waiting)
            if friendly and (kept := layers[-1] - nearer) != waiting:
                waiting = kept
                continue
            for number, (closer, farther) in enumerate(pairwise([*layers, bound])):
                ranking.add(
                    farther, closer if number + 1 < len(layers) else bound, bound, same_rank=number > 0
                )
            return True
        waiting = kept
    return False


def _by_distance(
    system: umop.TransitionSystem, nearer: umop.SymbolicSet, waiting: umop.SymbolicSet
) -> list[umop.SymbolicSet]:
    """`nearer`, and then ever more of `waiting`: what may get there in so many steps, and cannot leave the two."""
    layers, bound = [nearer], nearer | waiting
    while layers[-1] != bound and (more := (system.weak_preimage(layers[-1], bound) & waiting) - layers[-1]):
        layers.append(layers[-1] | more)
    return layers


def _hopeful(task: umop.Task, plan: umop.LastingPlan, winning: umop.SymbolicSet) -> umop.SymbolicSet:
    """Where some run of the plan reaches the goal, or meets each target again and again."""
    system, targets = task.system, list(map(task.system.satisfying, task.problem.objective.targets))
    rules = [plan.rules_towards(number) for number in range(len(targets))]
    hopeful, before = winning, system.empty
    while hopeful != before:
        before = hopeful
        for target, own in zip(targets, rules, strict=True):
            moving_on = system.goal | system.weak_preimage(hopeful, winning)
            reached = more = target & hopeful & moving_on
            while more := (system.states_of(system.rules(more) & own) & hopeful) - reached:
                reached |= more
            hopeful = reached
    return hopeful
