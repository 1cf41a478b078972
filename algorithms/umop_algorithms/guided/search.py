"""Weak plans: greedy best-first search with deferred evaluation and preferred operators."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf

from umop_algorithms.guided.facts import Operator
from umop_algorithms.guided.lookahead import Step, look_ahead
from umop_algorithms.guided.relaxation import Estimate, Relaxation

_BOOST = 100
_MAX_SHORTENED = 600
_Queue = list[tuple[int, int, int, Iterator[Step]]]


class Search:
    """One search from `start`, towards the node `target`, until `is_done`."""

    def __init__(
        self,
        relaxation: Relaxation,
        target: int,
        is_done: Callable[[int], object],
        on_step: Callable[[], None],
    ) -> None:
        self._relaxation = relaxation
        self._target = target
        self._is_done = is_done
        self._on_step = on_step
        self.came_from: dict[int, tuple[int, list[Step]] | None] = {}
        self._queues: tuple[_Queue, _Queue] = [], []
        self._turns = [0, 0]
        self._ticket = count()
        self._best = inf
        self._failed_looks = self._looks_to_skip = 0

    def run(self, start: int, dead: set[int], patience: float = inf) -> list[Step] | None:
        """None if there is no plan, or none among the first `patience` states."""
        self.came_from[start] = None
        end = start if self._is_done(start) else self._expand(start)
        while end is None and len(self.came_from) < patience and (move := self._next_move()):
            parent, step = move
            state = step[0].apply(parent, step[1])
            if state not in self.came_from and state not in dead:
                self.came_from[state] = parent, [step]
                end = state if self._is_done(state) else self._expand(state)
        if end is None:
            return None
        pieces = []
        while link := self.came_from[end]:
            end, steps = link
            pieces.append(steps)
        return _shortened(start, [step for steps in reversed(pieces) for step in steps], self._is_done)

    def _expand(self, state: int) -> int | None:
        """Queue the state's successors, and leap ahead while that pays. Gives the end, if it comes to one."""
        estimate = self._estimate(state)
        while estimate:
            self._enqueue(state, estimate)
            if self._looks_to_skip:
                self._looks_to_skip -= 1
                break
            steps, ahead = look_ahead(state, estimate.plan, self._relaxation.achievers, self._is_done)
            if ahead in self.came_from:
                break
            if self._is_done(ahead):
                self.came_from[ahead] = state, steps
                return ahead
            better = self._estimate(ahead) if len(steps) > 1 else None
            if not better or len(better.plan) >= len(estimate.plan):
                self._failed_looks += 1
                self._looks_to_skip = self._failed_looks // 4
                break
            self.came_from[ahead] = state, steps
            state, estimate, self._failed_looks = ahead, better, 0
        return None

    def _estimate(self, state: int) -> Estimate | None:
        self._on_step()
        return self._relaxation.estimate(state, self._target)

    def _enqueue(self, state: int, estimate: Estimate) -> None:
        distance, planned = len(estimate.plan), dict(estimate.plan)
        preferred = [
            (operator, number)
            for operator in planned.keys() & estimate.applicable
            for number, effect in enumerate(operator.effects)
            if planned[operator] in effect
        ]
        order = {operator: position for position, operator in enumerate(planned)}
        preferred.sort(key=lambda step: order[step[0]])
        heappush(self._queues[0], (distance, next(self._ticket), state, iter(preferred)))
        heappush(self._queues[1], (distance, next(self._ticket), state, _steps(estimate.applicable)))
        if distance < self._best:
            self._best = distance
            self._turns[0] -= _BOOST

    def _next_move(self) -> tuple[int, Step] | None:
        while open_queues := [number for number in (0, 1) if self._queues[number]]:
            number = min(open_queues, key=self._turns.__getitem__)
            _, _, state, steps = self._queues[number][0]
            if step := next(steps, None):
                self._turns[number] += 1
                return state, step
            heappop(self._queues[number])
        return None


def _steps(operators: list[Operator]) -> Iterator[Step]:
    return ((operator, number) for operator in operators for number in range(len(operator.effects)))


def _shortened(state: int, steps: list[Step], is_done: Callable[[int], object]) -> list[Step]:
    """Drop each step, with those that then no longer apply, if the rest still gets there."""
    position = 0
    while position < len(steps) <= _MAX_SHORTENED:
        trial, kept = state, []
        for step in steps[position + 1 :]:
            operator = step[0]
            if not trial & operator.excluded and operator.allowed_in(trial):
                trial = operator.apply(trial, step[1])
                kept.append(step)
        if is_done(trial):
            steps = steps[:position] + kept
        else:
            state = steps[position][0].apply(state, steps[position][1])
            position += 1
    return steps
