"""Where a run's time goes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from umop.encoding.sets import SymbolicSet


class Monitor:
    """Times the phases of a run. Time in an inner phase does not count towards the outer one."""

    def __init__(self) -> None:
        self._started = self._switched = perf_counter()
        self._seconds: dict[str, float] = defaultdict(float)
        self.current = ""

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        outer = self.current
        self._switch(name)
        try:
            yield
        finally:
            self._switch(outer)

    def step(self, result: SymbolicSet | None = None) -> None:
        """Called after each image or preimage."""

    def seconds(self) -> dict[str, float]:
        spent = {**self._seconds, "total": perf_counter() - self._started}
        return {name: round(seconds, 4) for name, seconds in spent.items()}

    def _switch(self, name: str) -> None:
        now = perf_counter()
        if self.current:
            self._seconds[self.current] += now - self._switched
        self.current, self._switched = name, now
