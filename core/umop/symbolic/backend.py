"""A BDD library as a plugin."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from umop.base.plugin import Plugin
from umop.base.processes.ownership import is_ours
from umop.base.recursion import with_room
from umop.model.problem import Problem, levels_of
from umop.symbolic.manager import Manager

Returned = TypeVar("Returned")


class Backend(Plugin, ABC):
    """A BDD library."""

    priority: int = 0
    """`auto` takes the highest that loads."""
    install_hint: str = ""
    """How to get the library when `load` fails."""

    @abstractmethod
    def load(self) -> type[Manager]:
        """Import the library. An exception here marks the back end as unavailable."""

    def start(self, bits: int) -> Manager:
        """A new manager. Override this to pass options to it."""
        return self.load()(bits)

    def wind_down(self) -> None:
        """Called in a host program once a manager has been dropped. Wait here until the library has let go."""

    def means_out_of_memory(self, error: Exception) -> bool:
        """Whether `error` is how the library says so, if not by MemoryError."""
        return False


def with_bdds(backend: Backend, problem: Problem, work: Callable[[], Returned]) -> Returned:
    """Do `work` with room for the problem's BDDs. Raises MemoryError, however the library says that."""
    try:
        return with_room(levels_of(problem), work)
    except Exception as error:
        if backend.means_out_of_memory(error):
            raise MemoryError from None
        raise
    finally:
        if not is_ours():
            backend.wind_down()
