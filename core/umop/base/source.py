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

    @property
    def bindings(self) -> str:
        """In a template, the values that tell this copy from the others, such as `i = 2, j = 0`."""
        return ""

    @property
    def use(self) -> "Place | None":
        """In a definition, where it was used."""
        return None

    def within(self, bindings: str = "", use: "Place | None" = None) -> "Place":
        """The same place, in one copy of a template or one use of a definition. It compares as equal."""
        copy = _Copy(*self)
        vars(copy).update(bindings=bindings, use=use)
        return copy

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


class _Copy(Place):
    bindings = ""
    use = None
