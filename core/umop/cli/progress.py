"""The live line on a terminal."""

import os
import shutil
import sys
from collections.abc import Mapping
from typing import Any

from umop.planning.progress import Progress

_QUIET_SECONDS = 0.3
_REDRAW_SECONDS = 0.1


class ProgressLine:
    """Draws nothing unless standard error is a terminal, and no escape code under NO_COLOR."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._dim = not os.environ.get("NO_COLOR") and os.environ.get("TERM", "dumb") != "dumb"
        self._next_draw = _QUIET_SECONDS
        self._width = 0

    def follow(self, progress: Progress, kind: str, content: Any) -> None:
        """Take a message from a supervised run."""
        progress.hear(kind, content)
        if kind == "tick":
            self.draw(content, progress.facts)
        elif kind == "warning":
            self.clear()
            print(content, file=sys.stderr)

    def draw(self, elapsed: float, facts: Mapping[str, Any]) -> None:
        if not self._live or elapsed < self._next_draw:
            return
        self._next_draw = elapsed + _REDRAW_SECONDS
        parts = [f"{elapsed:.1f} s", facts.get("phase", "start")]
        if facts.get("doing"):
            parts.append(facts["doing"])
        elif facts.get("iteration"):
            parts.append(f"iteration {facts['iteration']:,}")
        if facts.get("nodes"):
            parts.append(f"{facts['nodes']:,} nodes")
        if facts.get("initial_states"):
            parts.append(f"{facts['covered_initial_states'] / facts['initial_states']:.1%} covered")
        line = "  ".join(parts).ljust(self._width)[: shutil.get_terminal_size().columns - 1]
        self._width = len(line)
        print(f"\r\x1b[2m{line}\x1b[0m" if self._dim else f"\r{line}", end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
            self._width = 0
