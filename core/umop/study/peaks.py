"""The peak number of BDD nodes in a study's run. In a race, the winner's process has to read it."""

from __future__ import annotations

from collections.abc import Callable

from umop.planning.brief import Brief
from umop.planning.monitor import Monitor
from umop.planning.run import Run
from umop.plans.draft import Draft, Finished
from umop.symbolic.backend import Backend
from umop.symbolic.manager import Manager

_started: list[Manager] = []
"""The managers of this process, which serves one run."""


def search_with_peak(run: Run, monitor: Monitor) -> tuple[Finished, int | None]:
    """The peak is None if the search that gave the verdict used no BDDs, or the back end does not know."""
    brief = _MeasuringBrief(*run.brief._replace(backend=_WatchedBackend(run.brief.backend)))
    finished = run._replace(brief=brief).search(monitor)
    assert isinstance(finished, _Measured)
    return finished, finished.peak_nodes


class _Measured(Finished):
    def __init__(self, finished: Finished, peak_nodes: int | None) -> None:
        vars(self).update(vars(finished))
        self.peak_nodes = peak_nodes


class _MeasuringBrief(Brief):
    """The rivals in a race get this brief too."""

    def carry_out(
        self, search: Callable[[], Draft], monitor: Monitor, on_decided: Callable[[], None] = lambda: None
    ) -> Finished:
        finished = super().carry_out(search, monitor, on_decided)
        if isinstance(finished, _Measured):
            return finished
        # A search has one manager. The peaks of several would not say how many nodes they held together.
        return _Measured(finished, _started[0].peak_nodes() if len(_started) == 1 else None)


class _WatchedBackend(Backend):
    def __init__(self, backend: Backend) -> None:
        self.name = backend.name
        self._backend = backend

    def load(self) -> type[Manager]:
        return self._backend.load()

    def start(self, bits: int) -> Manager:
        _started.append(manager := self._backend.start(bits))
        return manager

    def means_out_of_memory(self, error: Exception) -> bool:
        return self._backend.means_out_of_memory(error)
