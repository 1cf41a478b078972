"""Grouping the conjuncts that have something in common."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

from umop.formula import Formula

Key = TypeVar("Key")


def linked(items: Iterable[tuple[set[Key], list[Formula]]]) -> list[tuple[set[Key], list[Formula]]]:
    """Items that share a key become one, with the keys and the formulas of all."""
    groups: list[tuple[set[Key], list[Formula]]] = []
    for keys, formulas in items:
        joined = [group for group in groups if group[0] & keys]
        groups = [group for group in groups if not group[0] & keys]
        earlier = [formula for _, theirs in joined for formula in theirs]
        groups.append((keys.union(*(theirs for theirs, _ in joined)), earlier + formulas))
    return groups
