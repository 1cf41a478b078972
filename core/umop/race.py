"""Racing searches against each other, in child processes."""

from __future__ import annotations

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from multiprocessing.connection import wait
from time import perf_counter
from typing import TYPE_CHECKING, Any

from umop.errors import UmopError
from umop.monitor import Monitor, Throttle
from umop.plans.draft import SMALL_PLAN_NODES, Draft, Frozen, Summary
from umop.processes.worker import Worker, tell_parent

if TYPE_CHECKING:
    from umop.task import Task

Rival = Callable[["Task"], Draft]

_CAN_FORK = sys.platform == "linux"
_POLL_SECONDS = 0.01
_SECONDS_WITHOUT_FORK = 10


class _Overtaken(BaseException):
    """Unwinds the search that runs in this process."""


@dataclass
class _Finished(Draft):
    """A child's draft, as far as the parent needs it."""

    summary: Summary
    frozen: Frozen | None

    def _summary(self) -> Summary:
        return self.summary

    def _freeze(self) -> Frozen:
        assert self.frozen, "the rules were not asked for"
        return self.frozen


class Race:
    def __init__(self, task: Task, monitor: Monitor, rivals: Sequence[Rival], needs_rules: bool) -> None:
        self._task = task
        self._monitor = monitor
        self._rivals = rivals
        self._needs_rules = needs_rules
        self._can_fork = _CAN_FORK and not multiprocessing.current_process().daemon
        self._cleanup = ExitStack()
        self._running: list[Worker] = []
        self._started = False
        self._winner: Worker | None = None
        self._failure: BaseException = MemoryError()

    def run(self, first: Callable[[Task], Draft | None], head_start: float) -> Draft:
        deadline = perf_counter() + head_start + (0 if self._can_fork else _SECONDS_WITHOUT_FORK)
        poll = Throttle(_POLL_SECONDS, 1)
        with self._cleanup:
            self._monitor.on_step = lambda: poll.run(self._look_around, deadline)
            try:
                draft = first(self._task)
            except (_Overtaken, MemoryError):
                draft = None
            finally:
                self._monitor.on_step = None
            return draft or (self._await_winner() if self._started else self._rivals[0](self._task))

    def _look_around(self, deadline: float) -> None:
        if not self._started and perf_counter() > deadline:
            if not self._can_fork:
                raise _Overtaken
            self._started = True
            self._running = [
                self._cleanup.enter_context(Worker(self._compete, rival)) for rival in self._rivals
            ]
        self._listen(timeout=0)
        if self._winner:
            raise _Overtaken

    def _listen(self, timeout: float | None) -> None:
        ready = wait([worker.connection for worker in self._running], timeout) if self._running else []
        for worker in [worker for worker in self._running if worker.connection in ready]:
            try:
                kind, content = worker.receive()
            except (UmopError, MemoryError) as error:
                self._failure = error
                self._running.remove(worker)
                continue
            if kind == "decided":
                self._winner = worker
                return
            if kind == "checkpoint":
                tell_parent(kind, content)

    def _await_winner(self) -> Draft:
        while not self._winner:
            if not self._running:
                raise self._failure
            self._listen(timeout=None)
        for worker in self._running:
            if worker is not self._winner:
                worker.stop()
        while True:
            kind, content = self._winner.receive()
            if kind == "result":
                draft: Draft = content
                return draft

    def _compete(self, rival: Rival) -> Any:
        self._monitor.on_step = None
        draft = rival(self._task)
        tell_parent("decided", None)
        summary = draft._summary()
        finished = _Finished(
            summary, draft._freeze() if self._needs_rules or summary.nodes <= SMALL_PLAN_NODES else None
        )
        finished.algorithm, finished.gave_up = draft.algorithm, draft.gave_up
        finished.sequence = draft._sequence(summary)
        return finished
