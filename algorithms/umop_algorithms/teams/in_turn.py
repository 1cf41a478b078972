"""One job after another. One agent works, or if that fails a small group, while the others wait.

The workers may do anything and the environment is kept as sets, so this copes where no single path will do.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations, pairwise, product
from typing import NamedTuple

import umop
from umop.formula import all_of
from umop_algorithms.strong_cyclic import cyclic_layers
from umop_algorithms.teams.projection import Projection, Shapes, TooLarge, after
from umop_algorithms.teams.roles import Job, Roles

_LARGEST_GROUP = 3
_CANDIDATES = 12
"""Agents that a group is drawn from, and groups of one size that are tried."""
_STAGES_A_JOB = 4
_RETRIES = 3
_MAX_NODES = 300_000


class _Turn(NamedTuple):
    stage: umop.TransitionSystem
    layers: list[umop.SymbolicSet]
    """Rules, nearest the turn's end first."""
    ends: umop.SymbolicSet


class _Stuck(NamedTuple):
    job: Job
    states: umop.SymbolicSet
    """Those from which it could not be done."""


def plan_in_turn(plan: umop.StagedPlan, roles: Roles, task: umop.Task) -> None:
    shapes = Shapes(task.step)
    for largest_group in range(1, _LARGEST_GROUP + 1):
        with suppress(TooLarge):
            turns = _Scheduler(plan, roles, shapes, largest_group, task.show).finish(
                plan.initial, [], roles.jobs
            )
            if not isinstance(turns, _Stuck):
                for turn in reversed(turns):
                    for rules in turn.layers:
                        plan.add_rules(turn.stage, rules)
                return


class _Scheduler:
    def __init__(
        self,
        plan: umop.StagedPlan,
        roles: Roles,
        shapes: Shapes,
        largest_group: int,
        show: Callable[[str], None],
    ) -> None:
        self._show = show
        self._plan = plan
        self._roles = roles
        self._largest_group = largest_group
        self._shapes = shapes
        self._stages_left = _STAGES_A_JOB * len(roles.jobs) * len(roles.team)

    def finish(self, start: umop.SymbolicSet, done: list[Job], left: list[Job]) -> list[_Turn] | _Stuck:
        """The turns that do the jobs that are `left`. A job that gets stuck later on is tried earlier."""
        if not left:
            return []
        self._show(f"{len(done)} of {len(done) + len(left)} jobs planned")
        stuck = None
        untried = sorted(left, key=lambda job: job.owner is not None)
        while untried:
            job = untried.pop(0)
            outcome = self._begin_with(job, start, done, left)
            if not isinstance(outcome, _Stuck):
                return outcome
            stuck = stuck or outcome
            if outcome.job is not job:
                untried = [other for other in untried if other is outcome.job]
        assert stuck
        return stuck

    def _begin_with(
        self, job: Job, start: umop.SymbolicSet, done: list[Job], left: list[Job]
    ) -> list[_Turn] | _Stuck:
        stuck = _Stuck(job, start)
        for stage in self._stages(job, start):
            target = stage.satisfying(all_of(part for each in (*done, job) for part in each.conditions))
            for _ in range(_RETRIES):
                alive, layers = cyclic_layers(stage, target, wanted=start)
                if not start <= alive:
                    if stuck.job is job and start & alive:
                        stuck = _Stuck(job, start - alive)
                    break
                turn = _turn(stage, start, alive, layers)
                later = self.finish(turn.ends, [*done, job], [other for other in left if other is not job])
                if not isinstance(later, _Stuck):
                    return [turn, *later]
                stuck = _Stuck(later.job, start)
                if not later.states & turn.ends or turn.ends <= later.states:
                    break
                target -= later.states  # it may do better to end this turn elsewhere
            if stuck.job is not job:
                break
        return stuck

    def _stages(self, job: Job, start: umop.SymbolicSet) -> Iterator[umop.TransitionSystem]:
        """With one worker, then with two, and so on. At first they leave the other jobs' variables alone."""
        roles, fixed = self._roles, self._plan.fixed_in(start)
        waits = self._waits(fixed)
        restless = {agent for agent in roles.team if not waits[agent]}
        able = {agent for variable in job.variables for agent in roles.writers[variable]} & set(roles.team)
        by_use = sorted(roles.team, key=lambda agent: agent not in able)
        shared = {
            v for other in roles.jobs if other is not job and other.owner is None for v in other.variables
        }
        spared = {v for v in shared & fixed.keys() if set(roles.writers[v]) <= set(roles.team)}
        for size in range(1, self._largest_group + 1):
            groups = [
                group for group in combinations(by_use[:_CANDIDATES], size) if not able or group[0] in able
            ]
            for alone, group in product([spared, set[int]()] if spared else [spared], groups[:_CANDIDATES]):
                workers = restless.union(group)  # an agent that cannot wait works in every turn
                self._stages_left -= 1
                if self._stages_left < 0 or (len(workers) == len(roles.team) and not alone):
                    raise TooLarge  # the latter is the whole problem
                yield self._stage(workers, waits, fixed, alone)

    def _stage(
        self, workers: set[int], waits: list[list[int]], fixed: dict[int, int], alone: set[int]
    ) -> umop.TransitionSystem:
        roles, problem = self._roles, self._roles.problem
        moving = [*workers, *range(len(roles.team), len(roles.writes))]
        still = fixed.keys() - (frozenset[int]().union(*(roles.writes[agent] for agent in moving)) - alone)
        names = {problem.variables[variable].name for variable in alone}
        actions = [
            [
                n
                for n, action in enumerate(agent.actions)
                if names.isdisjoint(action.constrains) or n in waits[number]
            ]
            if number in workers
            else waits[number]
            for number, agent in enumerate(problem.system)
        ]
        return self._plan.stage({variable: [fixed[variable]] for variable in still}, actions)

    def _waits(self, fixed: dict[int, int]) -> list[list[int]]:
        """For each agent, the actions that may apply, and that surely change nothing."""
        roles, variables = self._roles, sorted(fixed)
        projection, values = Projection(roles, variables, self._shapes), tuple(fixed[v] for v in variables)

        def is_wait(agent: int, number: int, action: umop.Action) -> bool:
            if any(roles.problem.index[name] not in fixed for name in action.constrains):
                return False
            return {
                after(values, change) for change in projection.action(agent, number).outcomes(values)
            } == {values}

        agents = enumerate(roles.problem.system)
        return [[n for n, action in enumerate(a.actions) if is_wait(agent, n, action)] for agent, a in agents]


def _turn(
    stage: umop.TransitionSystem,
    start: umop.SymbolicSet,
    alive: umop.SymbolicSet,
    layers: list[umop.SymbolicSet],
) -> _Turn:
    """Only what the rules lead to from `start` is kept, as only that will be covered by the turns to come."""
    rules = [stage.rules(nearer, within=alive) & layer for nearer, layer in pairwise(layers)]
    every = stage.empty
    for layer in rules:
        every |= layer
    reached = frontier = start
    while frontier := stage.outcomes(every & frontier) - reached:
        reached |= frontier
        if reached.nodes > _MAX_NODES:
            raise TooLarge
    return _Turn(stage, [layer & reached for layer in rules], reached & layers[0])
