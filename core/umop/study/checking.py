"""Verifying the plan of a study's run. It is made again in another process, so the run's figures stand."""

from __future__ import annotations

import io
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from umop.api.job import Request, plan_job
from umop.base.errors import UmopError
from umop.base.processes.supervisor import Limits, supervise
from umop.base.processes.worker import Worker
from umop.study.rows import Row


def checked(row: Row, request: Request, limits: Limits, on_message: Callable[[str, Any], None]) -> Row:
    """The row of a solved run: `verified`, or else with the status `invalid` or `unverified`."""
    worker = Worker(_violation, request._replace(save=True), fresh=True)
    try:
        violation = supervise(worker, limits, on_message)
    except TimeoutError:
        cause = "out of time"
    except MemoryError:
        cause = "out of memory"
    except UmopError as error:
        cause = error.message
    else:
        if violation is None:
            return replace(row, verified=True)
        return replace(row, status="invalid", verified=False, message=violation)
    return replace(row, status="unverified", message=f"the check did not finish: {cause}")


def _violation(request: Request) -> str | None:
    from umop.api.plan import plan_of
    from umop.plans.file import table_in

    report, _, plan_file = plan_job(request)
    if report["status"] != "solved" or plan_file is None:
        raise UmopError(f"planning again ended as {report['status']}")
    found = plan_of(table_in(io.BytesIO(plan_file), "the plan")[0], "auto").verify()
    return None if found.holds else f"not {found.guarantee}: {found.violation}"
