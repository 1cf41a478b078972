"""One `timeout` for writing, grounding and searching together."""

from __future__ import annotations

from math import inf
from time import monotonic


class Deadline:
    def __init__(self, seconds: float | None) -> None:
        self._started = monotonic()
        self._seconds = inf if seconds is None else seconds

    @property
    def elapsed(self) -> float:
        return monotonic() - self._started

    def check(self) -> float | None:
        """The seconds that are left, or None if there is no limit. Raises TimeoutError once they are gone."""
        if self._seconds == inf:
            return None
        if (left := self._seconds - self.elapsed) <= 0:
            raise TimeoutError
        return left
