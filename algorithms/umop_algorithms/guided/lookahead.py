"""Carrying out as much of a relaxed plan as really works.

Vidal, 2004, "A Lookahead Strategy for Heuristic Search Planning".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable

from umop_algorithms.guided.facts import Operator

Step = tuple[Operator, int]
"""An operator, and the number of the outcome that is hoped for."""

_WINDOW = 300


def look_ahead(
    state: int,
    plan: list[tuple[Operator, int]],
    achievers: list[list[Operator]],
    is_done: Callable[[int], object],
) -> tuple[list[Step], int]:
    """The steps taken, and the state that they lead to."""
    pending, steps = list(plan), []
    relied_on = Counter(fact for operator, _ in plan for fact in operator.keeps)

    def harm(entry: tuple[int, Operator]) -> int:
        return sum([relied_on[fact] for fact in entry[1].spends])

    while pending:
        ready = []
        for position, (operator, _) in enumerate(pending[:_WINDOW]):
            if not state & operator.excluded and operator.allowed_in(state):
                ready.append((position, operator))
                if not harm(ready[-1]):
                    break
        choice = min(ready, key=harm, default=None)
        if choice is None or harm(choice):
            choice = min(
                [*ready, *_stand_ins(state, pending[:_WINDOW], achievers, harm)], key=harm, default=None
            )
        if choice is None:
            break
        position, operator = choice
        planned, purpose = pending.pop(position)
        relied_on.subtract(planned.keeps)
        steps.append((operator, operator.outcome_with(purpose)))
        state = operator.apply(state, steps[-1][1])
        if is_done(state):
            break
    return steps, state


def _stand_ins(
    state: int,
    pending: list[tuple[Operator, int]],
    achievers: list[list[Operator]],
    harm: Callable[[tuple[int, Operator]], int],
) -> list[tuple[int, Operator]]:
    """Other operators that bring about what a pending one is for, up to the first that does no harm."""
    found = []
    for position, (_, purpose) in enumerate(pending):
        if not state >> purpose & 1:
            operator = next(
                (o for o in achievers[purpose] if not state & o.excluded and o.allowed_in(state)), None
            )
            if operator:
                found.append((position, operator))
                if not harm(found[-1]):
                    break
    return found
