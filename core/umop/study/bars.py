"""Time against a swept constant, for the terminal."""

from __future__ import annotations

from collections.abc import Iterator
from math import log2

from umop.study.series import series_of
from umop.study.summary import Cell, Summary, grouped

_MARKS_A_DOUBLING = 3


def bar_charts(summary: Summary) -> Iterator[tuple[str, list[list[str]]]]:
    """For each sweep, a title and rows of setup, value, seconds and bar. All share one logarithmic scale."""
    swept = {series: points for series, points in series_of(summary.cells).items() if series.constant}
    times = (cell.log_safe_seconds for points in swept.values() for _, cell in points)
    shortest = min(filter(None, times), default=1)
    for series, points in swept.items():
        rows = [
            ["" if at else setup, f"{series.constant}={size}", *_time_and_bar(cell, shortest)]
            for setup, own in grouped(points, lambda point: point[1].setup).items()
            for at, (size, cell) in enumerate(own)
        ]
        scale = f"{_MARKS_A_DOUBLING} more marks are twice the time"
        yield f"{series.title}: seconds against {series.constant} ({scale})", rows


def _time_and_bar(cell: Cell, shortest: float) -> tuple[str, str]:
    if (seconds := cell.log_safe_seconds) is None:
        return "", cell.status
    return f"{seconds:.3f}", "#" * (1 + round(_MARKS_A_DOUBLING * log2(seconds / shortest)))
