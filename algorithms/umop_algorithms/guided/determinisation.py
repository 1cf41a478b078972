"""The all-outcome determinisation (Yoon, Fern and Givan, 2007, "FF-Replan: A Baseline for Probabilistic Planning").

Each joint action is split into cases, with the environment folded into its outcomes. The result must be exact:
a problem that is too large for that is Unsuitable, never cut short.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, product
from math import prod
from typing import NamedTuple

import umop
from umop.formula import Formula
from umop_algorithms.guided.cases import KEPT, Change, Cube, Splitter
from umop_algorithms.guided.facts import Facts, Operator, members
from umop_algorithms.guided.unsuitable import Unsuitable

_MAX_FACTS = 100_000
_MAX_INITIAL_STATES = 64


class Determinisation(NamedTuple):
    facts: Facts
    operators: list[Operator]
    goals: list[Operator]
    """The cases of the goal, as operators with no outcome."""
    initial: list[umop.State]


def determinise(problem: umop.Problem, max_cases: int, on_step: Callable[[], None]) -> Determinisation:
    """Raises Unsuitable rather than list more than `max_cases` beyond what the problem itself lists."""
    sizes = [variable.size for variable in problem.variables]
    if sum(sizes) > _MAX_FACTS:
        raise Unsuitable("its variables have too many values")
    if prod(len(agent.actions) for agent in problem.agents) > max_cases + len(problem.system[0].actions):
        raise Unsuitable("it has too many joint actions")
    builder = _Builder(problem, Facts(sizes), Splitter(problem, max_cases, on_step))
    initial = builder.initial_states()
    return Determinisation(builder.facts, builder.operators(), builder.goals(), initial)


class _Builder:
    def __init__(self, problem: umop.Problem, facts: Facts, splitter: Splitter) -> None:
        self.facts = facts
        self._problem = problem
        self._splitter = splitter
        self._replies = list(product(*(agent.actions for agent in problem.environment)))

    def initial_states(self) -> list[umop.State]:
        states: list[umop.State] = []
        for cube in self._cubes(self._problem.initially):
            codes = [
                members(self._splitter.allowed(cube, variable)) for variable in range(len(self.facts.sizes))
            ]
            states += islice(product(*codes), _MAX_INITIAL_STATES + 1)
            if len(states) > _MAX_INITIAL_STATES:
                raise Unsuitable(f"it has more than {_MAX_INITIAL_STATES} initial states")
        return states

    def goals(self) -> list[Operator]:
        return [self._operator((), cube, []) for cube in self._cubes(self._problem.objective.end)]

    def operators(self) -> list[Operator]:
        operators, system = [], self._problem.system
        joints = product(*(range(len(agent.actions)) for agent in system))
        for joint, actions in zip(joints, product(*(agent.actions for agent in system)), strict=True):
            preconditions = [action.precondition for action in actions]
            for cube, changes in self._splitter.cases(preconditions, partial(self._changes, actions)):
                if changes:
                    operators.append(self._operator(joint, cube, changes))
        return operators

    def _cubes(self, condition: Formula) -> Iterator[Cube]:
        return (cube for cube, _ in self._splitter.cases([condition], lambda _: None))

    def _changes(self, ours: tuple[umop.Action, ...], cube: Cube) -> list[Change]:
        splitter, changes = self._splitter, []
        for theirs in self._replies:
            actions = ours + theirs
            splitter.taken = actions
            if len(actions) == 1:
                claimed, found = ours[0].constrains, splitter.changes(ours[0].effect, cube)
            else:
                claimed = tuple(name for action in actions for name in dict.fromkeys(action.constrains))
                if len(set(claimed)) < len(claimed) or not all(
                    splitter.decide(a.precondition, cube) for a in theirs
                ):
                    continue
                found = splitter.together([splitter.changes(action.effect, cube) for action in actions], cube)
            for change in found:
                changes += [change] if len(change) == len(claimed) else self._completed(change, claimed, cube)
        return changes

    def _completed(self, change: Change, claimed: tuple[str, ...], cube: Cube) -> list[Change]:
        """Each value of the variables that are constrained, but left free."""
        free = {self._problem.index[name] for name in claimed} - change.keys()
        values = [
            [{variable: code} for code in range(self.facts.sizes[variable])] for variable in sorted(free)
        ]
        return self._splitter.together([[change], *values], cube)

    def _operator(self, joint: umop.Joint, cube: Cube, changes: list[Change]) -> Operator:
        first = self.facts.first
        needs, choices = [], []
        for variable, codes in cube.items():
            if codes & (codes - 1):
                choices.append(codes << first[variable])
            else:
                needs.append(first[variable] + codes.bit_length() - 1)
        effects = [
            tuple(
                [first[v] + code for v, code in change.items() if code != KEPT and cube.get(v) != 1 << code]
            )
            for change in changes
        ]
        return Operator(
            self.facts, joint, needs, choices, effects if len(effects) < 2 else [*dict.fromkeys(effects)]
        )
