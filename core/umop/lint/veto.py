"""A system action whose effect has no solution when the environment takes some action, and so forbids it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from umop.base.errors import Notice
from umop.lint.frugal import FrugalCompiler
from umop.lint.survey import Survey, has_solution, takes_in
from umop.lint.templates import once_each
from umop.model.agents import Action
from umop.model.formula import Formula, conjuncts, subterms
from umop.model.problem import Problem
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node
from umop.view import View

_SHOWN = 10
_HINT = (
    "a plan may count on that, though nothing binds a real environment: "
    "let the effect say what happens then, as in crashed' <=> does(...)"
)


class _Suspect(NamedTuple):
    agent: int
    code: int
    asked: list[int]
    """The agents that its effect names."""


class _Veto(NamedTuple):
    suspect: _Suspect
    victim: int
    cases: Node
    """States, and actions of the agents asked about, where only the victim's choice leaves no solution."""


def vetoes(problem: Problem) -> list[Notice]:
    """Those that a fixed, small effort finds. It takes no back end, so a front end can ask on every read."""
    suspects = list(_suspects(problem))
    if not suspects:
        return []
    compiler = FrugalCompiler(problem)
    found: list[tuple[_Veto, Notice]] = []
    for suspect in suspects:
        with compiler.attempt():
            for veto in _vetoes(compiler, suspect):
                found.append((veto, _notice(compiler, veto, compiler.manager.pick(veto.cases), None)))
    if found:
        with compiler.attempt():
            survey = Survey(compiler, View(problem))
            return list(islice(once_each(_witnessed(survey, [veto for veto, _ in found])), _SHOWN))
    return list(islice(once_each(notice for _, notice in found), _SHOWN))


def unreported_vetoes(survey: Survey) -> Iterator[Notice]:
    """All, whatever they cost to find, but for those that the front end has warned of."""
    warned = {notice.place for notice in survey.problem.warnings if notice.hint == _HINT}
    found = [veto for suspect in _suspects(survey.problem) for veto in _vetoes(survey.compiler, suspect)]
    return (notice for notice in _witnessed(survey, found) if notice.place not in warned)


def _suspects(problem: Problem) -> Iterator[_Suspect]:
    numbers = {agent.name: number for number, agent in enumerate(problem.agents)}
    for number, agent in enumerate(problem.system if problem.environment else ()):
        for code, action in enumerate(agent.actions):
            asked = sorted({numbers[node.value[0]] for node in subterms(action.effect) if node.op == "does"})
            if asked and asked[-1] >= len(problem.system) and not _only_defines_flags(action.effect):
                yield _Suspect(number, code, asked)


def _only_defines_flags(effect: Formula) -> bool:
    """Whether it is `p' <=> F` for distinct flags, which has a solution however large each F is."""
    sides = [part.args if part.op == "iff" else () for part in conjuncts(effect)]
    flags = {pair[0].value for pair in sides if pair and pair[0].op == "next"}
    return len(flags) == len(sides) and all(node.op != "next" for node in subterms(*(b for _, b in sides)))


def _vetoes(compiler: Compiler, suspect: _Suspect) -> Iterator[_Veto]:
    manager, problem = compiler.manager, compiler.problem
    action = _action(problem, suspect)
    solvable = has_solution(compiler, action)
    failing = compiler.compile(action.precondition) & ~solvable
    if failing == manager.false:
        return
    company = compiler.takes(suspect.agent, suspect.code) & compiler.states()
    for other in suspect.asked:
        if other != suspect.agent:
            company &= manager.any_of(
                compiler.takes(other, code) & _is_open(compiler, other, option)
                for code, option in enumerate(problem.agents[other].actions)
            )
    for victim in (other for other in suspect.asked if other >= len(problem.system)):
        otherwise = manager.and_exists(solvable, company, frozenset(compiler.layout.action[victim]))
        if (cases := failing & company & otherwise) != manager.false:
            yield _Veto(suspect, victim, cases)


def _is_open(compiler: Compiler, agent: int, action: Action) -> Node:
    """A teammate's effect is not heeded: two that forbid the same action would excuse each other."""
    if agent < len(compiler.problem.system):
        return compiler.compile(action.precondition)
    return has_solution(compiler, action)


def _witnessed(survey: Survey, found: list[_Veto]) -> Iterator[Notice]:
    for veto in found:
        if example := survey.example(veto.cases & ~survey.goal, past_goal=False):
            yield _notice(survey.compiler, veto, example.bits, example.text)


def _notice(compiler: Compiler, veto: _Veto, bits: Mapping[int, bool], witness: str | None) -> Notice:
    problem = compiler.problem
    action, victim = _action(problem, veto.suspect), problem.agents[veto.victim]
    forbidden = victim.actions[takes_in(compiler, veto.victim, bits)]
    message = (
        f"the effect of {action.name} of {problem.agents[veto.suspect.agent].name} "
        f"forbids the environment's action {forbidden.name} of {victim.name}"
    )
    asks = (node for node in subterms(action.effect) if node.op == "does" and node.value[0] == victim.name)
    return Notice(f"{message}, in {witness}" if witness else message, next(asks).place or action.place, _HINT)


def _action(problem: Problem, suspect: _Suspect) -> Action:
    return problem.agents[suspect.agent].actions[suspect.code]
