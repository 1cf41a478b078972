"""Holding a worker to a time and a memory limit."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any, NamedTuple

from umop.processes.worker import Worker

_POLL_SECONDS = 0.02


class Limits(NamedTuple):
    seconds: float | None = None
    megabytes: float | None = None


def supervise(
    worker: Worker, limits: Limits, on_message: Callable[[str, Any], None] = lambda *_: None
) -> Any:
    """The worker's result. Past a limit it is stopped, and TimeoutError or MemoryError is raised.

    `on_message` gets what the worker tells its parent, and a `tick` many times a second.
    """
    with worker:
        started = ticked = monotonic()
        while True:
            if worker.connection.poll(_POLL_SECONDS):
                kind, content = worker.receive()
                if kind == "result":
                    return content
                on_message(kind, content)
            now = monotonic()
            if limits.seconds is not None and now - started >= limits.seconds:
                raise TimeoutError
            if now - ticked >= _POLL_SECONDS:
                ticked = now
                on_message("tick", now - started)
                if limits.megabytes is not None and megabytes_used(worker.process.pid) > limits.megabytes:
                    raise MemoryError


def megabytes_used(pid: int) -> float:
    """Resident memory of a process and its children. An address-space limit would count reserved stacks."""
    import psutil

    used = 0
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            used += member.memory_info().rss
    return used / 2**20
