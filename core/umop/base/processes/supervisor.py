"""Holding a worker to a time and a memory limit."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any, NamedTuple

from umop.base.processes.worker import Worker, with_news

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
        ticked = worker.started
        while True:
            if with_news([worker], _POLL_SECONDS):
                kind, content = worker.receive()
                if kind == "result":
                    return content
                on_message(kind, content)
            now = monotonic()
            is_late = limits.seconds is not None and now - worker.started >= limits.seconds
            if is_late or now - ticked >= _POLL_SECONDS:
                ticked = now
                on_message("tick", now - worker.started)
                if is_late:
                    raise TimeoutError
                if (
                    limits.megabytes
                    and megabytes_used(worker.process.pid, limits.megabytes) > limits.megabytes
                ):
                    raise MemoryError


def megabytes_used(pid: int, exact_from: float = 0) -> float:
    """Resident memory of a process, and what its children do not share with it.

    Telling what is shared is slow, so below `exact_from` it is not subtracted.
    """
    import psutil

    used = 0
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        used, children = process.memory_info().rss, process.children(recursive=True)
        if (at_most := used + sum(child.memory_info().rss for child in children)) < exact_from * 2**20:
            return float(at_most / 2**20)
        used += sum(child.memory_full_info().uss for child in children)
    return used / 2**20
