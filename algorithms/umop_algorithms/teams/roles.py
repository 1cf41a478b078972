"""What each agent touches, and the jobs that the goal falls into. All is read off the model, nothing off a name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from math import prod
from typing import NamedTuple

import umop
from umop.formula import Formula, all_of, conjuncts, eq, subterms, var
from umop_algorithms.teams.linking import linked

_MOST_VALUES = 10_000
_LARGEST_JOB = 2_000
"""In states of its variables."""


class Job(NamedTuple):
    """Conjuncts of the goal that are about the same variables, or about those of one agent."""

    conditions: list[Formula]
    variables: frozenset[int]
    owner: int | None
    """The one agent that can change its variables, if there is only one."""


class Roles:
    """The *players* are the system agents, and those of the environment that answer them or that the goal is about.

    A search follows the *tracked* variables, which are all but those of the rest of the environment.
    """

    def __init__(self, problem: umop.Problem, plan: umop.StagedPlan) -> None:
        self.problem = problem
        self.start = start = plan.fixed_in(plan.initial)
        self._reads: dict[Formula, frozenset[int]] = {}
        self.writes = [
            frozenset(problem.index[name] for action in agent.actions for name in action.constrains)
            for agent in problem.agents
        ]
        self.team = range(len(problem.system))
        controlled = frozenset[int]().union(*self.writes[: len(self.team)])
        self.is_listable = controlled <= start.keys() and all(self.size([v]) <= _MOST_VALUES for v in start)
        """Whether the team starts in one state, and its values are few enough to go through."""
        self.goal = conjuncts(problem.objective.goal) if problem.objective.goal is not None else []
        in_goal = frozenset[int]().union(*map(self.reads, self.goal))
        self.players = [
            *self.team,
            *(
                agent
                for agent in range(len(self.team), len(problem.agents))
                if self.writes[agent] <= start.keys()
                and (self.writes[agent] & in_goal or self._answers(agent, controlled))
            ),
        ]
        others = (writes for agent, writes in enumerate(self.writes) if agent not in self.players)
        self.tracked = frozenset(start).difference(*others)
        self.writers: dict[int, list[int]] = defaultdict(list)
        for agent in self.players:
            for variable in self.writes[agent]:
                self.writers[variable].append(agent)
        self.rules = conjuncts(problem.objective.safe)
        self.jobs = self._jobs(self.goal)
        if self.is_listable and any(self.size(job.variables) > _LARGEST_JOB for job in self.jobs):
            self.jobs = self._jobs(self._sufficient(plan))

    def size(self, variables: Iterable[int]) -> int:
        return prod(self.problem.variables[variable].size for variable in variables)

    def having(self, variable: int, code: int) -> Formula:
        declared = self.problem.variables[variable]
        if declared.kind == "bool":
            return var(declared) if code else ~var(declared)
        return eq(var(declared), declared.value(code))

    def reads(self, formula: Formula) -> frozenset[int]:
        """The variables whose current value it depends on."""
        if formula not in self._reads:
            index = self.problem.index
            self._reads[formula] = frozenset(
                index[node.value] for node in subterms(formula) if node.op == "var"
            )
        return self._reads[formula]

    def asks(self, formula: Formula) -> list[int]:
        """The agents whose actions it depends on."""
        names = {node.value[0] for node in subterms(formula) if node.op == "does"}
        return (
            [number for number, agent in enumerate(self.problem.agents) if agent.name in names]
            if names
            else []
        )

    def _answers(self, agent: int, controlled: frozenset[int]) -> bool:
        effects = [action.effect for action in self.problem.agents[agent].actions]
        return any(self.reads(effect) & controlled or self.asks(effect) for effect in effects)

    def _sufficient(self, plan: umop.StagedPlan) -> list[Formula]:
        """The goal, with each conjunct about much of the team replaced by one way to meet it, near the start."""
        wide = [part for part in self.goal if self.size(self.reads(part) & self.tracked) > _LARGEST_JOB]
        ways, chosen = plan.satisfying(all_of(self.goal)), []
        for variable in sorted(frozenset[int]().union(*map(self.reads, wide)) & self.tracked):
            codes = sorted(range(self.size([variable])), key=lambda code: abs(code - self.start[variable]))
            for test in (self.having(variable, code) for code in codes):
                if fewer := ways & plan.satisfying(test):
                    ways = fewer
                    chosen.append(test)
                    break
        return [*(part for part in self.goal if part not in wide), *chosen]

    def _jobs(self, goal: list[Formula]) -> list[Job]:
        def keys_of(condition: Formula) -> set[tuple[str, int]]:
            """An agent's own variables stand for the agent, so that all that is asked of it is one job."""
            writers = {variable: self.writers[variable] for variable in self.reads(condition) & self.tracked}
            return {("agent", by[0]) if len(by) == 1 else ("variable", v) for v, by in writers.items()}

        jobs = []
        for keys, conditions in linked((keys_of(condition), [condition]) for condition in goal):
            variables = frozenset[int]().union(*map(self.reads, conditions)) & self.tracked
            owners = {number if kind == "agent" else None for kind, number in keys}
            jobs.append(Job(conditions, variables, owners.pop() if len(owners) == 1 else None))
        return jobs
