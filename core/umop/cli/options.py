"""Arguments and options that several commands share."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umop.cli.output import warn
from umop.errors import UsageError

if TYPE_CHECKING:
    from umop.model.problem import Problem

File = Annotated[str | None, typer.Argument(metavar="FILE", help="The input; - or nothing reads a pipe.")]
ProblemFile = Annotated[str | None, typer.Argument(metavar="PROBLEM", help="For PDDL, the problem file.")]
BackendName = Annotated[str, typer.Option("--backend", metavar="NAME", help="BDD library: see umop plugins.")]
FrontEndName = Annotated[
    str | None, typer.Option("--frontend", metavar="NAME", help="Input language; by default from the file.")
]
Json = Annotated[bool, typer.Option("--json", help="Answer in JSON.")]


def load_problem(file: str | None, problem_file: str | None, frontend: str | None) -> Problem:
    from umop.api import load

    if file is None and sys.stdin.isatty():
        raise UsageError(
            "no input file", hint="to start, try: umop generate robot-baby | umop --algo optimistic"
        )
    problem = load(file or "-", *[problem_file] if problem_file else [], frontend=frontend)
    warn(problem.warnings)
    return problem


def partition_of(text: str) -> Any:
    return int(text) if text.isdecimal() else text
