"""What an algorithm is given."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import cached_property
from typing import TYPE_CHECKING

from umop.guarantees import Guarantee
from umop.model.problem import Problem
from umop.monitor import Monitor
from umop.plugins.interfaces import Backend
from umop.settings import Cover, Settings

if TYPE_CHECKING:
    from umop.encoding.compiler import Compiler
    from umop.encoding.system import TransitionSystem
    from umop.plans.builder import PlanBuilder
    from umop.plans.draft import Draft


class Task:
    """A problem and the user's choices. Nothing is encoded until `system` is first used."""

    def __init__(
        self, problem: Problem, guarantee: Guarantee, backend: Backend, settings: Settings, monitor: Monitor
    ) -> None:
        self.problem = problem
        self._guarantee = guarantee
        self._settings = settings
        self._monitor = monitor
        self._notes: list[str] = []
        self._needs_rules = True
        self._backend = backend

    @property
    def cover(self) -> Cover:
        return self._settings.cover

    @cached_property
    def system(self) -> TransitionSystem:
        from umop.encoding.system import TransitionSystem

        with self._monitor.phase("encode"):
            system = TransitionSystem(self._compiler, self._settings.partition, self._monitor.step)
        if self.cover == "initial":
            with self._monitor.phase("reach"):
                system._narrow()
        return system

    def new_plan(self) -> PlanBuilder:
        from umop.plans.builder import PlanBuilder

        system = self.system
        return PlanBuilder(self._compiler, system, self._guarantee, self.cover, self._monitor.grew)

    def race(
        self,
        first: Callable[[Task], Draft | None],
        rivals: Sequence[Callable[[Task], Draft]],
        head_start: float,
    ) -> Draft:
        """The plan of whichever search ends first. `first` runs here, and must call `step` often.

        The rivals start in child processes after `head_start` seconds. If `first` gives None before that,
        or takes long where there is no fork, the first rival runs here instead.
        """
        from umop.race import Race

        return Race(self, self._monitor, rivals, self._needs_rules).run(first, head_start)

    def phase(self, name: str) -> AbstractContextManager[None]:
        """Time a part of the work under a name of its own."""
        return self._monitor.phase(name)

    def step(self) -> None:
        """Call this often in a search that does not use `system`, so that its progress shows."""
        self._monitor.step()

    def note(self, text: str) -> None:
        """Tell the user something about this run, in the report."""
        self._notes.append(text)

    @cached_property
    def _compiler(self) -> Compiler:
        from umop.encoding.setup import start_compiler

        return start_compiler(self.problem, self._backend, self._settings)
