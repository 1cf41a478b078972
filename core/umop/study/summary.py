"""What the rows of a study add up to."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from statistics import median
from typing import NamedTuple, TypeVar

from umop.study.rows import FAILED_CHECK, Row

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)
_SHORTEST_SECONDS = 1e-4


class Cell(NamedTuple):
    """The repeats of one setup on one problem."""

    setup: str
    rows: list[Row]
    disputed: bool

    @property
    def problem(self) -> str:
        return self.rows[0].problem

    @property
    def status(self) -> str:
        counts = Counter(row.status for row in self.rows)
        return ", ".join(status if len(counts) == 1 else f"{n} {status}" for status, n in counts.items())

    @property
    def times(self) -> list[float]:
        """Empty unless every repeat decided: the lucky ones alone would flatter."""
        decided = all(row.decided for row in self.rows)
        return [row.seconds.get("total", 0) for row in self.rows] if decided else []

    @property
    def seconds(self) -> float | None:
        return median(self.times) if self.times else None

    @property
    def log_safe_seconds(self) -> float | None:
        """For ratios and logarithmic scales, which have no zero."""
        return None if self.seconds is None else max(self.seconds, _SHORTEST_SECONDS)


class Disagreement(NamedTuple):
    problem: str
    message: str
    rows: list[Row]


class FailedCheck(NamedTuple):
    problem: str
    message: str


class Summary:
    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        setups = [row.setup for row in rows]
        self.shared = {
            axis: value for axis, value in setups[0].items() if all(s[axis] == value for s in setups)
        }
        """The settings that do not vary, which labels leave out."""
        self.disagreements = [*self._among_runs(), *self._among_algorithms()]
        self.disputed = {row.key for found in self.disagreements for row in found.rows}
        self.cells = [
            Cell(label, repeats, any(row.key in self.disputed for row in repeats))
            for (_, label), repeats in grouped(rows, lambda row: (row.digest, self._label(row))).items()
        ]
        self.failed_checks = [
            FailedCheck(row.problem, f"{self._label(row)} is {row.status}: {row.message}")
            for row in rows
            if row.status in FAILED_CHECK
        ]

    def _label(self, row: Row) -> str:
        return " ".join(
            value if axis in ("backend", "algorithm", "options") else f"{axis}={value}"
            for axis, value in row.setup.items()
            if value and (axis == "backend" or axis not in self.shared)
        )

    def _among_runs(self) -> Iterable[Disagreement]:
        for rows in self._decided_by(lambda row: (row.algorithm, row.cover)):
            if len(answers := grouped(rows, _answer)) > 1:
                yield self._disagreement(f"runs of {rows[0].algorithm}", answers)

    def _among_algorithms(self) -> Iterable[Disagreement]:
        for rows in self._decided_by(lambda row: row.guarantee):
            verdicts = grouped(rows, lambda row: row.status)
            alike = grouped(rows, lambda row: (row.algorithm, row.cover)).values()
            # If each algorithm is split in the same way, that has been reported already.
            if len(verdicts) > 1 and any(len({row.status for row in runs}) == 1 for runs in alike):
                yield self._disagreement(f"algorithms with the guarantee {rows[0].guarantee}", verdicts)

    def _decided_by(self, key: Callable[[Row], Hashable]) -> Iterable[list[Row]]:
        return grouped((row for row in self.rows if row.decided), lambda row: (row.digest, key(row))).values()

    def _disagreement(self, who: str, answers: dict[str, list[Row]]) -> Disagreement:
        sides = (
            f"{answer} ({', '.join(dict.fromkeys(map(self._label, rows)))})"
            for answer, rows in answers.items()
        )
        involved = [row for rows in answers.values() for row in rows]
        return Disagreement(involved[0].problem, f"{who} differ: {' against '.join(sides)}", involved)


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def _answer(row: Row) -> str:
    parts = [row.status, f"{row.covered_initial_states} of {row.initial_states} covered"]
    if row.steps is not None:
        parts.append(f"{row.steps} steps")
    parts += (f"{count} {name}" for name, count in sorted((row.guarantees or {}).items()))
    return ", ".join(parts)
