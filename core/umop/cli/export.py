"""`umop export`."""

import sys
from typing import Annotated

import typer

from umop.base.streams import prints_to_stderr
from umop.cli.options import PlanFile


def export(
    plan_file: PlanFile,
    format: Annotated[
        str,
        typer.Option("--format", metavar="F", help="json, dot, python, c or html; for PDDL also prp or ipc."),
    ],
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="FILE", help="Write here, not to standard output.")
    ] = None,
) -> int:
    """Write a plan as rules, a graph, a controller or a page."""
    from umop.api.functions import load_plan
    from umop.base.files import check_writable, write_atomically

    if output is not None:
        check_writable(output, plan_file)
    with prints_to_stderr():
        data = load_plan(plan_file).export(format).encode()
    if output is None:
        sys.stdout.buffer.write(data)  # UTF-8 whatever the locale, as Graphviz expects
    else:
        write_atomically(output, data)
    return 0
