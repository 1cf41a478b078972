"""Arguments and options that several commands share."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from umop.base.errors import UsageError
from umop.cli.output import warn

if TYPE_CHECKING:
    from umop.base.source import Source
    from umop.model.problem import Problem

File = Annotated[str | None, typer.Argument(metavar="FILE", help="The input; - or nothing reads a pipe.")]
ProblemFile = Annotated[str | None, typer.Argument(metavar="PROBLEM", help="For PDDL, the problem file.")]
BackendName = Annotated[str, typer.Option("--backend", metavar="NAME", help="BDD library: see umop plugins.")]
FrontEndName = Annotated[
    str | None, typer.Option("--frontend", metavar="NAME", help="Input language; by default from the file.")
]
Json = Annotated[bool, typer.Option("--json", help="Answer in JSON.")]


def positive(number: float | None) -> float | None:
    if number is not None and not number > 0:
        raise typer.BadParameter("it must be above 0")
    return number


PlanFile = Annotated[str, typer.Argument(metavar="PLAN", help="A plan saved with -o.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="SECONDS", callback=positive, help="Wall time.")]
MemoryLimit = Annotated[float | None, typer.Option(metavar="MB", callback=positive, help="Resident memory.")]


PluginOptions = Annotated[
    list[str] | None,
    typer.Option(
        "-O", "--option", metavar="NAME=VALUE", help="An option of a chosen plugin: see umop plugins."
    ),
]


Constants = Annotated[
    list[str] | None, typer.Option("-D", "--define", metavar="NAME=VALUE", help="Set a constant; may repeat.")
]


Algo = Annotated[str, typer.Option(metavar="NAME", help="Algorithm: see umop plugins.")]
Cover = Annotated[
    str, typer.Option(metavar="initial|all", help="Stop once the initial states are covered, or cover all.")
]
Partition = Annotated[
    str, typer.Option(metavar="auto|monolithic|N", help="N puts that many basic partitions in a cluster.")
]
Order = Annotated[str, typer.Option(metavar="auto|paper", help="BDD variable order.")]
Reorder = Annotated[str, typer.Option(metavar="auto|on|off", help="Dynamic variable reordering.")]
Minimize = Annotated[
    str, typer.Option(metavar="auto|steps|cost", help="auto is cost where the problem states costs.")
]


def settings_of(cover: str, partition: str, order: str, reorder: str, minimize: str) -> dict[str, int | str]:
    from umop.symbolic.settings import partition_of

    return {
        "cover": cover,
        "partition": partition_of(partition),
        "order": order,
        "reorder": reorder,
        "minimize": minimize,
    }


def plugin_options(given: list[str] | None) -> dict[str, str]:
    return dict(assignments("-O", given))


def constants_of(given: list[str] | None) -> dict[str, str]:
    """The values stay as typed: the front end reads them."""
    return dict(assignments("-D", given))


def assignments(flag: str, given: list[str] | None) -> list[tuple[str, str]]:
    pairs = []
    for item in given or ():
        name, equals, value = item.partition("=")
        if not equals or not name.strip():
            raise UsageError(f"{flag} takes NAME=VALUE, not {item}")
        pairs.append((name.strip(), value))
    return pairs


def read_sources(file: str | None, problem_file: str | None) -> list[Source]:
    from umop.base.reading import read_source

    if file is None and sys.stdin.isatty():
        raise UsageError(
            "no input file", hint="to start, try: umop generate robot-baby | umop --algo optimistic"
        )
    return [read_source(path) for path in ("-" if file is None else file, problem_file) if path is not None]


def load_problem(
    file: str | None, problem_file: str | None, frontend: str | None, constants: dict[str, str]
) -> Problem:
    from umop.planning.registry import registry

    problem = registry().parse(read_sources(file, problem_file), frontend, constants=constants)
    warn(problem.warnings)
    return problem
