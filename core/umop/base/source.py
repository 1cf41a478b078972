"""Input text, and places in it."""

from typing import NamedTuple


class Source(NamedTuple):
    """Decoded input: `name` is for messages, and every line of `text` ends in a bare line feed."""

    name: str
    text: str

    def __repr__(self) -> str:
        return f"Source({self.name!r})"


class Place(NamedTuple):
    """`length` characters of a source, from `offset`."""

    source: Source
    offset: int
    length: int = 1

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.offset) + 1

    @property
    def column(self) -> int:
        return self.offset - self.source.text.rfind("\n", 0, self.offset)

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"
