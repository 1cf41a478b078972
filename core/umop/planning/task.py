"""What an algorithm is given."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Container, Sequence
from contextlib import AbstractContextManager
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING, Any

from umop.base.lazy import lazy
from umop.base.processes.ownership import lower_priority
from umop.model.costs import Prices, prices_of
from umop.model.memory import Memory
from umop.model.problem import Problem
from umop.planning.brief import Brief
from umop.planning.monitor import Monitor, Throttle
from umop.plans.draft import Draft, Finished
from umop.plans.rule_list import RuleList
from umop.symbolic.settings import Cover

if TYPE_CHECKING:
    from umop.plans.builder import PlanBuilder
    from umop.plans.lasting import LastingPlan, Ranking
    from umop.plans.stages import StagedPlan
    from umop.symbolic.compiler import Compiler
    from umop.symbolic.sets import SymbolicSet
    from umop.symbolic.system import TransitionSystem

_CHECKPOINT_SECONDS = 0.25
_CHECKPOINT_SHARE = 0.25


class Task:
    """A problem and the user's choices. Nothing is encoded until `system` is first used."""

    def __init__(self, brief: Brief, monitor: Monitor) -> None:
        self.stated_problem = Memory(brief.problem).planned
        self.goal_kind = brief.problem.objective.kind
        self._brief = brief
        self._monitor = monitor
        self._checkpoints = Throttle(_CHECKPOINT_SECONDS, _CHECKPOINT_SHARE)

    @property
    def cover(self) -> Cover:
        return self._brief.settings.cover

    @property
    def cores(self) -> int:
        """How many this process may use."""
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

    @lazy
    def prices(self) -> Prices | None:
        """None if it is steps that count."""
        return prices_of(self.stated_problem) if self._brief.settings.minimize == "cost" else None

    @lazy
    def problem(self) -> Problem:
        """The stated problem. On the way to a goal, `always` is compiled to the moves that are allowed."""
        if not self.stated_problem.always or self.stated_problem.objective.may_last:
            return self.stated_problem
        from umop.planning.safety import with_dead_ends, with_safe_moves

        if self._brief.promise.closed:
            return with_dead_ends(self.stated_problem)
        return with_safe_moves(self.stated_problem, self._compiler, self.system)

    @lazy
    def system(self) -> TransitionSystem:
        from umop.symbolic.system import TransitionSystem

        with self._monitor.phase("encode"):
            system = TransitionSystem(self._compiler, self._brief.settings.partition, self._monitor.step)
            system.encode()
        with self._monitor.phase("reach"):
            system.narrow(self.cover)
            if self.stated_problem.always:
                system.restrict(for_ever=not self._brief.promise.closed)
        return system

    def part(self, actions: Sequence[Collection[int]]) -> TransitionSystem:
        """The system with only these actions of each agent. Every state is in play, and `always` is left to you."""
        from umop.symbolic.system import TransitionSystem

        return TransitionSystem(
            self._compiler.within({}, actions), self._brief.settings.partition, self._monitor.step
        )

    def new_plan(self) -> PlanBuilder:
        from umop.plans.builder import PlanBuilder

        system = self.system
        return PlanBuilder(self._compiler, system, self._brief.promise, self.cover, self._grew)

    def new_staged_plan(self) -> StagedPlan:
        from umop.plans.stages import StagedPlan

        return StagedPlan(self._compiler, self._brief.promise, self._monitor.step, self._grew)

    def lasting_plan(self, winning: SymbolicSet, rankings: Sequence[Ranking]) -> LastingPlan:
        from umop.plans.lasting import LastingPlan

        return LastingPlan(self._compiler, self.system, self._brief.promise, self.cover, winning, rankings)

    def race(
        self,
        first: Callable[[Task], Draft | None],
        rivals: Sequence[Callable[[Task], Draft | None]],
        head_start: float,
        long_shots: Container[Callable[[Task], Draft | None]] = (),
    ) -> Draft:
        """The plan of whichever search ends first. `first` runs here, and must call `step` often.

        The rivals start in child processes after `head_start` seconds, the `long_shots` among them at low priority.
        If `first` gives None before that, or takes long where no child can be had, the first rival runs here
        instead. That one must not give None.
        """
        from umop.planning.race import Race

        race = Race(self._monitor, [partial(self._compete, rival, rival in long_shots) for rival in rivals])
        draft = race.run(partial(first, self), head_start) or rivals[0](self)
        assert draft, "the first rival gave no plan"
        return draft

    def phase(self, name: str) -> AbstractContextManager[None]:
        """Time a part of the work under a name of its own."""
        return self._monitor.phase(name)

    def step(self) -> None:
        """Call this often in a search that does not use `system`, so that its progress shows."""
        self._monitor.step()

    def show(self, doing: str, gained_ground: bool = False) -> None:
        """Say how far the search has come, for the live line. In a race, gaining ground puts the rivals off."""
        self._monitor.doing = doing
        if gained_ground:
            self._monitor.gained_at = perf_counter()

    def checkpoint(self, partial_plan: Callable[[], Draft]) -> None:
        """Offer what can be saved if a limit ends the run. It is asked for now and then, and only under a limit."""
        if self._brief.checkpoints:
            self._checkpoints.run(self._send_checkpoint, partial_plan)

    def note(self, text: str) -> None:
        """Tell the user something about this run, in the report."""
        self._monitor.notes.append(text)

    def warn(self, text: str) -> None:
        """A note that the command also shows as a warning."""
        self._monitor.warn(text)

    def run(self, search: Callable[[Task], Draft]) -> Draft:
        """The search's draft, made safe if it is a list of rules that may stray."""
        draft = search(self)
        if not (self.stated_problem.always and isinstance(draft, RuleList)) or self._brief.promise.closed:
            return draft
        from umop.planning.safety import WithFallback

        return WithFallback(draft, self._compiler, self.system)

    def __reduce__(self) -> Any:
        return Task, (self._brief, Monitor())

    @lazy
    def _compiler(self) -> Compiler:
        from umop.symbolic.setup import start_compiler

        return start_compiler(self.stated_problem, self._brief.backend, self._brief.settings)

    def _grew(self, draft: Draft) -> None:
        self._monitor.grew(draft)
        self.checkpoint(lambda: draft)

    def _send_checkpoint(self, partial_plan: Callable[[], Draft]) -> None:
        from umop.base.processes.worker import tell_parent
        from umop.plans.file import to_bytes

        with self._monitor.phase("rules"):
            draft = partial_plan()
            plan_file = to_bytes(self._brief.table(draft.freeze(), draft.algorithm, complete=False))
        tell_parent("checkpoint", (plan_file, draft.coverage().counts()))

    def _compete(
        self, rival: Callable[[Task], Draft | None], is_long_shot: bool, on_decided: Callable[[], None]
    ) -> Finished | None:
        def search(task: Task) -> Draft:
            if (draft := rival(task)) is None:
                raise _GaveUp
            return draft

        self._monitor.on_step = None
        if is_long_shot:
            lower_priority()
        try:
            return self._brief.carry_out(partial(self.run, search), self._monitor, on_decided)
        except _GaveUp:
            return None


class _GaveUp(Exception):
    pass
