"""A weak plan for the whole team, which takes the untracked environment to be helpful.

Okumura, 2023, "LaCAM: Search-Based Algorithm for Quick Multi-Agent Pathfinding". The search goes depth first. Each
time that it comes back to a state, it fixes more of the agents' moves there and lets `joint_actions` fill in the rest.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from random import Random
from typing import NamedTuple

from umop_algorithms.teams.joint_actions import Choice, JointActions, Move
from umop_algorithms.teams.pattern_databases import PatternDatabases
from umop_algorithms.teams.projection import Projection, Values, after

_PATIENCE = 600
"""Joint actions tried without coming nearer the goal."""


class Step(NamedTuple):
    before: Values
    choice: Choice
    after: Values


@dataclass(eq=False, slots=True)
class _Node:
    values: Values
    came_by: tuple[_Node, Choice] | None
    jobs: dict[int, int]
    """Each busy agent's job. The agent that has been at it longest comes first."""
    options: dict[int, list[Move]]
    untried: deque[Choice] = field(default_factory=lambda: deque([{}]))


class TeamSearch:
    def __init__(self, whole: Projection, on_step: Callable[[], None]) -> None:
        self._roles = roles = whole.roles
        self._start = tuple(roles.start[variable] for variable in whole.variables)
        self._on_step = on_step
        self._databases = PatternDatabases(whole, on_step)
        self._joint_actions = JointActions(whole)
        self._goals = [whole.conditions(job.conditions) for job in roles.jobs]
        self._able = [
            sorted({agent for v in job.variables for agent in roles.writers[v]}) for job in roles.jobs
        ]
        self._own_job = {job.owner: number for number, job in enumerate(roles.jobs) if job.owner is not None}
        self.actions = {
            agent: [whole.action(agent, number) for number in range(len(roles.problem.agents[agent].actions))]
            for agent in roles.players
        }

    def run(self, rng: Random) -> list[Step] | None:
        stack = [self._node(self._start, None, rng)]
        seen = {self._start: stack[0]}
        best, patience = (inf, inf), _PATIENCE
        while stack and (patience := patience - 1):
            self._on_step()
            node = stack[-1]
            if not (left := self._left(node.values)):
                return _steps_to(node)
            if (estimate := (len(left), self._estimate(node))) < best:
                best, patience = estimate, _PATIENCE
            if not node.untried:
                stack.pop()
                continue
            fixed = node.untried.popleft()
            if (agent := next((agent for agent in node.options if agent not in fixed), None)) is not None:
                node.untried += [fixed | {agent: move} for move in node.options[agent]]
            options = node.options | {agent: [move] for agent, move in fixed.items()}
            if found := self._joint_actions.choose(node.values, options):
                choice, values = found
                if values not in seen:
                    seen[tuple(values)] = self._node(values, (node, choice), rng)
                stack.append(seen[tuple(values)])
        return None

    def _left(self, values: Values) -> list[int]:
        return [
            job for job, parts in enumerate(self._goals) if not all(part.solutions(values) for part in parts)
        ]

    def _estimate(self, node: _Node) -> float:
        return sum(self._databases.of(job, agent).distance(node.values) for agent, job in node.jobs.items())

    def _node(self, values: Values, came_by: tuple[_Node, Choice] | None, rng: Random) -> _Node:
        jobs = self._assign(values, came_by[0].jobs if came_by else {}, rng)
        order = dict.fromkeys((*jobs, *self._roles.players))
        options = {
            agent: self._moves(values, agent, jobs.get(agent, self._own_job.get(agent)), rng)
            for agent in order
        }
        return _Node(values, came_by, jobs, options)

    def _assign(self, values: Values, before: dict[int, int], rng: Random) -> dict[int, int]:
        """An agent keeps its job while it can further it. A free one takes the nearest, and its own job last."""
        database, left = self._databases.of, self._left(values)
        jobs = {
            a: job for a, job in before.items() if job in left and database(job, a).is_up_to_agent(values)
        }
        offers = sorted(
            (
                self._roles.jobs[job].owner is not None,
                database(job, agent).distance(values),
                rng.random(),
                job,
                agent,
            )
            for job in left
            for agent in self._able[job]
            if agent not in jobs and database(job, agent).is_up_to_agent(values)
        )
        for *_, job, agent in offers:
            joint_jobs = (
                j for a, j in jobs.items() if agent in self._able[j] and database(j, a).needs_company
            )
            if agent not in jobs and (company := next(joint_jobs, None)) is not None:
                jobs[agent] = company
            elif agent not in jobs and job not in jobs.values():
                jobs[agent] = job
        return jobs

    def _moves(self, values: Values, agent: int, job: int | None, rng: Random) -> list[Move]:
        """Nearest first, and with no risk before any. With nothing to do, ours rest and the others run on."""
        databases = [self._databases.of(j, agent) for j in (job, self._own_job.get(agent)) if j is not None]
        ranked = []
        for action in self.actions[agent]:
            outcomes = [(change, after(values, change)) for change in action.outcomes(values)]
            far = [[database.distance(then) for database in databases] for _, then in outcomes]
            risky = any(inf in distances for distances in far)
            ranked += [
                (
                    risky,
                    distances[:1],
                    (then == values) != (agent in self._roles.team),
                    rng.random(),
                    Move(action.number, change),
                )
                for (change, then), distances in zip(outcomes, far, strict=True)
                if inf not in distances
            ]
        return [move for *_, move in sorted(ranked)]


def _steps_to(node: _Node) -> list[Step]:
    steps = []
    while node.came_by:
        parent, choice = node.came_by
        steps.append(Step(parent.values, choice, node.values))
        node = parent
    return steps[::-1]
