"""Making a certificate for `unsolvable`. It is a search of its own, so a run that saves nothing does not pay for it."""

from __future__ import annotations

from contextlib import suppress
from time import perf_counter
from typing import NamedTuple

from umop.model.memory import Memory
from umop.model.variables import State
from umop.planning.brief import Brief
from umop.planning.interfaces import Planner
from umop.planning.losses import Losses, closed_system
from umop.planning.monitor import Monitor
from umop.planning.registry import registry
from umop.planning.task import Task
from umop.plans.certificate import Certificate, LostSet, certificate_of
from umop.plans.transfer import to_diagram
from umop.symbolic.backend import with_bdds
from umop.symbolic.setup import start_compiler
from umop.symbolic.system import TransitionSystem

_LEAST_PATIENCE = 60
_PATIENCE_A_SECOND = 10
"""Seconds for the proof, for each that the verdict took."""


class _TooLong(Exception):
    pass


class Prover(NamedTuple):
    brief: Brief
    algorithm: str
    """The one that gave the verdict."""
    uncovered: State
    seconds: float

    def certificate(self) -> Certificate | None:
        """None for a kind of problem that has none, or if it takes far more than the verdict did."""
        brief = self.brief._replace(checkpoints=False)
        if brief.problem.objective.may_last or not brief.promise.is_certified:
            return None
        monitor, deadline = Monitor(), perf_counter() + _LEAST_PATIENCE + _PATIENCE_A_SECOND * self.seconds

        def mind_the_time() -> None:
            if perf_counter() > deadline:
                raise _TooLong

        monitor.on_step = mind_the_time
        with suppress(_TooLong, MemoryError):
            return with_bdds(
                brief.backend,
                brief.problem,
                lambda: self._from_dead_ends(Task(brief, monitor)) or _from_losses(brief, monitor),
            )
        return None

    def _from_dead_ends(self, task: Task) -> Certificate | None:
        entry = registry().entries[Planner].get(self.algorithm)
        dead_ends = (
            entry.plugin.dead_ends(task, self.uncovered) if entry and self.brief.promise.closed else None
        )
        return certificate_of(task.stated_problem, dead_ends) if dead_ends else None


def _from_losses(brief: Brief, monitor: Monitor) -> Certificate | None:
    problem = Memory(brief.problem).planned
    compiler = start_compiler(problem, brief.backend, brief.settings)
    system = closed_system(TransitionSystem(compiler, brief.settings.partition, monitor.step))
    losses = Losses(system, problem.objective, system.initial)
    losses.grow(brief.promise)
    if not losses.has_wanted:
        return None
    found = losses.found[-1:] if brief.promise.is_bounded else losses.found
    diagram, roots = to_diagram(compiler, [loss.states for loss in found])
    sets = [
        LostSet((root,), (number - 1,) if number else (), not brief.promise.closed and loss.missed is None)
        for number, (root, loss) in enumerate(zip(roots, found, strict=True))
    ]
    return Certificate(diagram, tuple(sets))
