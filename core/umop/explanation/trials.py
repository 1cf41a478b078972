"""Planning for changed copies of a problem, to learn only whether they have a plan."""

from __future__ import annotations

from dataclasses import replace

from umop.model.guarantees import Promise, promise_of
from umop.model.problem import Problem
from umop.planning.monitor import Monitor
from umop.planning.registry import registry
from umop.planning.run import Run

_DECIDERS = {"strong-cyclic": "auto", "best-effort": "optimistic", "classical": "auto"}
"""The quickest complete algorithm with the same verdicts, where that is not the one named after the guarantee."""


class Trials:
    def __init__(self, asked: Run, monitor: Monitor) -> None:
        self._brief = asked.brief._replace(
            settings=replace(asked.brief.settings, cover="initial", minimize="steps"),
            needs_rules=False,
            checkpoints=False,
        )
        self._monitor = monitor
        self._asked = asked.planner.name
        self.promise = asked.brief.promise

    def has_plan(self, problem: Problem, promise: Promise | None = None) -> bool:
        """By default, with the guarantee that was asked for."""
        name = promise.name if promise else self._asked if self._asked == "classical" else self.promise.name
        algorithm = name if name == self._asked == "strong-cyclic" else _DECIDERS.get(name, name)
        planner = registry().algorithm(algorithm)
        promise = promise_of(planner.guarantee_for(problem.objective.kind))
        run = Run(planner, self._brief._replace(problem=problem, algorithm=algorithm, promise=promise))
        return run.search(self._monitor).coverage().uncovered_example is None

    def has_plan_without_warning(self, problem: Problem, promise: Promise) -> bool:
        """A plan that wins only by making an assumption fail comes with a warning."""
        warned = len(self._monitor.warnings)
        return self.has_plan(problem, promise) and len(self._monitor.warnings) == warned
