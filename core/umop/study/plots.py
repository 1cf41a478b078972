"""The cactus plot and the scaling plots, as one figure."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from math import ceil
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from umop.study.problems import constants_suffix, family_and_size
from umop.study.summary import Cell, Summary, grouped

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
_MARKERS = "osD^vP"
_DASHES = ("-", "--", ":", "-.")
_STYLE: Any = {
    "text.parse_math": False,  # names stay text
    "text.usetex": False,
    "svg.hashsalt": "umop",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.titlelocation": "left",
    "axes.titleweight": "bold",
    "axes.titlesize": 11,
    "grid.color": "#e6e6e6",
}
_SHORTEST_SECONDS = 1e-4  # a log scale has no zero
_WIDE_RANGE = 16

Styles = dict[str, dict[str, Any]]


class _Family(NamedTuple):
    title: str
    axis: str


def draw(summary: Summary, file_format: str) -> bytes:
    styles = {setup: _style(at) for at, setup in enumerate(grouped(summary.cells, lambda cell: cell.setup))}
    families = _families(summary.cells)
    panels = 1 + len(families)
    columns = 2 if panels == 4 else min(panels, 3)
    rows, width = ceil(panels / columns), 11 if columns > 1 else 7
    legend_columns = max(1, min(len(styles), 10 * width // (max(map(len, styles)) + 8)))
    height = 3.6 * rows + 0.25 * ceil(len(styles) / legend_columns)
    image = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # letters that the font lacks
        figure = Figure(figsize=(width, height), layout="constrained")
        _cactus(figure.add_subplot(rows, columns, 1), summary.cells, styles)
        for at, (family, members) in enumerate(families.items(), 2):
            _scaling(figure.add_subplot(rows, columns, at), family, members, styles)
        keys = [Line2D([], [], **style) for style in styles.values()]
        figure.legend(keys, list(styles), loc="outside lower center", ncols=legend_columns, frameon=False)
        figure.savefig(image, format=file_format, dpi=150, metadata={"Date": None, "Creator": None})
    return image.getvalue()


def _style(at: int) -> dict[str, Any]:
    return {
        "color": _COLOURS[at % len(_COLOURS)],
        "marker": _MARKERS[at % len(_MARKERS)],
        "linestyle": _DASHES[at // len(_COLOURS) % len(_DASHES)],
        "markersize": 4.5,
    }


def _families(cells: list[Cell]) -> dict[_Family, list[tuple[int, Cell]]]:
    """The families that come in more than one size."""
    families: dict[_Family, list[tuple[int, Cell]]] = {}
    by_file = grouped(cells, lambda cell: cell.problem.removesuffix(constants_suffix(cell.rows[0].constants)))
    for file, own in by_file.items():
        for family, size, cell in _sized(file, own):
            families.setdefault(family, []).append((size, cell))
    return {family: members for family, members in families.items() if len(dict(members)) > 1}


def _sized(file: str, cells: list[Cell]) -> Iterator[tuple[_Family, int, Cell]]:
    """The size is the constant that has the most values or, if none is swept, the number in the file's name."""
    values = {name: {cell.rows[0].constants[name] for cell in cells} for name in cells[0].rows[0].constants}
    swept = [name for name, own in values.items() if len(own) > 1 and all(isinstance(v, int) for v in own)]
    axis = max(swept, key=lambda name: len(values[name]), default=None)
    for cell in cells:
        constants = dict(cell.rows[0].constants)
        if axis is not None:
            size = int(constants.pop(axis))
            yield _Family(file + constants_suffix(constants), axis), size, cell
        elif found := family_and_size(file):
            yield _Family(found[0] + constants_suffix(constants), "size N"), found[1], cell


def _cactus(axes: Axes, cells: list[Cell], styles: Styles) -> None:
    for setup, own in grouped(cells, lambda cell: cell.setup).items():
        times = sorted(max(cell.seconds, _SHORTEST_SECONDS) for cell in own if cell.seconds is not None)
        axes.plot(range(1, len(times) + 1), times, **styles[setup])
    axes.set(title="Cactus plot", xlabel="problems decided")
    axes.set_xlim(0.5, len({cell.problem for cell in cells}) + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _time_axis(axes, cells)


def _scaling(axes: Axes, family: _Family, members: list[tuple[int, Cell]], styles: Styles) -> None:
    members = sorted(members, key=lambda member: member[0])
    for setup, own in grouped(members, lambda member: member[1].setup).items():
        times = [float("nan") if c.seconds is None else max(c.seconds, _SHORTEST_SECONDS) for _, c in own]
        axes.plot([size for size, _ in own], times, **styles[setup])
    axes.set(title=family.title, xlabel=family.axis)
    smallest, largest = members[0][0], members[-1][0]
    if smallest > 0 and largest > _WIDE_RANGE * smallest:
        axes.set_xscale("log", base=2)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    _time_axis(axes, [cell for _, cell in members])


def _time_axis(axes: Axes, cells: list[Cell]) -> None:
    times = [max(cell.seconds, _SHORTEST_SECONDS) for cell in cells if cell.seconds is not None]
    if not times:
        axes.text(0.5, 0.5, "nothing was decided", ha="center", transform=axes.transAxes)
    low, high = min(times, default=1) / 1.6, max(times, default=1) * 1.6
    axes.set_ylim(low, high)
    axes.set(yscale="log", ylabel="seconds")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
