"""Running a study on this machine."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from threading import Event

from umop.study.design import Trial
from umop.study.measure import measure
from umop.study.rows import Row


def run_here(trials: Sequence[Trial], jobs: int, record: Callable[[Row], None]) -> None:
    """Each of `jobs` threads watches one process at a time."""
    stop = Event()
    pool = ThreadPoolExecutor(jobs)
    try:
        for future in as_completed([pool.submit(measure, trial, stop.is_set) for trial in trials]):
            record(future.result())
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
