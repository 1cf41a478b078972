"""Open lists that alternate, with a boost for those of preferred operators.

Richter and Helmert, 2009, "Preferred Operators and Deferred Evaluation in Satisficing Planning".
Röger and Helmert, 2010, "The More, the Merrier: Combining Heuristic Estimators for Satisficing Planning".
They only order the successors. None may be dropped, or a failed search would prove nothing.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.vectors import Heap, Ints


@cython.final
@cython.cclass
class OpenList:
    """Holds expanded states. Each stays until it has handed out its steps, or only the preferred ones."""

    is_preferred: cython.bint
    turns: cython.longlong
    parents: Heap
    handed_out: Ints

    def __init__(self, is_preferred: cython.bint) -> None:
        self.is_preferred, self.turns = is_preferred, 0
        self.parents, self.handed_out = Heap(), Ints()

    @cython.cfunc
    def add(self, parent: cython.int, key: cython.int) -> None:
        self.handed_out.resize(parent + 1, 0)
        self.parents.push(key, parent)


@cython.final
@cython.cclass
class Frontier:
    """A successor waits as a step under its parent's estimates, and is not built until its turn."""

    parent: cython.int
    """That of the step that `pop` gave last."""
    _open_lists: list[OpenList]
    _steps: Ints
    _start: Ints
    _preferred_stop: Ints
    _stop: Ints
    _served: OpenList

    def __init__(self) -> None:
        self._open_lists = []
        self._steps, self._start, self._preferred_stop, self._stop = Ints(), Ints(), Ints(), Ints()

    @cython.cfunc
    def new_list(self, is_preferred: cython.bint) -> OpenList:
        open_list = OpenList(is_preferred)
        self._open_lists.append(open_list)
        return open_list

    @cython.cfunc
    def keep_steps(self, parent: cython.int, steps: Ints, preferred: cython.int) -> None:
        """The first `preferred` steps are so. Parents must come in the order of their numbers."""
        self._start.resize(parent + 1, self._steps.size)
        self._preferred_stop.resize(parent + 1, self._steps.size + preferred)
        for place in range(steps.size):
            self._steps.push(steps.data[place])
        self._stop.resize(parent + 1, self._steps.size)

    @cython.cfunc
    def boost(self, turns: cython.int) -> None:
        open_list: OpenList
        for open_list in self._open_lists:
            if open_list.is_preferred:
                open_list.turns -= turns

    @cython.cfunc
    def pop(self) -> cython.int:
        """The next step, or -1 if none is left."""
        while self._choose():
            served = self._served
            self.parent = parent = served.parents.items.data[0]
            place: cython.int = self._start.data[parent] + served.handed_out.data[parent]
            if place == (
                self._preferred_stop.data[parent] if served.is_preferred else self._stop.data[parent]
            ):
                served.parents.pop()
                continue
            served.handed_out.data[parent] += 1
            step = self._steps.data[place]
            if step >= 0:
                self._steps.data[place] = -1  # for the other lists
                return step
        return -1

    @cython.cfunc
    def end_turn(self) -> None:
        """The last step led to a new state."""
        self._served.turns += 1

    @cython.cfunc
    def _choose(self) -> cython.bint:
        found: cython.bint = False
        open_list: OpenList
        for open_list in self._open_lists:
            if open_list.parents.keys.size and (not found or open_list.turns < self._served.turns):
                self._served, found = open_list, True
        return found
