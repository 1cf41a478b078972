"""Warnings about likely modelling mistakes. docs/check.md lists them."""

from collections.abc import Iterator
from itertools import islice

from umop.base.errors import Notice
from umop.lint.actions import free_variables, unsolvable_effects, unused_actions
from umop.lint.goals import impossible_conditions, unsafe_starts
from umop.lint.survey import Survey
from umop.lint.templates import once_each
from umop.lint.veto import unreported_vetoes, vetoes
from umop.lint.world import stopped_worlds
from umop.model.problem import Problem
from umop.planning.registry import registry
from umop.symbolic.backend import with_bdds
from umop.symbolic.settings import Settings
from umop.symbolic.setup import start_compiler

__all__ = ["check", "vetoes"]

_SHOWN_OF_A_KIND = 10


def check(problem: Problem, backend: str = "auto") -> list[Notice]:
    """The front end's warnings, then those that take BDDs to find."""
    chosen = registry().backend(backend)

    def find() -> list[Notice]:
        survey = Survey(start_compiler(problem, chosen, Settings()), registry().view(problem))
        kinds = {
            "the text": iter(problem.warnings),
            "the initial condition and the goal": once_each(impossible_conditions(survey)),
            "initial states that break `always`": once_each(unsafe_starts(survey)),
            "agents that stop the world": once_each(stopped_worlds(survey)),
            "effects that forbid an action of the environment": once_each(unreported_vetoes(survey)),
            "actions that never apply": unused_actions(survey),
            "effects with no solution": unsolvable_effects(survey),
            "variables left free": once_each(free_variables(survey)),
        }
        return [notice for topic, notices in kinds.items() for notice in _capped(notices, topic)]

    return with_bdds(chosen, problem, find)


def _capped(notices: Iterator[Notice], topic: str) -> Iterator[Notice]:
    yield from islice(notices, _SHOWN_OF_A_KIND)
    if more := sum(1 for _ in notices):
        yield Notice(f"{more:,} more about {topic}")
