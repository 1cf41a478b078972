"""Problems that differ only in one number: what a plot of time against size shows."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from umop.study.problems import constants_suffix, family_and_size
from umop.study.summary import Cell, grouped


class Series(NamedTuple):
    title: str
    constant: str | None
    """The one that is swept, or None for the number in the files' names."""


Points = list[tuple[int, Cell]]


def series_of(cells: list[Cell]) -> dict[Series, Points]:
    """Those that come in more than one size, each from its smallest up."""
    found: dict[Series, Points] = {}
    by_file = grouped(cells, lambda cell: cell.problem.removesuffix(constants_suffix(cell.rows[0].constants)))
    for file, own in by_file.items():
        for series, size, cell in _sized(file, own):
            found.setdefault(series, []).append((size, cell))
    return {
        series: sorted(points, key=lambda point: point[0])
        for series, points in found.items()
        if len(dict(points)) > 1
    }


def _sized(file: str, cells: list[Cell]) -> Iterator[tuple[Series, int, Cell]]:
    """The size is the constant that has the most values or, if none is swept, the number in the file's name."""
    values = {name: {cell.rows[0].constants[name] for cell in cells} for name in cells[0].rows[0].constants}
    swept = [name for name, own in values.items() if len(own) > 1 and all(isinstance(v, int) for v in own)]
    axis = max(swept, key=lambda name: len(values[name]), default=None)
    for cell in cells:
        constants = dict(cell.rows[0].constants)
        if axis is not None:
            size = int(constants.pop(axis))
            yield Series(file + constants_suffix(constants), axis), size, cell
        elif found := family_and_size(file):
            yield Series(found[0] + constants_suffix(constants), None), found[1], cell
