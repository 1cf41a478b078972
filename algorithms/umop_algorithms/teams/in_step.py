"""All agents follow one weak plan. At each of its steps, those who can move on do, and then wait for the others."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise
from random import Random

import umop
from umop.formula import all_of
from umop_algorithms.strong_cyclic import cyclic_layers
from umop_algorithms.teams.projection import Projection, Shapes, TooLarge, Values, after
from umop_algorithms.teams.roles import Roles
from umop_algorithms.teams.search import Step, TeamSearch

_WEAK_PLANS = 3


def plan_in_step(plan: umop.StagedPlan, roles: Roles, task: umop.Task) -> None:
    with suppress(TooLarge):
        whole = Projection(roles, sorted(roles.tracked), Shapes(task.step))
        search = TeamSearch(whole, task.step)
        for seed in range(_WEAK_PLANS):
            task.show(f"looking for one run of all {len(roles.team)} agents")
            if (steps := search.run(Random(seed))) is None:
                return
            start = tuple(roles.start[variable] for variable in whole.variables)
            end = steps[-1].after if steps else start
            # At the end, the goal may still have to wait for the environment.
            for done, step in enumerate(reversed([*steps, Step(end, {}, end)])):
                task.show(
                    f"{done} of the run's {len(steps) + 1} steps cope with every outcome", gained_ground=True
                )
                if not _add_stage(plan, whole, search, step):
                    break
            if plan.initial <= plan.covered:
                return


def _add_stage(plan: umop.StagedPlan, whole: Projection, search: TeamSearch, step: Step) -> bool:
    """Each variable of the team is as before the step, or as after it. Says whether the step can be made."""
    ends = (step.before, step.after)
    actions = []
    for agent in whole.roles.team:
        planned = [step.choice[agent].action] if step.choice else []
        waits = [
            next(
                (
                    a.number
                    for a in search.actions[agent]
                    if {after(end, c) for c in a.outcomes(end)} == {end}
                ),
                None,
            )
            for end in ends
        ]
        actions.append(list(dict.fromkeys([*planned, *(wait for wait in waits if wait is not None)])))
    box = {
        variable: {end[position] for end in ends}
        for position, variable in enumerate(whole.variables)
        if all(agent in whole.roles.team for agent in whole.roles.writers[variable])
    }
    stage = plan.stage(box, actions)
    for bundle in _bundles(stage, whole, search, step):
        before, then = (_having(stage, whole, end, bundle) for end in ends)
        stage.states &= before | then
    alive, layers = cyclic_layers(stage, plan.covered & stage.states, wanted=stage.states)
    for nearer, layer in pairwise(layers):
        plan.add_rules(stage, _eager(stage, stage.rules(nearer, within=alive) & layer, actions))
    return bool(alive)


def _bundles(
    stage: umop.TransitionSystem, whole: Projection, search: TeamSearch, step: Step
) -> list[list[int]]:
    """Positions that change together: those of one move, and those of all the moves that cannot fail."""
    roles, start = whole.roles, _having(stage, whole, step.before, range(len(whole.variables)))
    bundles: list[list[int]] = [[]]
    for agent in roles.team if step.choice else ():
        move = step.choice[agent]
        action = roles.problem.agents[agent].actions[move.action]
        is_sure = (
            roles.reads(action.effect) <= roles.tracked
            and len(search.actions[agent][move.action].outcomes(step.before)) == 1
            and start <= stage.satisfying(action.precondition)
        )
        if not is_sure:
            bundles.append([])
        bundles[0 if is_sure else -1] += [position for position, _ in move.change]
    return bundles


def _having(
    stage: umop.TransitionSystem, whole: Projection, values: Values, positions: Iterable[int]
) -> umop.SymbolicSet:
    return stage.satisfying(all_of(whole.roles.having(whole.variables[at], values[at]) for at in positions))


def _eager(
    stage: umop.TransitionSystem, rules: umop.SymbolicSet, actions: list[list[int]]
) -> umop.SymbolicSet:
    """Leave an agent no choice to wait where it can move on."""
    for agent, (first, *others) in enumerate(actions):
        if others:
            moving = rules & stage.taking(agent, first)
            rules = moving | (rules - stage.states_of(moving))
    return rules
