"""Mistakes in the initial condition and in what the problem asks for."""

from collections.abc import Iterator
from contextlib import suppress

from umop.base.errors import Notice
from umop.lint.hopeless import why_goal_is_false
from umop.lint.meter import TooCostly
from umop.lint.safety import about_now
from umop.lint.survey import Survey
from umop.model.formula import Formula

_CONTRADICTION = "look for parts that contradict each other, or a value outside its variable's range"


def impossible_conditions(survey: Survey) -> Iterator[Notice]:
    problem = survey.problem
    if survey.is_empty(survey.initial):
        message = "no state satisfies the initial condition, so the problem is solved vacuously"
        yield Notice(message, problem.initially.place, _CONTRADICTION)
    if problem.goal is not None and not why_goal_is_false(problem):
        yield from _out_of_reach(survey, problem.goal, "the goal")
    for role, conditions in (("`repeatedly`", problem.repeatedly), ("`assume`", problem.assumptions)):
        for condition in conditions:
            yield from _out_of_reach(survey, condition, f"this {role}")


def unsafe_starts(survey: Survey) -> Iterator[Notice]:
    for part, whole, states in survey.safety.breaches(survey.initial):
        yield Notice(
            f"the initial state {survey.show(survey.manager.pick(states))} breaks `always`",
            whole.place or part.place,
            "`always` must hold in the first state too, so no plan covers this one: rule it out in `initially`",
        )


def _out_of_reach(survey: Survey, condition: Formula, role: str) -> Iterator[Notice]:
    states = survey.compiler.compile(about_now(condition)) & survey.states
    if survey.is_empty(states):
        yield Notice(f"no state satisfies {role}", condition.place, _CONTRADICTION)
        return
    with suppress(TooCostly):
        safe, against = survey.safety.first_safe(states)
        if survey.is_empty(safe):
            others = " together with others" * (len(set(against)) > 1)
            hint = f"every state that satisfies {role} breaks this `always`{others}: correct one of them"
            yield Notice(f"{role} contradicts `always`", against[-1].place or condition.place, hint)
            return
    reach = survey.reach
    if reach.complete and not survey.is_empty(reach.states) and survey.is_empty(states & reach.states):
        way = " without breaking `always`" * bool(survey.problem.always)
        hint = f"no actions lead there from an initial state{way}, even with luck"
        yield Notice(f"no reachable state satisfies {role}", condition.place, hint)
