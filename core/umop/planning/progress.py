"""What a supervised run has said so far, in case it never reports."""

from __future__ import annotations

from typing import Any

_COVERED = "covered_initial_states"
_REPORTED = ("algorithm", "backend", "initial_states", _COVERED)


class Progress:
    def __init__(self, **facts: Any) -> None:
        self.facts = facts
        self.elapsed = 0.0
        self.checkpoint: bytes | None = None
        """The latest of the partial plans that cover most, as a plan file. Rival searches each send their own."""
        self._saved_coverage: dict[str, int] = {}

    @property
    def phase(self) -> str:
        return str(self.facts.get("phase", "start"))

    def hear(self, kind: str, content: Any) -> None:
        if kind == "facts":
            self.facts |= content
        elif kind == "tick":
            self.elapsed = content
        elif kind == "checkpoint" and content[1][_COVERED] >= self._saved_coverage.get(_COVERED, 0):
            self.checkpoint, self._saved_coverage = content

    def seconds(self) -> dict[str, float]:
        seconds = dict(self.facts.get("seconds", {}))
        total = max(self.elapsed, seconds.get("total", 0))
        seconds[self.phase] = round(seconds.get(self.phase, 0) + total - seconds.get("total", 0), 4)
        return seconds | {"total": round(total, 4)}

    def report(self, stop: Exception) -> dict[str, Any]:
        """The fields of `umop plan --json`, for a run that a TimeoutError or a MemoryError has ended."""
        facts = self.facts | self._saved_coverage
        return {
            "status": "timeout" if isinstance(stop, TimeoutError) else "memout",
            **{name: facts[name] for name in _REPORTED if name in facts},
            "seconds": self.seconds(),
        }
