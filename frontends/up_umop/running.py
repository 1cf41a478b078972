"""From PDDL to umop's report, within the limits."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal, NamedTuple

import umop
from up_umop.deadline import Deadline

_ERRORS = {2: umop.UsageError, 33: umop.InputError, 34: umop.UnsupportedError}


class Choices(NamedTuple):
    algo: str
    minimize: Literal["auto", "steps", "cost"]
    backend: str
    memory_limit: float | None


def report_on(pddl: str, choices: Choices, deadline: Deadline) -> dict[str, Any]:
    """The fields of `umop plan --json`. Raises umop's errors."""
    seconds = deadline.check()
    if seconds is not None or choices.memory_limit is not None:
        return _by_command(pddl, choices, seconds)
    problem = umop.loads(pddl, frontend="pddl")
    return umop.solve(
        problem, algo=choices.algo, minimize=choices.minimize, backend=choices.backend
    ).as_json()


def _by_command(pddl: str, choices: Choices, seconds: float | None) -> dict[str, Any]:
    """The command's limits cover grounding too, which `umop.loads` would do here with none."""
    options = choices._asdict() | {"time_limit": seconds}
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value is not None]
    # The child must find the same umop and plugins as this process.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with TemporaryDirectory(prefix="umop-") as folder:
        (path := Path(folder, "problem.pddl")).write_text(pddl, encoding="utf-8")
        command = [sys.executable, "-P", "-m", "umop", "plan", str(path), "--json", *flags]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, env=environment)
    try:
        report: dict[str, Any] = json.loads(done.stdout)
    except ValueError:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise umop.UmopError(f"umop ended with exit code {done.returncode}. {last_words}".strip()) from None
    if report["status"] == "error":
        raise _ERRORS.get(done.returncode, umop.UmopError)(report["message"], hint=report.get("hint"))
    return report
