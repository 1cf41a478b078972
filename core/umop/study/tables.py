"""A study as a table: for people, for spreadsheets and for programs."""

from __future__ import annotations

import csv
import io
from collections.abc import Container, Iterable
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from umop.base.errors import printable
from umop.study import standings
from umop.study.bars import bar_charts
from umop.study.results_file import HEADER
from umop.study.summary import Cell, Summary

HEADINGS = (
    "problem",
    "setup",
    "status",
    "seconds",
    "spread",
    "peak MB",
    "peak nodes",
    "plan nodes",
    "steps",
    "covered",
    "note",
)
NUMERIC = range(3, 10)
_SPREADSHEET_DIGITS = 15
_SHOWN_DIGITS = 12


def cell_texts(cell: Cell) -> list[str]:
    """One text for each of HEADINGS."""
    row = next((row for row in cell.rows if row.decided), cell.rows[0])
    peak = max(row.peak_megabytes or 0 for row in cell.rows)
    nodes = max((row.peak_nodes for row in cell.rows if row.peak_nodes is not None), default=None)
    notes = ["DISAGREES"] * cell.disputed + [row.message for row in cell.rows if row.message][:1]
    covered = f"{_count(row.covered_initial_states)} / {_count(row.initial_states)}"
    return [
        cell.problem,
        cell.setup,
        cell.status,
        "" if cell.seconds is None else f"{cell.seconds:.3f}",
        f"{max(cell.times) - min(cell.times):.3f}" if len(cell.times) > 1 else "",
        f"{peak:,.0f}" if peak else "",
        _count(nodes),
        _count(row.plan_nodes),
        _count(row.steps),
        "" if row.initial_states is None else covered,
        "; ".join(notes),
    ]


def filled_columns(table: list[list[str]]) -> list[int]:
    return [at for at in range(len(table[0])) if any(line[at] for line in table)]


def conditions(summary: Summary) -> str:
    shared = [f"{axis} {value}" for axis, value in summary.shared.items() if value and axis != "backend"]
    repeats = max(row.repeat for row in summary.rows)
    return ", ".join([f"{len(summary.rows)} run{'s' * (len(summary.rows) > 1)}", *shared]) + (
        f". Seconds are the median of {repeats} repeats." if repeats > 1 else "."
    )


def check_tally(summary: Summary) -> str | None:
    """None if no plan was checked."""
    passed = sum(row.verified is True for row in summary.rows)
    plans = sum(row.status == "solved" for row in summary.rows) + len(summary.failed_checks)
    return f"Plans verified: {passed} of {plans}." if passed or summary.failed_checks else None


def terminal_lines(summary: Summary) -> list[str]:
    ranked = standings.standings(summary)
    lines = _aligned([standing.texts() for standing in ranked], standings.NUMERIC, standings.HEADINGS)
    lines += [standings.ratio_note(ranked[0]), ""]
    for title, rows in bar_charts(summary):
        lines += [title, *_aligned(rows, numeric=[2]), ""]
    lines += _aligned([cell_texts(cell) for cell in summary.cells], NUMERIC, HEADINGS)
    verdict = [f"DISAGREEMENT on {found.problem}: {found.message}" for found in summary.disagreements]
    checks = [f"FAILED CHECK on {found.problem}: {found.message}" for found in summary.failed_checks]
    if tally := check_tally(summary):
        checks = [tally, *dict.fromkeys(checks)]
    return [*lines, "", conditions(summary), *(verdict or ["No runs disagree."]), *checks]


def _aligned(body: list[list[str]], numeric: Container[int], headings: Iterable[str] = ()) -> list[str]:
    table = [list(headings), *body] if headings else body
    widths = {at: max(len(line[at]) for line in table) for at in filled_columns(body)}
    return [
        "  ".join(
            (str.rjust if at in numeric else str.ljust)(line[at], n) for at, n in widths.items()
        ).rstrip()
        for line in table
    ]


def as_json(summary: Summary) -> dict[str, Any]:
    return {
        **HEADER,
        "coverage": [standing.as_json() for standing in standings.standings(summary)],
        "rows": [asdict(row) | {"disagrees": row.key in summary.disputed} for row in summary.rows],
        "disagreements": [{"problem": d.problem, "message": d.message} for d in summary.disagreements],
    }


def as_csv(summary: Summary) -> bytes:
    """One line for each run. The byte order mark tells Excel the encoding."""
    records = [_flattened(row) for row in as_json(summary)["rows"]]
    columns = sorted(dict.fromkeys(name for record in records for name in record), key=_column_group)
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(map(_inert, columns))
    writer.writerows([_inert(record.get(name)) for name in columns] for record in records)
    return text.getvalue().encode("utf-8-sig")


def _flattened(row: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in row.items():
        if isinstance(value, dict):
            flat |= {f"{name}.{part}": item for part, item in value.items()}
        elif name != "guarantees":
            flat[name] = value
    return flat


def _column_group(name: str) -> str:
    return name.partition(".")[0] if "." in name else ""


def _inert(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running text, or rounding a long number."""
    if isinstance(value, str):
        # Where the list separator is a semicolon, a spreadsheet may start a new cell after one.
        parts = printable(value).split(";")
        return ";".join(f"'{p}" if p.lstrip(' "').startswith(tuple("=+-@")) else p for p in parts)
    return f"'{value}" if isinstance(value, int) and value >= 10**_SPREADSHEET_DIGITS else value


def _count(number: int | None) -> str:
    if number is None:
        return ""
    return f"{number:,}" if number < 10**_SHOWN_DIGITS else f"{Decimal(number):.3e}"
