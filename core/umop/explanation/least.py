"""A least subset with a monotone property, in about k log n tests for k of n members.

Junker, 2004, "QuickXplain: Preferred Explanations and Relaxations for Over-Constrained Problems".
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

Member = TypeVar("Member")


def least_subset(members: Sequence[Member], suffices: Callable[[list[Member]], bool]) -> list[Member]:
    """All the `members` suffice, and none at all do not. Earlier ones are preferred."""

    def needed(kept: list[Member], has_grown: bool, candidates: list[Member]) -> list[Member]:
        if has_grown and suffices(kept):
            return []
        if len(candidates) < 2:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_second = needed(kept + first, True, second)
        return needed(kept + of_second, bool(of_second), first) + of_second

    return needed([], False, list(members))
