"""Racing searches against each other, in child processes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pickle import PicklingError
from time import perf_counter

from umop.base.errors import UmopError
from umop.base.processes.worker import Worker, tell_parent, with_news
from umop.planning.monitor import Monitor, Throttle
from umop.plans.draft import Draft, Finished

Rival = Callable[[Callable[[], None]], Finished | None]
"""A search, which calls its argument as soon as it has a verdict. Its rules may take longer. None if it gives up."""

_POLL_SECONDS = 0.01
_SECONDS_WITHOUT_RIVALS = 10
_MAX_HEAD_STARTS = 4


class _Overtaken(BaseException):
    """Unwinds the search that runs in this process."""


class Race:
    def __init__(self, monitor: Monitor, rivals: Sequence[Rival]) -> None:
        self._monitor = monitor
        self._waiting = list(rivals)
        self._cleanup = ExitStack()
        self._running: list[Worker] = []
        self._began = self._head_start = 0.0
        self._yield_at = float("inf")
        self._winner: Worker | None = None
        self._failure: BaseException | None = None

    def run(self, first: Callable[[], Draft | None], head_start: float) -> Draft | None:
        """None if `first` has no plan and no rival has run: one of them must then run here."""
        self._began, self._head_start = perf_counter(), head_start
        with self._cleanup:
            self._monitor.on_step = partial(Throttle(_POLL_SECONDS, 1).run, self._look_around)
            try:
                draft = first()
            except (_Overtaken, MemoryError):
                draft = None
            finally:
                self._monitor.on_step = None
            return draft or self._await_winner()

    def _look_around(self) -> None:
        """The head start begins anew whenever the first search gains ground, up to a limit."""
        since = min(
            max(self._began, self._monitor.gained_at), self._began + (_MAX_HEAD_STARTS - 1) * self._head_start
        )
        if self._waiting and perf_counter() > since + self._head_start:
            self._start_rivals()
        self._listen(timeout=0)
        if self._winner or perf_counter() > self._yield_at:
            raise _Overtaken

    def _start_rivals(self) -> None:
        rivals, self._waiting = self._waiting, []
        try:
            for rival in rivals:
                self._running.append(self._cleanup.enter_context(Worker(rival, _tell_decided)))
        except (PicklingError, OSError):
            if not self._running:
                self._yield_at = perf_counter() + _SECONDS_WITHOUT_RIVALS

    def _listen(self, timeout: float | None) -> None:
        for worker in with_news(self._running, timeout):
            try:
                kind, content = worker.receive()
            except (UmopError, MemoryError) as error:
                self._failure = error
                self._running.remove(worker)
                continue
            if kind == "decided":
                self._winner = worker
                return
            if kind == "result":
                self._running.remove(worker)
            if kind == "checkpoint":
                tell_parent(kind, content)

    def _await_winner(self) -> Draft | None:
        while self._running and not self._winner:
            self._listen(timeout=None)
        if not self._winner:
            if self._failure:
                raise self._failure
            return None
        for worker in self._running:
            if worker is not self._winner:
                worker.stop()
        while True:
            kind, content = self._winner.receive()
            if kind == "result":
                draft: Draft = content
                return draft


def _tell_decided() -> None:
    tell_parent("decided", None)
