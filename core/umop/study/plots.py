"""The cactus plot and the scaling plots, as one figure."""

from __future__ import annotations

import io
import warnings
from math import ceil
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from umop.study.series import Points, Series, series_of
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
_WIDE_RANGE = 16

Styles = dict[str, dict[str, Any]]


def draw(summary: Summary, file_format: str) -> bytes:
    styles = {setup: _style(at) for at, setup in enumerate(grouped(summary.cells, lambda cell: cell.setup))}
    all_series = series_of(summary.cells)
    panels = 1 + len(all_series)
    columns = 2 if panels == 4 else min(panels, 3)
    rows, width = ceil(panels / columns), 11 if columns > 1 else 7
    legend_columns = max(1, min(len(styles), 10 * width // (max(map(len, styles)) + 8)))
    height = 3.6 * rows + 0.25 * ceil(len(styles) / legend_columns)
    image = io.BytesIO()
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # letters that the font lacks
        figure = Figure(figsize=(width, height), layout="constrained")
        _cactus(figure.add_subplot(rows, columns, 1), summary.cells, styles)
        for at, (series, points) in enumerate(all_series.items(), 2):
            _scaling(figure.add_subplot(rows, columns, at), series, points, styles)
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


def _cactus(axes: Axes, cells: list[Cell], styles: Styles) -> None:
    for setup, own in grouped(cells, lambda cell: cell.setup).items():
        times = sorted(_times(own))
        axes.plot(range(1, len(times) + 1), times, **styles[setup])
    axes.set(title="Cactus plot", xlabel="problems decided")
    axes.set_xlim(0.5, len({cell.problem for cell in cells}) + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    _time_axis(axes, cells)


def _scaling(axes: Axes, series: Series, points: Points, styles: Styles) -> None:
    for setup, own in grouped(points, lambda point: point[1].setup).items():
        times = [cell.log_safe_seconds or float("nan") for _, cell in own]
        axes.plot([size for size, _ in own], times, **styles[setup])
    axes.set(title=series.title, xlabel=series.constant or "size N")
    smallest, largest = points[0][0], points[-1][0]
    # The axis spans the whole sweep, so that sizes which nothing decided show as a gap.
    axes.update_datalim([(smallest, 1), (largest, 1)], updatey=False)
    if smallest > 0 and largest > _WIDE_RANGE * smallest:
        axes.set_xscale("log", base=2)
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    _time_axis(axes, [cell for _, cell in points])


def _times(cells: list[Cell]) -> list[float]:
    return [seconds for cell in cells if (seconds := cell.log_safe_seconds)]


def _time_axis(axes: Axes, cells: list[Cell]) -> None:
    times = _times(cells)
    if not times:
        axes.text(0.5, 0.5, "nothing was decided", ha="center", transform=axes.transAxes)
    low, high = min(times, default=1) / 1.6, max(times, default=1) * 1.6
    axes.set_ylim(low, high)
    axes.set(yscale="log", ylabel="seconds")
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
