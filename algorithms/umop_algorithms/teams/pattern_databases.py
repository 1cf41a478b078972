"""How far an agent is from finishing a job, worked out on the few variables that matter to it.

Edelkamp, 2001, "Planning with Pattern Databases".
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from operator import itemgetter
from typing import Any

from umop_algorithms.teams.projection import (
    Part,
    ProjectedAction,
    Projection,
    Shapes,
    TooLarge,
    Values,
    after,
)
from umop_algorithms.teams.roles import Job, Roles

_MAX_STATES = 150_000
_MAX_STATES_WITH_COMMON = 3_000
_COST_OF_HELP = 1_000
"""Of another player's action, against 1 for the agent's own."""

Abstract = tuple[int, ...]


class _Graph:
    """The abstract states that are reachable, numbered, with the ways into each. Agents of one shape share it."""

    def __init__(self, own: list[ProjectedAction], others: list[ProjectedAction], rules: list[Part]) -> None:
        self._actions = own, others
        self._rules = rules
        self.numbers: dict[Abstract, int] = {}
        self.sources: tuple[list[list[int]], list[list[int]]] = [], []
        """For each state, those from which the agent's own action leads there, and those from which another's does."""

    def reach_from(self, start: Abstract, on_step: Callable[[], None]) -> None:
        queue: list[Abstract] = []
        self._number(start, queue)
        for state in queue:
            if not (number := self.numbers[state]) % 256:
                on_step()
            for actions, sources in zip(self._actions, self.sources, strict=True):
                for change in (change for action in actions for change in action.outcomes(state)):
                    successor = after(state, change)
                    target = self.numbers.get(successor) or self._number(successor, queue)
                    if target is not None and target != number:
                        sources[target].append(number)

    def _number(self, state: Abstract, queue: list[Abstract]) -> int | None:
        """None for a state that breaks a rule."""
        if state not in self.numbers and all(rule.solutions(state) for rule in self._rules):
            self.numbers[state] = len(self.numbers)
            queue.append(state)
            for sources in self.sources:
                sources.append([])
        return self.numbers.get(state)


class PatternDatabase:
    """A distance counts the steps of other players first, and then the agent's own."""

    def __init__(self, graph: _Graph, goal: list[Part], positions: list[int], needs_company: bool) -> None:
        self.needs_company = needs_company
        """Whether the job's actions ask what other agents do."""
        self._numbers = graph.numbers
        pick = itemgetter(*positions)
        self._abstract: Callable[[Values], Any] = pick if positions[1:] else lambda values: (pick(values),)
        ends = list(graph.numbers)
        for part in goal:
            ends = list(filter(part.solutions, ends))
        self._distances = distances = [inf] * len(graph.numbers)
        self._needs_help: set[int] = set()
        own, others = graph.sources
        seeds = {graph.numbers[state]: 0.0 for state in ends}
        while seeds:  # one round for each step of help
            reached = self._spread(seeds, own)
            seeds = {}
            for state in reached:
                for source in others[state]:
                    if distances[source] == inf:
                        seeds.setdefault(source, distances[state] + _COST_OF_HELP)
            self._needs_help.update(seeds)

    def _spread(self, seeds: dict[int, float], own: list[list[int]]) -> list[int]:
        """Breadth first by the agent's own steps, from seeds that come nearest first."""
        distances, reached = self._distances, list(seeds)
        for state, distance in seeds.items():
            distances[state] = distance
        for state in reached:
            farther = distances[state] + 1
            for source in own[state]:
                if distances[source] == inf:
                    distances[source] = farther
                    reached.append(source)
        return reached

    def distance(self, values: Values) -> float:
        number = self._numbers.get(self._abstract(values), -1)
        return self._distances[number] if 0 <= number < len(self._distances) else inf

    def is_up_to_agent(self, values: Values) -> bool:
        """Whether the next step is the agent's own."""
        return (
            0 < self.distance(values) < inf and self._numbers[self._abstract(values)] not in self._needs_help
        )


class PatternDatabases:
    """Each is built when it is first asked for. They take the values of `whole`."""

    def __init__(self, whole: Projection, on_step: Callable[[], None]) -> None:
        self._whole = whole
        self._roles: Roles = whole.roles
        self._shapes: Shapes = whole.shapes
        self._on_step = on_step
        self._graphs: dict[tuple[Any, ...], _Graph] = {}
        self._built: dict[tuple[int, int], PatternDatabase] = {}
        self._in_goal = frozenset[int]().union(*(job.variables for job in self._roles.jobs))

    def of(self, job: int, agent: int) -> PatternDatabase:
        if (job, agent) not in self._built:
            self._built[job, agent] = self._build(self._roles.jobs[job], agent)
        return self._built[job, agent]

    def _build(self, job: Job, agent: int) -> PatternDatabase:
        roles, problem = self._roles, self._roles.problem
        pattern = self._pattern(job, agent)
        projection, names = (
            Projection(roles, pattern, self._shapes),
            {problem.variables[v].name for v in pattern},
        )
        relevant = [
            (player, number, action)
            for player in roles.players
            for number, action in enumerate(problem.agents[player].actions)
            if not names.isdisjoint(action.constrains)
        ]
        own = [projection.action(player, number) for player, number, _ in relevant if player == agent]
        others = [projection.action(player, number) for player, number, _ in relevant if player != agent]
        rules = projection.conditions(rule for rule in roles.rules if roles.reads(rule) <= set(pattern))
        shapes = [tuple(tuple(map(_placed, action.parts)) for action in actions) for actions in (own, others)]
        graph = self._graphs.setdefault(
            (len(pattern), *shapes, *map(_placed, rules)), _Graph(own, others, rules)
        )
        graph.reach_from(tuple(roles.start[variable] for variable in pattern), self._on_step)
        asks = any(other in roles.team for _, _, action in relevant for other in roles.asks(action.effect))
        positions = [self._whole.position[variable] for variable in pattern]
        return PatternDatabase(graph, projection.conditions(job.conditions), positions, asks)

    def _pattern(self, job: Job, agent: int) -> list[int]:
        """The job's variables, then what the agent needs to change those, as long as the whole stays small."""
        roles, problem = self._roles, self._roles.problem

        pattern = sorted(job.variables)
        if roles.size(pattern) > _MAX_STATES:
            raise TooLarge
        for variable in pattern:
            for action in problem.agents[agent].actions:
                if problem.variables[variable].name in action.constrains:
                    touched = roles.reads(action.precondition) | roles.reads(action.effect)
                    for other in sorted(
                        touched & roles.tracked, key=lambda v: (roles.writers[v] != [agent], v)
                    ):
                        is_own = roles.writers[other] == [agent]
                        is_common = len(roles.writers[other]) != 1 and other not in self._in_goal
                        room = _MAX_STATES if is_own else _MAX_STATES_WITH_COMMON * is_common
                        if other not in pattern and roles.size([*pattern, other]) <= room:
                            pattern.append(other)
        return pattern


def _placed(part: Part) -> tuple[Any, ...]:
    return part.shape, part.reads, part.sets
