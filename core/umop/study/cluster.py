"""Running a study on Dask. Problems travel as text, and rows come back to the one results file."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import partial
from importlib import import_module
from typing import Any

from umop.base.errors import UsageError
from umop.study.design import Trial
from umop.study.measure import measure
from umop.study.rows import Row

distributed: Any = import_module("distributed")  # most of its interface has no annotations
_CONNECT_SECONDS = 5


def run_on_cluster(trials: Sequence[Trial], address: str, record: Callable[[Row], None]) -> None:
    """Dask gives the runs of a worker that dies to another."""
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        hint = "give the address that dask scheduler prints"
        raise UsageError(f"cannot reach a Dask scheduler at {address}: {error}", hint=hint) from None
    with client:
        if not client.nthreads():
            print("The scheduler has no workers yet; waiting for one.", file=sys.stderr)
        # Inside a partial, Dask does not search the trial for references to other tasks.
        waiting = {client.submit(partial(_measure_on_worker, trial), pure=False): trial for trial in trials}
        for future in distributed.as_completed(list(waiting), loop=client.loop):
            trial = waiting.pop(future)
            try:
                row = future.result()
            except CancelledError:
                hint = "with -o, the same command resumes"
                raise UsageError(f"lost the Dask scheduler at {address}", hint=hint) from None
            except Exception as error:
                row = replace(trial.row, status="lost", message=f"{type(error).__name__}: {error}")
            record(row)
            future.release()


def _measure_on_worker(trial: Trial) -> Row:
    worker = distributed.get_worker()
    task = worker.state.tasks[worker.get_current_task()]
    return measure(trial, lambda: bool(task.state == "cancelled"))
