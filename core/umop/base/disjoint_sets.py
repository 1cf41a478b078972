"""Groups of items that are linked, directly or through others."""

from collections.abc import Hashable, Iterable
from typing import TypeVar

Item = TypeVar("Item", bound=Hashable)


def connected_groups(links: Iterable[Iterable[Item]]) -> list[list[Item]]:
    """Items that share a link end up in one group. Groups and members come in order of first mention."""
    parent: dict[Item, Item] = {}

    def root(item: Item) -> Item:
        while parent.setdefault(item, item) != item:
            parent[item] = item = parent[parent[item]]
        return item

    for link in links:
        roots = [root(item) for item in link]
        for other in roots:
            parent[other] = roots[0]
    groups: dict[Item, list[Item]] = {}
    for item in parent:
        groups.setdefault(root(item), []).append(item)
    return list(groups.values())
