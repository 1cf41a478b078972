"""Tokens, limits and wording that the text languages share."""

from collections.abc import Sequence
from typing import NamedTuple

from umop import InputError, Place, Source

END = "$END"
MAX_DEPTH = 10_000
"""The model's limit on formulas. It is applied here too, to parentheses and before any is built."""
MAX_DIGITS = 1_000
_MAX_SHOWN = 40


class Token(NamedTuple):
    type: str
    text: str
    offset: int

    @property
    def end(self) -> int:
        return self.offset + len(self.text)

    def place(self, source: Source) -> Place:
        return Place(source, self.offset, len(self.text))

    def describe(self) -> str:
        return "the end of the file" if self.type == END else quoted(self.text)


def too_deep(place: Place) -> InputError:
    return InputError(f"this formula nests past the limit of {MAX_DEPTH:,} levels", place)


def integer(token: Token, source: Source) -> int:
    if len(token.text) > MAX_DIGITS:
        raise InputError(f"this number is past the limit of {MAX_DIGITS:,} digits", token.place(source))
    return int(token.text)


def first_stray(word: str) -> int | None:
    """The position of the first character that cannot be part of a name, if there is one."""
    if word.isidentifier():
        return None
    if not word[0].isidentifier():
        return 0
    strays = (at for at, char in enumerate(word) if not (char.isalnum() or f"_{char}".isidentifier()))
    return next(strays, None)


def quoted(text: str) -> str:
    if len(text) == 1 and not text.isprintable():
        return f"U+{ord(text):04X}"
    return f"`{text[:_MAX_SHOWN]}...`" if len(text) > _MAX_SHOWN else f"`{text}`"


def one_of(choices: Sequence[str]) -> str:
    return f"{', '.join(choices[:-1])} or {choices[-1]}" if len(choices) > 1 else choices[0]
