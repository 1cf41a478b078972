"""Open lists that alternate, with a boost for preferred operators, and one for states that show nothing new.

Richter and Helmert, 2009, "Preferred Operators and Deferred Evaluation in Satisficing Planning".
Lipovetzky and Geffner, 2017, "Best-First Width Search: Exploration and Exploitation in Classical Planning".
They only order the successors. None may be dropped, or a failed search would prove nothing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf

from umop_algorithms.guided.lookahead import Step

_BOOST = 20
_PREFERRED, _OTHERS, _PUT_OFF = range(3)


class OpenLists:
    """A successor waits under its parent's estimate, and is not built until its turn.

    It is *novel* if it has a fact that no state under that estimate had.
    Putting the others off keeps a plateau from being crossed in every order of independent steps.
    """

    def __init__(self, closed: Container[int]) -> None:
        self._closed = closed
        self._queues: list[list[tuple[int, int, int, Iterator[Step]]]] = [[], [], []]
        self._turns = [0, 0, 0]
        self._ticket = count()
        self._best = inf
        self._seen: dict[int, int] = defaultdict(int)

    def add(self, state: int, estimate: int, preferred: Iterator[Step], others: Iterator[Step]) -> None:
        self._seen[estimate] |= state
        heappush(self._queues[_PREFERRED], (estimate, next(self._ticket), state, preferred))
        heappush(self._queues[_OTHERS], (estimate, next(self._ticket), state, others))
        if estimate < self._best:
            self._best = estimate
            self._turns[_PREFERRED] -= _BOOST

    def pop(self) -> tuple[int, list[Step], int] | None:
        """A parent, one step, and the state that it leads to."""
        while waiting := [number for number, queue in enumerate(self._queues) if queue]:
            number = min(waiting, key=self._turns.__getitem__)
            estimate, _, parent, steps = self._queues[number][0]
            for step in steps:
                state = step[0].apply(parent, step[1])
                if state in self._closed:
                    continue
                if number == _PUT_OFF or state & ~self._seen[estimate]:
                    self._seen[estimate] |= state
                    self._turns[number] += 1
                    return parent, [step], state
                heappush(self._queues[_PUT_OFF], (estimate, next(self._ticket), parent, iter([step])))
            heappop(self._queues[number])
        return None
