"""How guided search declines a problem, and bounds an attempt."""

from collections.abc import Callable
from itertools import count


class Unsuitable(Exception):
    """Why a problem is not for explicit search."""


class Budget:
    """The cases that may be listed beyond those that the problem's own text lists."""

    def __init__(self, cases: float, on_step: Callable[[], None]) -> None:
        self._left = cases
        self._on_step = on_step

    def spend(self, cases: float) -> None:
        self._on_step()
        self._left -= cases
        if self._left < 0:
            raise Unsuitable("its formulas split into too many cases")


class OutOfPatience(Exception):
    pass


def at_most(steps: int, on_step: Callable[[], None]) -> Callable[[], None]:
    """An `on_step` that raises OutOfPatience after so many."""
    taken = count()

    def limited() -> None:
        on_step()
        if next(taken) > steps:
            raise OutOfPatience

    return limited
