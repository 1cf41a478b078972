"""The three kinds of plugin. Each object is light: it imports its machinery when first used."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from umop.bdd import Manager
    from umop.guarantees import Guarantee
    from umop.model.problem import Problem
    from umop.plans.draft import Draft
    from umop.source import Source
    from umop.task import Task
    from umop.view import View


class Plugin:
    name: str
    """What users type to choose it."""
    summary: str = ""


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

    def means_out_of_memory(self, error: Exception) -> bool:
        """Whether `error` is how the library says so, if not by MemoryError."""
        return False


@contextmanager
def plain_memory_errors(backend: Backend) -> Iterator[None]:
    """Raise MemoryError, however the back end's library says that memory ran out."""
    try:
        yield
    except Exception as error:
        if backend.means_out_of_memory(error):
            raise MemoryError from None
        raise


class Planner(Plugin, ABC):
    """A planning algorithm."""

    guarantee: Guarantee
    """What its plans promise from every state that they cover."""
    shortest: bool = False
    """Whether layer n holds the states that are exactly n steps away, so that `steps` can be reported."""

    @abstractmethod
    def plan(self, task: Task) -> Draft:
        """Build a plan, starting from `task.new_plan()`."""


class FrontEnd(Plugin, ABC):
    """An input language."""

    endings: tuple[str, ...] = ()
    """File endings in lower case, with the dot."""

    def recognises(self, text: str) -> bool:
        """Whether `text` looks like this language. Asked when a file's ending does not say."""
        return False

    @abstractmethod
    def parse(self, sources: Sequence[Source]) -> Problem:
        """The problem in `sources`, with its `language` and `sources` set."""

    def view(self, problem: Problem) -> View:
        """How this language reads and shows the states and actions of `problem`."""
        from umop.view import View

        return View(problem)
