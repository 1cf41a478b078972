"""Where a run's time goes, and how far it has come."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import perf_counter
from typing import TYPE_CHECKING, Any

from umop.base.errors import Notice

if TYPE_CHECKING:
    from umop.base.source import Place
    from umop.plans.draft import Draft
    from umop.symbolic.sets import SymbolicSet

_REPORT_SECONDS = 0.1


class Throttle:
    """Runs a chore now and then, so that it takes no more than its `share` of the time."""

    def __init__(self, pause: float, share: float) -> None:
        self._pause = pause
        self._share = share
        self._due = perf_counter() + pause

    def run(self, chore: Callable[..., None], *args: Any) -> None:
        started = perf_counter()
        if started >= self._due:
            chore(*args)
            self._due = started + max(self._pause, (perf_counter() - started) / self._share)


class Monitor:
    """Times the phases of a run. Time in an inner phase does not count towards the outer one.

    `report` gets the facts that have changed.
    """

    def __init__(self, report: Callable[[dict[str, Any]], None] | None = None) -> None:
        self.notes: list[str] = []
        self.warnings: list[Notice] = []
        self.on_step: Callable[[], None] | None = None
        self.doing: str | None = None
        """How far the search has come, in the user's words."""
        self.gained_at = 0.0
        """When it last came nearer to a plan."""
        self._report = report
        self._started = self._switched = perf_counter()
        self._seconds: dict[str, float] = defaultdict(float)
        self._phase = ""
        self._iteration = 0
        self._steps, self._coverage = Throttle(_REPORT_SECONDS, 0.02), Throttle(_REPORT_SECONDS, 0.02)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        outer = self._phase
        self._switch(name)
        try:
            yield
        finally:
            self._switch(outer)

    def tell(self, **facts: Any) -> None:
        if self._report:
            self._report(facts)

    def warn(self, text: str, place: Place | None = None) -> None:
        self.notes.append(text)
        self.warnings.append(Notice(text, place))

    def step(self, result: SymbolicSet | None = None) -> None:
        """Called after each image, preimage or other unit of search."""
        self._iteration += 1
        if self._report:
            self._steps.run(self._tell_step, result)
        if self.on_step:
            self.on_step()

    def grew(self, draft: Draft) -> None:
        if self._report:
            self._coverage.run(self._tell_coverage, draft)

    def seconds(self) -> dict[str, float]:
        spent = {**self._seconds, "total": perf_counter() - self._started}
        return {name: round(seconds, 4) for name, seconds in spent.items()}

    def _tell_step(self, result: SymbolicSet | None) -> None:
        self.tell(iteration=self._iteration, nodes=None if result is None else result.nodes, doing=self.doing)

    def _tell_coverage(self, draft: Draft) -> None:
        self.tell(**draft.coverage().counts())

    def _switch(self, name: str) -> None:
        now = perf_counter()
        if self._phase:
            self._seconds[self._phase] += now - self._switched
        self._phase, self._switched, self.doing = name, now, None
        if name:
            self.tell(phase=name, doing=None, seconds=self.seconds())
