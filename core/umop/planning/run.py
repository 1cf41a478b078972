"""One run of an algorithm, from problem to result."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from umop.base.errors import Notice, UnsupportedError, UsageError
from umop.base.options import GivenOptions
from umop.base.processes.ownership import address_space_limit
from umop.base.processes.supervisor import Limits
from umop.base.processes.worker import tell_parent
from umop.model.guarantees import promise_of
from umop.model.objective import KIND_WORDS, Objective
from umop.model.problem import Problem, levels_of
from umop.planning.brief import Brief
from umop.planning.interfaces import Planner
from umop.planning.monitor import Monitor
from umop.planning.registry import registry
from umop.planning.task import Task
from umop.plans.draft import Finished
from umop.symbolic.backend import Backend
from umop.symbolic.settings import Minimize, Settings

_TINY_LEVELS = 48
"""BDDs with no more levels than this fit in any address space that Python does."""


class Run(NamedTuple):
    planner: Planner
    brief: Brief

    @classmethod
    def of(
        cls,
        problem: Problem,
        algo: str,
        backend: str,
        settings: Settings,
        options: GivenOptions,
        monitor: Monitor,
        needs_rules: bool = True,
        checkpoints: bool = False,
    ) -> Run:
        """Without `needs_rules`, only a small plan has its rules in the result."""
        planner = options.configure(registry().algorithm(algo))
        _require_taken(planner, problem.objective)
        settings = replace(settings, minimize=_minimized(planner, problem, settings.minimize, monitor))
        with monitor.phase("backend"):
            chosen = options.configure(registry().backend(backend, settings.wants_reordering(problem)))
        options.reject_unused()
        if settings.reorder == "on" and not chosen.load().can_reorder:
            hint = "use --reorder auto, or --backend cudd"
            raise UsageError(f"back end {chosen.name} cannot reorder variables", hint=hint)
        monitor.tell(backend=chosen.name)
        promise = promise_of(planner.guarantee_for(problem.objective.kind))
        brief = Brief(problem, planner.name, promise, chosen, settings, needs_rules, checkpoints)
        return cls(planner, brief)

    @property
    def is_installed(self) -> bool:
        """Whether its plugins come from packages. One that the host registers may rely on the host's state."""
        entries = registry().entries
        return all(
            (entries[Planner][self.planner.name].origin, entries[Backend][self.brief.backend.name].origin)
        )

    def needs_a_process(self, limits: Limits) -> bool:
        """To keep the limits, or because at an address-space limit a library may abort the process."""
        may_abort = (
            address_space_limit() and levels_of(self.brief.problem) > _TINY_LEVELS and self.is_installed
        )
        return any(limits) or bool(may_abort)

    def search(self, monitor: Monitor) -> Finished:
        return self.brief.carry_out(lambda: Task(self.brief, monitor).run(self.planner.plan), monitor)

    def search_and_tell(self) -> tuple[Finished, list[str], dict[str, float]]:
        """For a child process: the draft, the notes and the seconds."""
        monitor = Monitor(partial(tell_parent, "facts"))
        return self.search(monitor), monitor.notes, monitor.seconds()


def _require_taken(planner: Planner, objective: Objective) -> None:
    if (kind := objective.kind) not in planner.takes:
        able = [name for name, entry in registry().entries[Planner].items() if kind in entry.plugin.takes]
        section = (*objective.assumptions, *objective.repeatedly, *objective.conditions)[0]
        hint = f"use --algo {' or '.join(able[:3])}" if able else None
        raise UnsupportedError(f"{planner.name} does not plan for {KIND_WORDS[kind]}", section.place, hint)


def _minimized(planner: Planner, problem: Problem, asked: Minimize, monitor: Monitor) -> Minimize:
    """`cost` or `steps`. An algorithm that finds no cheapest plan may still take the costs as advice."""
    obstacle = problem.cost_obstacle
    if problem.costs and problem.objective.may_last:
        obstacle = Notice("a run of this problem may go on for ever", problem.objective.conditions[0].place)
    if asked == "cost" and obstacle:
        message = f"these costs cannot be minimised: {obstacle.message}"
        raise UnsupportedError(message, obstacle.place, "use --minimize steps")
    if asked == "cost" and not planner.minimizes_cost:
        hint = "use --algo classical, strong or optimistic"
        raise UnsupportedError(f"{planner.name} does not find a cheapest plan", hint=hint)
    if asked == "auto" and obstacle:
        monitor.warn(f"costs are not minimised, because {obstacle.message}", obstacle.place)
    elif asked == "cost" and not problem.costs:
        monitor.warn("the problem states no costs, so steps are minimised")
    return "cost" if asked != "steps" and problem.costs and not obstacle else "steps"
