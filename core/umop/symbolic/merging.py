"""Merging neighbouring partitions while they stay small."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

Part = TypeVar("Part")


@dataclass(slots=True)
class _Entry(Generic[Part]):
    part: Part
    nodes: int
    growth: float = 1
    """How much larger it is than its two halves were together."""
    joins_previous: bool = True


def merge_up_to(
    limit: int, parts: Iterable[Part], merge: Callable[[Part, Part], Part], size: Callable[[Part], int]
) -> list[Part]:
    """Merge neighbours in rounds, like a tournament. A pair that outgrows `limit` stays apart for good.

    A merge cannot be stopped halfway, so none is tried if the growth so far says that it would fail.
    """
    row = [_Entry(part, size(part)) for part in parts]
    while any(entry.joins_previous for entry in row[1:]):
        entries, row, is_free = row, [], False
        for entry in entries:
            if is_free and entry.joins_previous:
                previous = row[-1]
                apart = previous.nodes + entry.nodes
                if apart * max(1, previous.growth * entry.growth) <= limit:
                    merged = merge(previous.part, entry.part)
                    if (nodes := size(merged)) <= limit:
                        row[-1], is_free = (
                            _Entry(merged, nodes, nodes / apart, previous.joins_previous),
                            False,
                        )
                        continue
                entry.joins_previous = False
            row.append(entry)
            is_free = True
    return [entry.part for entry in row]
