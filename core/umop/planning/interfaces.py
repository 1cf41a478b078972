"""Algorithms and input languages, as plugins."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from umop.base.errors import UsageError
from umop.base.plugin import Plugin
from umop.model.agents import Joint
from umop.model.variables import State

if TYPE_CHECKING:
    from umop.base.source import Source
    from umop.model.guarantees import Guarantee
    from umop.model.objective import GoalKind
    from umop.model.problem import Problem
    from umop.planning.task import Task
    from umop.plans.certificate import DeadEnd
    from umop.plans.draft import Draft
    from umop.view import View


WeakPlans = Callable[[State], Sequence[tuple[Joint, State]] | None]
"""Gives a way from a state to the goal, as actions with the states that they may lead to; None if there is none."""


class Planner(Plugin, ABC):
    """A planning algorithm."""

    guarantee: Guarantee
    """What its plans promise from every state that they cover."""
    shortest: bool = False
    """Whether layer n holds the states that are exactly n steps away, so that `steps` can be reported."""
    minimizes_cost: bool = False
    """Whether, given `task.prices`, its plan is the cheapest and has its `cost` set."""
    takes: tuple[GoalKind, ...] = ("goal",)
    """The kinds of goal that it plans for. Any other is refused before it is asked."""

    def guarantee_for(self, kind: GoalKind) -> Guarantee:
        return self.guarantee

    @abstractmethod
    def plan(self, task: Task) -> Draft:
        """Build a plan, starting from `task.new_plan()`."""

    def dead_ends(self, task: Task, state: State) -> Sequence[DeadEnd] | None:
        """Why there is no strong cyclic plan from this initial state. None leaves the proof to symbolic search."""
        return None

    def weak_plans(self, task: Task) -> WeakPlans | None:
        """With `dead_ends`, this lets `explain` find a losing run without BDDs."""
        return None


class FrontEnd(Plugin, ABC):
    """An input language."""

    endings: tuple[str, ...] = ()
    """File endings in lower case, with the dot."""

    def recognises(self, text: str) -> bool:
        """Whether `text` looks like this language. Asked when a file's ending does not say."""
        return False

    def part(self, source: Source) -> Literal["whole", "domain", "problem"]:
        """Whether a file is a problem by itself, or one of a pair. A study pairs its files by this."""
        return "whole"

    @abstractmethod
    def parse(self, sources: Sequence[Source]) -> Problem:
        """The problem in `sources`, with its `language` and `sources` set."""

    def parse_with(self, sources: Sequence[Source], constants: Mapping[str, Any]) -> Problem:
        """Like `parse`, with some constants set: to numbers, to tables, or to what was typed after `-D NAME=`."""
        raise UsageError(f"cannot set {', '.join(constants)}: {self.name} has no constants")

    def view(self, problem: Problem) -> View:
        """How this language reads and shows the states and actions of `problem`."""
        from umop.view import View

        return View(problem)
