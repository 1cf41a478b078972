"""What a simulation found, in the user's terms."""

from dataclasses import dataclass
from typing import Any, Literal

Ending = Literal["goal", "uncovered", "unsafe", "stuck", "step-limit"]
Environment = Literal["random", "worst", "hostile"]


@dataclass(frozen=True)
class Step:
    action: dict[str, str]
    environment: dict[str, str]
    state: Any
    """The state after the step."""
    changed: str
    """The new values, in words; empty if nothing changed."""


@dataclass(frozen=True)
class Trace:
    run: int
    """Counted from 1."""
    start: Any
    steps: tuple[Step, ...]
    ending: Ending


@dataclass(frozen=True)
class Simulation:
    environment: Environment
    success_rate: float
    endings: tuple[Ending, ...]
    lengths: tuple[int, ...]
    """Like `endings`, one for each run."""
    traces: tuple[Trace, ...]
    """The first ten runs, and the first run with each ending."""
    notes: tuple[str, ...]
    met: tuple[tuple[int, ...], ...] = ()
    """For each run and each `repeatedly`, in how many states it held."""
    costs: tuple[int | float, ...] = ()
    """For each run, if the problem states costs."""
