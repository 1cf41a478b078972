"""What a report opens with: how many problems each setup decided, and how fast beside the best."""

from __future__ import annotations

from statistics import geometric_mean
from typing import Any, NamedTuple

from umop.study.summary import Cell, Summary, grouped

HEADINGS = ("setup", "decided", "time ratio", "range", "problems in ratio", "solved", "unsolvable")
NUMERIC = range(1, len(HEADINGS))


class Standing(NamedTuple):
    setup: str
    problems: int
    decided: int
    solved: int
    unsolvable: int
    """With `solved`, this falls short of `decided` where repeats disagree."""
    ratios: list[float]
    """Its time over the baseline's, for each problem that both decided."""

    @property
    def time_ratio(self) -> float | None:
        return geometric_mean(self.ratios) if self.ratios else None

    def as_json(self) -> dict[str, Any]:
        counts = {name: value for name, value in self._asdict().items() if name != "ratios"}
        return counts | {"time_ratio": self.time_ratio, "problems_in_ratio": len(self.ratios)}

    def texts(self) -> list[str]:
        """One for each of HEADINGS."""
        low, high = min(self.ratios, default=0), max(self.ratios, default=0)
        return [
            self.setup,
            f"{self.decided:,} / {self.problems:,}",
            "-" if self.time_ratio is None else _ratio(self.time_ratio),
            f"{_ratio(low)} to {_ratio(high)}" if low < high else "",
            f"{len(self.ratios):,}",
            f"{self.solved:,}",
            f"{self.unsolvable:,}",
        ]


def standings(summary: Summary) -> list[Standing]:
    """Those that decided most come first, and equals stay in the user's order. The first is the baseline."""
    setups = grouped(summary.cells, lambda cell: cell.setup)
    times = {setup: _times(cells) for setup, cells in setups.items()}
    ranked = sorted(setups, key=lambda setup: -len(times[setup]))
    baseline = times[ranked[0]]
    return [
        Standing(
            setup,
            problems=len(setups[setup]),
            decided=len(times[setup]),
            solved=sum(cell.status == "solved" for cell in setups[setup]),
            unsolvable=sum(cell.status == "unsolvable" for cell in setups[setup]),
            ratios=[own / baseline[digest] for digest, own in times[setup].items() if digest in baseline],
        )
        for setup in ranked
    ]


def ratio_note(baseline: Standing) -> str:
    if not baseline.decided:
        return "No problem was decided, so there are no time ratios."
    return f"Time ratio: time over that of {baseline.setup}, as a geometric mean on the problems that both decided."


def _times(cells: list[Cell]) -> dict[str, float]:
    return {cell.rows[0].digest: seconds for cell in cells if (seconds := cell.log_safe_seconds)}


def _ratio(ratio: float) -> str:
    return f"{ratio:,.2f}" if ratio >= 0.1 else f"{ratio:.2g}"
