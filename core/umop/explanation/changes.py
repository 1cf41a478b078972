"""Changes to a model that give it a plan. Each is tried before it is offered."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from umop.explanation.conditions import Test, as_formula, as_text
from umop.explanation.least import least_subset
from umop.explanation.losing_run import LosingRun
from umop.explanation.trials import Trials
from umop.model.agents import Action
from umop.model.formula import FALSE
from umop.model.guarantees import STRONG
from umop.model.problem import Problem
from umop.model.variables import Variable

Change = dict[str, Any]
_Acts = tuple[tuple[int, int], ...]
"""Environment agents, each with one of its actions."""

_MOST_TRIED = 24
_MOST_OFFERED = 3


def without_actions(problem: Problem, run: LosingRun, trials: Trials) -> Iterator[Change]:
    """The copies of one template go together, unless the one that the run shows is enough."""

    def helps(groups: Collection[_Acts]) -> bool:
        return trials.has_plan(_never(problem, {act for group in groups for act in group}))

    seen = [
        act for step in reversed(run.steps) for act in enumerate(step.environment[: len(problem.environment)])
    ]
    templates = _templates(problem, seen)
    offered = 0
    for template in templates[:_MOST_TRIED]:
        if offered < _MOST_OFFERED and helps([template]):
            offered += 1
            is_enough = len(template) > 1 and template[0] in seen and helps([template[:1]])
            yield _never_happens(problem, [template[:1] if is_enough else template])
    harmful = [group for group in templates if _action(problem, group[0]).constrains]
    if not offered and len(harmful) > 1 and helps(harmful):
        yield _never_happens(problem, least_subset(harmful, helps))


def assumptions(problem: Problem, run: LosingRun, trials: Trials) -> Iterator[Change]:
    """That something does not stay for ever as the environment keeps it at the end of the run."""
    if run.ending not in ("state-repeats", "goal-out-of-reach"):
        return  # an assumption excuses no broken `always`, and no stop
    states = [run.last, *(step.state for step in run.steps[run.loop :] if run.loop is not None)]
    theirs = {name for agent in problem.environment for action in agent.actions for name in action.constrains}
    held = [
        (variable, run.last[index])
        for index, variable in enumerate(problem.variables)
        if variable.name in theirs and variable.size > 1 and all(s[index] == run.last[index] for s in states)
    ]

    def helps(tests: Sequence[Test]) -> bool:
        assumed = (*problem.assumptions, *map(as_formula, tests))
        return trials.has_plan_without_warning(replace(problem, assumptions=assumed, trusted=True), STRONG)

    offered = 0
    for tests in list(dict.fromkeys(_candidates(problem, held)))[:_MOST_TRIED]:
        if offered < _MOST_OFFERED and helps(tests):
            needed = least_subset(tests, helps)
            if len(needed) == len(tests) or not offered:
                offered += 1
                yield {
                    "kind": "assume",
                    "text": "  ".join(f"assume repeatedly {as_text(test)}" for test in needed),
                }


def fewer_starts(problem: Problem, tests: Sequence[Test], trials: Trials) -> Iterator[Change]:
    narrowed = problem.initially
    for test in tests:
        narrowed &= as_formula(test)
    if tests and trials.has_plan(replace(problem, initially=narrowed, trusted=True)):
        yield {"kind": "initially", "text": " /\\ ".join(map(as_text, tests))}


def _candidates(problem: Problem, held: list[tuple[Variable, int]]) -> Iterator[tuple[Test, ...]]:
    """One variable, then its whole array, then all of them."""

    def unlike(variable: Variable, code: int) -> Test:
        return Test(variable, code, code, negated=True)

    yield from ((unlike(*pair),) for pair in held)
    arrays = {name: family.members for family in problem.families for name in family.members}
    whole = [
        tuple(unlike(problem.variables[problem.index[name]], code) for name in arrays.get(v.name, [v.name]))
        for v, code in held
    ]
    yield from whole
    yield from [tuple(dict.fromkeys(test for tests in whole for test in tests))] if whole else ()


def _templates(problem: Problem, seen: list[tuple[int, int]]) -> list[_Acts]:
    """Those that the run shows come first, the latest foremost."""
    acts = [
        (n, number) for n, agent in enumerate(problem.environment) for number in range(len(agent.actions))
    ]
    groups: dict[object, list[tuple[int, int]]] = {}
    for act in dict.fromkeys([*seen, *acts]):
        if len(problem.environment[act[0]].actions) > 1:
            groups.setdefault(_action(problem, act).place or act, []).append(act)
    return sorted(map(tuple, groups.values()), key=lambda group: not _action(problem, group[0]).constrains)


def _action(problem: Problem, act: tuple[int, int]) -> Action:
    return problem.environment[act[0]].actions[act[1]]


def _never(problem: Problem, acts: Collection[tuple[int, int]]) -> Problem:
    environment = [
        agent._replace(
            actions=tuple(
                action._replace(precondition=FALSE) if (owner, number) in acts else action
                for number, action in enumerate(agent.actions)
            )
        )
        for owner, agent in enumerate(problem.environment)
    ]
    return replace(problem, environment=tuple(environment), trusted=True)


def _never_happens(problem: Problem, groups: list[_Acts]) -> Change:
    def named(group: _Acts) -> str:
        agents = list(dict.fromkeys(problem.environment[owner].name for owner, _ in group))
        actions = list(dict.fromkeys(_action(problem, act).name for act in group))
        agent, action = (
            names[0] if len(names) == 1 else f"{names[0].partition('[')[0]}[...]"
            for names in (agents, actions)
        )
        place = _action(problem, group[0]).place
        return f"{agent} never does {action}" + (f" (line {place.line})" if place else "")

    place = _action(problem, groups[0][0]).place
    return {
        "kind": "never",
        "text": ", and ".join(map(named, groups)),
        "line": place and place.line,
        "actions": [
            {problem.environment[act[0]].name: _action(problem, act).name} for g in groups for act in g
        ],
    }
