"""`umop plan`."""

from typing import Annotated, Any

import typer

from umop.cli.options import BackendName, File, FrontEndName, Json, ProblemFile, load_problem, partition_of
from umop.cli.output import EXIT_CODES, say, say_json, warn
from umop.errors import Notice


def plan(
    file: File = None,
    problem_file: ProblemFile = None,
    algo: Annotated[str, typer.Option(metavar="NAME", help="Algorithm: see umop plugins.")] = "auto",
    backend: BackendName = "auto",
    frontend: FrontEndName = None,
    cover: Annotated[
        str,
        typer.Option(metavar="initial|all", help="Stop once the initial states are covered, or cover all."),
    ] = "initial",
    partition: Annotated[
        str, typer.Option(metavar="auto|monolithic|N", help="N puts that many basic partitions in a cluster.")
    ] = "auto",
    order: Annotated[str, typer.Option(metavar="auto|paper", help="BDD variable order.")] = "auto",
    reorder: Annotated[
        str, typer.Option(metavar="auto|on|off", help="Dynamic variable reordering.")
    ] = "auto",
    as_json: Json = False,
) -> int:
    """Compute a universal plan (the default command)."""
    from umop.cli.report import describe
    from umop.monitor import Monitor
    from umop.run import Run
    from umop.settings import Settings

    monitor = Monitor()
    choices: list[Any] = [cover, partition_of(partition), order, reorder]
    settings = Settings(*choices)
    with monitor.phase("read"):
        problem = load_problem(file, problem_file, frontend)
    run = Run(problem, algo, backend, settings, monitor)
    result = run.execute()
    if not result.initial_states:
        warn([Notice("no state satisfies the initial condition, so the problem is solved vacuously")])
    if as_json:
        say_json(result.as_json())
    else:
        say(*describe(result, run.view, settings))
    return EXIT_CODES[result.status]
