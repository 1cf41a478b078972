"""A mistake in a template is one mistake, however many copies it has."""

from collections.abc import Iterable, Iterator

from umop.base.errors import Notice


def once_each(notices: Iterable[Notice]) -> Iterator[Notice]:
    """Of the notices on the copies of one text, only the first."""
    seen = set()
    for notice in notices:
        place = notice.place
        if place and (place.bindings or (place.use and place.use.bindings)):
            if (place, place.use) in seen:
                continue
            seen.add((place, place.use))
        yield notice
