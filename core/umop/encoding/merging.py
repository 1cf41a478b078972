"""Merging neighbouring partitions while they stay small."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

Part = TypeVar("Part")


def merge_up_to(
    limit: int, parts: Iterable[Part], merge: Callable[[Part, Part], Part], size: Callable[[Part], int]
) -> list[Part]:
    """Merge neighbours in rounds, like a tournament. A pair that outgrows `limit` stays apart for good."""
    # (part, its size, whether it may still merge with the one before it)
    row = [(part, size(part), True) for part in parts]
    while any(is_open for _, _, is_open in row[1:]):
        merged_row: list[tuple[Part, int, bool]] = []
        just_merged = True
        for part, nodes, is_open in row:
            if just_merged or not is_open:
                merged_row.append((part, nodes, is_open))
                just_merged = False
                continue
            before, before_nodes, before_open = merged_row[-1]
            if before_nodes + nodes <= limit:
                merged = merge(before, part)
                merged_nodes = size(merged)
                if merged_nodes <= limit:
                    merged_row[-1] = (merged, merged_nodes, before_open)
                    just_merged = True
                    continue
            merged_row.append((part, nodes, False))
        row = merged_row
    return [part for part, _, _ in row]
