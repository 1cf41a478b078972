"""Running a study on this machine."""

from __future__ import annotations

import signal
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from multiprocessing import resource_tracker
from threading import Event

from umop.study.design import Trial
from umop.study.measure import measure
from umop.study.rows import Row


def run_here(trials: Sequence[Trial], jobs: int, record: Callable[[Row], None]) -> None:
    """Each of `jobs` threads watches one process at a time."""
    stop = Event()
    pool = ThreadPoolExecutor(jobs, initializer=_shield_from_ctrl_c)
    try:
        for future in as_completed([pool.submit(measure, trial, stop.is_set) for trial in trials]):
            record(future.result())
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _shield_from_ctrl_c() -> None:
    """A child inherits the mask, so Ctrl-C cannot make a crashed row of one that is still starting."""
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # starting it later would clear the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
