"""A least set of the goal sections' conjuncts that cannot be met together."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from umop.base.source import Place
from umop.explanation.least import least_subset
from umop.explanation.trials import Trials
from umop.model.formula import TRUE, Formula, all_of
from umop.model.problem import Problem
from umop.translation import formula_text


class Conjunct(NamedTuple):
    section: str
    number: int
    """Which of the sections of that kind it is in."""
    formula: Formula

    def data(self, problem: Problem) -> dict[str, Any]:
        if not (place := self.formula.place):
            return {"text": formula_text(problem, self.formula), "line": None, "section": self.section}
        return {
            "text": text_at(place) + (f", with {place.bindings}" if place.bindings else ""),
            "line": place.line,
            "section": self.section,
            "file": place.source.name,
        }


def conjuncts_of(problem: Problem) -> list[Conjunct]:
    sections = {
        "goal": () if problem.goal is None else (problem.goal,),
        "always": problem.always,
        "repeatedly": problem.repeatedly,
    }
    return [
        Conjunct(section, number, part)
        for section, formulas in sections.items()
        for number, formula in enumerate(formulas)
        for part in _as_written(formula)
    ]


def least_conflict(
    problem: Problem, trials: Trials, on_smaller: Callable[[list[Conjunct]], None]
) -> list[Conjunct]:
    """The problem must have no plan. `on_smaller` hears of each smaller conflict on the way."""
    smallest = every = conjuncts_of(problem)

    def has_no_plan(kept: list[Conjunct]) -> bool:
        nonlocal smallest
        if trials.has_plan(_asking_only(problem, kept)):
            return False
        if len(kept) < len(smallest):
            on_smaller(smallest := list(filter(set(kept).__contains__, every)))
        return True

    on_smaller(every)
    return [] if problem.goal is None and has_no_plan([]) else least_subset(every, has_no_plan)


def text_at(place: Place) -> str:
    """On one line. A comment starts with % in NADL and AR, and with ; in PDDL, where no formula has the other."""
    text = place.source.text[place.offset : place.offset + place.length]
    return " ".join(re.sub(r"[%;][^\n]*\n", " ", text).split())


def _as_written(formula: Formula) -> Iterator[Formula]:
    """A conjunction is opened unless it was written as one thing, such as the use of a definition."""
    if formula.op == "and" and (
        not formula.place or all(_lies_in(formula.place, p.place) for p in formula.args)
    ):
        for part in formula.args:
            yield from _as_written(part)
    elif formula.op != "const" or not formula.value:
        yield formula


def _lies_in(outer: Place, inner: Place | None) -> bool:
    return inner is not None and outer.offset <= inner.offset < outer.offset + outer.length


def _asking_only(problem: Problem, kept: Collection[Conjunct]) -> Problem:
    def sections(kind: str) -> tuple[Formula, ...]:
        numbers = sorted({one.number for one in kept if one.section == kind})
        return tuple(all_of(one.formula for one in kept if one[:2] == (kind, number)) for number in numbers)

    goal = None if problem.goal is None else all_of(sections("goal"))
    always = sections("always") if kept or goal is not None else (TRUE,)
    return replace(problem, goal=goal, always=always, repeatedly=sections("repeatedly"), trusted=True)
