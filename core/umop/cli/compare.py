"""`umop compare`."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umop.base.errors import Notice, UsageError, printable
from umop.base.files import check_writable, write_atomically
from umop.base.streams import prints_to_stderr
from umop.cli.options import (
    FrontEndName,
    Json,
    MemoryLimit,
    PluginOptions,
    TimeLimit,
    assignments,
    positive,
)
from umop.cli.output import say, say_json, warn

if TYPE_CHECKING:
    from umop.study.design import Trial
    from umop.study.problems import Instance
    from umop.study.rows import Row

Values = list[str] | None
_CHECK_TIME_FACTOR = 10


def _axis(values: str, help: str) -> Any:
    return typer.Option(metavar=f"{values},...", help=help)


def compare(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Problems; for PDDL, domains too.")],
    backend: Annotated[Values, _axis("NAME", "BDD libraries; by default all that are available.")] = None,
    algo: Annotated[Values, _axis("NAME", "Algorithms: see umop plugins.")] = None,
    partition: Annotated[Values, _axis("auto|monolithic|N", "Partitionings.")] = None,
    order: Annotated[Values, _axis("auto|paper", "BDD variable orders.")] = None,
    reorder: Annotated[Values, _axis("auto|on|off", "Dynamic variable reordering.")] = None,
    cover: Annotated[Values, _axis("initial|all", "What the plans cover.")] = None,
    option: PluginOptions = None,
    define: Annotated[
        Values,
        typer.Option("-D", "--define", metavar="NAME=VALUES", help="Sweep a constant: N=2..6 or N=4,8."),
    ] = None,
    frontend: FrontEndName = None,
    repeat: Annotated[int, typer.Option(metavar="N", min=1, help="Runs of each combination.")] = 1,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    verify: Annotated[bool, typer.Option("--verify", help="Check each solved run's plan, untimed.")] = False,
    verify_time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", callback=positive, help="For a check; by default 10 x --time-limit."),
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Runs at a time; by default 1.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="RESULTS", help="Keep results here, and resume.")
    ] = None,
    csv: Annotated[str | None, typer.Option(metavar="FILE", help="Write every run as CSV.")] = None,
    html: Annotated[str | None, typer.Option(metavar="FILE", help="Write a report with plots.")] = None,
    plot: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the plots, as .svg or .png.")
    ] = None,
    as_json: Json = False,
) -> int:
    """Run a study across back ends, algorithms and settings."""
    from umop.base.processes.supervisor import Limits
    from umop.study import tables
    from umop.study.design import design
    from umop.study.problems import read_instances
    from umop.study.summary import Summary
    from umop.study.sweeps import sweeps_of, swept

    plot_format = os.path.splitext(plot or "")[1][1:].lower()
    if plot is not None and plot_format not in ("svg", "png"):
        raise UsageError(f"--plot takes a file that ends in .svg or .png, not {plot}")
    if html or plot:
        _require("matplotlib", "plots", "--html" if html else "--plot")
    if scheduler is not None:
        if jobs is not None:
            raise UsageError(
                "--jobs does not go with --scheduler", hint="a cluster runs one job a worker thread"
            )
        _require("distributed", "cluster", "--scheduler")
    if verify_time_limit is not None and not verify:
        raise UsageError("--verify-time-limit needs --verify")
    _check_outputs([path for path in (output, csv, html, plot) if path is not None], files)
    axes = {
        "backend": _values(backend),
        "algorithm": _values(algo) or ["auto"],
        "cover": _values(cover) or ["initial"],
        "partition": _values(partition) or ["auto"],
        "order": _values(order) or ["auto"],
        "reorder": _values(reorder) or ["auto"],
    }
    options, sweeps = _option_values(option), sweeps_of(assignments("-D", define))
    limits = Limits(time_limit, memory_limit)
    with prints_to_stderr():
        instances = swept(_distinct(read_instances(files, frontend)), sweeps, options, limits)
        trials = design(instances, axes, options, repeat, limits)
    if verify:
        check_limits = Limits(
            verify_time_limit or (time_limit and _CHECK_TIME_FACTOR * time_limit), memory_limit
        )
        trials = [trial._replace(check_limits=check_limits) for trial in trials]
    summary = Summary(_run(trials, output, jobs or 1, scheduler))
    if csv:
        write_atomically(csv, tables.as_csv(summary))
    if html or plot:
        _import_matplotlib()
    if html:
        from umop.study.page import as_html

        write_atomically(html, as_html(summary))
    if plot:
        from umop.study.plots import draw

        write_atomically(plot, draw(summary, plot_format))
    if as_json:
        say_json(tables.as_json(summary))
    else:
        say(*tables.terminal_lines(summary))
    return 1 if summary.disagreements or summary.failed_checks else 0


def _run(trials: list[Trial], output: str | None, jobs: int, scheduler: str | None) -> list[Row]:
    """A row for each trial, in their order: from the results file where it has one, else from a run."""
    from dataclasses import replace

    from umop.study.results_file import ResultsFile

    results = None if output is None else ResultsFile(output)
    limits, verify = trials[0].row.limits, trials[0].check_limits is not None
    done = {row.key: row for row in (results.rows if results else ()) if row.stands_under(limits, verify)}
    left = [trial for trial in trials if trial.row.key not in done]
    count = len(trials) - len(left)
    if count:
        print(printable(f"Resuming: {count} of {len(trials)} runs are in {output}."), file=sys.stderr)

    def record(row: Row) -> None:
        nonlocal count
        if results:
            results.append(row)
        done[row.key] = row
        count += 1
        progress = f"[{count}/{len(trials)}] {row.problem} {row.backend} {row.algorithm}: {row.status}"
        if sys.stderr.isatty():
            print(printable(progress), file=sys.stderr, flush=True)

    if left and scheduler is not None:
        from umop.study.cluster import run_on_cluster

        run_on_cluster(left, scheduler, record)
    elif left:
        from umop.study.local import run_here

        run_here(left, jobs, record)
    return [replace(done[row.key], problem=row.problem, constants=row.constants) for row, *_ in trials]


def _values(given: Values) -> list[str]:
    return list(dict.fromkeys(value.strip() for item in given or () for value in item.split(",")))


def _option_values(given: Values) -> dict[str, list[str]]:
    """A plugin option that is given several times is one more axis."""
    options: dict[str, list[str]] = {}
    for name, value in assignments("-O", given):
        options.setdefault(name.replace("_", "-"), []).append(value)
    return options


def _distinct(instances: list[Instance]) -> list[Instance]:
    by_content: dict[str, Instance] = {}
    for instance in instances:
        first = by_content.setdefault(instance.digest, instance)
        if first is not instance:
            warn([Notice(f"{instance.name} is left out: it has the same content as {first.name}")])
    return list(by_content.values())


def _require(module: str, extra: str, flag: str) -> None:
    from importlib.util import find_spec

    if find_spec(module) is None:
        raise UsageError(f"{flag} needs {module}", hint=f"install it with: pip install 'umop[{extra}]'")


def _import_matplotlib() -> None:
    """It checks MPLBACKEND on import, though drawing into a file needs no back end."""
    from importlib import import_module

    chosen = os.environ.pop("MPLBACKEND", None)
    try:
        import_module("matplotlib")
    finally:
        if chosen is not None:
            os.environ["MPLBACKEND"] = chosen


def _check_outputs(paths: list[str], inputs: list[str]) -> None:
    for path in paths:
        check_writable(path, *inputs)
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise UsageError("-o, --csv, --html and --plot each need a file of their own")
