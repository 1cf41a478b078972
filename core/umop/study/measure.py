"""One run, from trial to row, whatever becomes of it."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import CancelledError
from dataclasses import replace
from typing import Any

from umop.api.job import Request
from umop.base.errors import InternalError, UmopError
from umop.base.processes.supervisor import megabytes_used, supervise
from umop.base.processes.worker import Worker
from umop.planning.progress import Progress
from umop.study.checking import checked
from umop.study.design import Trial, settings_of
from umop.study.job import study_job
from umop.study.rows import Row

_REPORTED = (
    *("status", "message", "guarantee", "initial_states", "covered_initial_states"),
    *("steps", "guarantees", "plan_nodes", "peak_nodes", "seconds", "versions"),
)
_SAMPLE_SECONDS = 0.2


def measure(trial: Trial, cancelled: Callable[[], bool]) -> Row:
    """Raises CancelledError, with the process stopped, as soon as `cancelled` says so."""
    row = trial.row
    request = Request(
        sources=trial.instance.sources,
        frontend=trial.instance.frontend,
        algo=row.algorithm,
        backend=row.backend,
        settings=settings_of(row.setup),
        describe=None,
        save=False,
        checkpoint=False,
        options=row.options,
        constants=row.constants,
    )
    worker = Worker(study_job, request, fresh=True)
    watch = _Watch(worker.process.pid, cancelled)
    try:
        report = supervise(worker, row.limits, watch.hear)
    except TimeoutError:
        report = watch.stopped("timeout")
    except MemoryError:
        report = watch.stopped("memout")
    except UmopError as error:
        report = watch.stopped(
            "crashed" if isinstance(error, InternalError) else "unsupported", error.message
        )
    known = watch.facts | report
    row = replace(
        row,
        **{name: known[name] for name in _REPORTED if name in known},
        peak_megabytes=round(max(watch.peak, report.get("peak_megabytes", 0)), 1) or None,
    )
    if trial.check_limits is None or row.status != "solved":
        return row
    return checked(row, request, trial.check_limits, lambda *_: _stop_if(cancelled))


def _stop_if(cancelled: Callable[[], bool]) -> None:
    if cancelled():
        raise CancelledError


class _Watch(Progress):
    """Also samples the memory, and ends a run that has been cancelled."""

    def __init__(self, pid: int, cancelled: Callable[[], bool]) -> None:
        super().__init__()
        self.peak = 0.0
        self._pid = pid
        self._cancelled = cancelled
        self._sampled = 0.0

    def hear(self, kind: str, content: Any) -> None:
        _stop_if(self._cancelled)
        super().hear(kind, content)
        if self.elapsed - self._sampled >= _SAMPLE_SECONDS:
            self._sampled = self.elapsed
            self.peak = max(self.peak, megabytes_used(self._pid))

    def stopped(self, status: str, message: str | None = None) -> dict[str, Any]:
        return {"status": status, "message": message or f"in phase {self.phase}", "seconds": self.seconds()}
