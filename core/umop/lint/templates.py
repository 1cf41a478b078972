"""A mistake in a template is one mistake, however many copies it has."""

from collections.abc import Iterable, Iterator

from umop.base.errors import Notice


def once_each(notices: Iterable[Notice]) -> Iterator[Notice]:
    """Leave out each notice that differs from an earlier one only by the copy that it is about."""
    seen = set()
    for notice in notices:
        place = notice.place
        if place and (place.bindings or (place.use and place.use.bindings)):
            if (place, place.use, notice.hint) in seen:
                continue
            seen.add((place, place.use, notice.hint))
        yield notice
