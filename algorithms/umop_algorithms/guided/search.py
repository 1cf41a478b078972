"""Weak plans: greedy best-first search with deferred evaluation and preferred operators.

Richter and Helmert, 2009, "Preferred Operators and Deferred Evaluation in Satisficing Planning".
A search that fails with no limit on its patience is a proof: each state in `came_from` is a dead end of the
relaxation, or has all its allowed successors there. So lookahead and detours add only states that they expand.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce
from math import inf

from umop_algorithms.guided.facts import Operator
from umop_algorithms.guided.ff_heuristic import Estimate, FFHeuristic
from umop_algorithms.guided.lookahead import Step, look_ahead
from umop_algorithms.guided.open_lists import OpenLists

_STALL = 8
_DETOUR_PATIENCE = 60
_MAX_SHORTENED = 600


class Search:
    """One search from `start`, towards the node `target`, until `is_done`."""

    def __init__(
        self,
        heuristic: FFHeuristic,
        target: int,
        is_done: Callable[[int], object],
        on_step: Callable[[], None],
    ) -> None:
        self._heuristic = heuristic
        self._target = target
        self._is_done = is_done
        self._on_step = on_step
        self.came_from: dict[int, tuple[int, list[Step]] | None] = {}
        self._open_lists = OpenLists(self.came_from)
        self._failed_looks = self._looks_to_skip = self._detours = 0
        self._best = (inf, 0)
        """The lowest estimate so far, and its state."""
        self._stalled_at = inf

    def run(self, start: int, patience: float = inf) -> list[Step] | None:
        """None if there is no plan, or none among the first `patience` states."""
        self.came_from[start] = None
        end = start if self._is_done(start) else self._expand(start)
        while end is None and len(self.came_from) < patience:
            if len(self.came_from) >= self._stalled_at and self._target == self._heuristic.goal:
                move = self._reach_one_goal()
            elif (move := self._open_lists.pop()) is None:
                break
            if move and move[2] not in self.came_from:
                parent, steps, state = move
                self.came_from[state] = parent, steps
                end = state if self._is_done(state) else self._expand(state)
        if end is None:
            return None
        pieces = []
        while link := self.came_from[end]:
            end, steps = link
            pieces.append(steps)
        return _shortened(start, [step for steps in reversed(pieces) for step in steps], self._is_done)

    def _reach_one_goal(self) -> tuple[int, list[Step], int] | None:
        """From the best state so far, try for a single further goal fact, which has a much smaller plateau."""
        self._detours += 1
        self._stalled_at = len(self.came_from) + _STALL * 2**self._detours
        _, state = self._best
        held = [fact for fact in self._heuristic.goal_facts if state >> fact & 1]
        missing = [fact for fact in self._heuristic.goal_facts if fact not in held]
        if len(missing) < 2:
            return None
        wanted = [*held, missing[(self._detours - 1) % len(missing)]]
        bits = sum(1 << fact for fact in wanted)
        search = Search(
            self._heuristic, self._heuristic.aim_at(wanted), lambda s: s & bits == bits, self._on_step
        )
        steps = search.run(state, _DETOUR_PATIENCE)
        if not steps:
            return None
        return state, steps, reduce(lambda before, step: step[0].apply(before, step[1]), steps, state)

    def _expand(self, state: int) -> int | None:
        """Queue the state's successors, and leap ahead while that pays. Gives the end, if it comes to one."""
        estimate = self._estimate(state)
        while estimate:
            self._enqueue(state, estimate)
            if self._looks_to_skip:
                self._looks_to_skip -= 1
                break
            steps, ahead = look_ahead(state, estimate.plan, self._heuristic.achievers, self._is_done)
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
        return self._heuristic.estimate(state, self._target)

    def _enqueue(self, state: int, estimate: Estimate) -> None:
        if len(estimate.plan) < self._best[0]:
            self._best, self._detours = (len(estimate.plan), state), 0
            self._stalled_at = len(self.came_from) + _STALL
        applicable = set(estimate.applicable)
        preferred = [
            (operator, operator.outcome_with(fact))
            for operator, fact in estimate.plan
            if operator in applicable
        ]
        self._open_lists.add(state, len(estimate.plan), iter(preferred), _steps(estimate.applicable))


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
