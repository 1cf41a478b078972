"""Tokens and wording that the text languages share."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from umop import InputError, Place, Source
from umop.formula import MAX_DEPTH, MAX_DIGITS

END = "$END"
GAP = r"(?:\s+|%[^\n]*)*+"
"""White space and `%` comments."""
CONNECTIVES = {
    **{sign: sign for sign in ("->", "<=>", "=>", "\\/", "/\\", "~", "(", ")", ",")},
    **{"→": "->", "⇔": "<=>", "⇒": "=>", "\N{LOGICAL OR}": "\\/", "∧": "/\\", "¬": "~"},
}
"""The token type of each spelling of the signs in Boolean formulas."""
# Other languages' operators are read whole, so that the error can name them.
_FOREIGN = ("&&", "||", "==", "<->", "<==>", "==>", "-->", "=<", "~=", "/=", ":=", "//", "/*", "**")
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


def only_source(sources: Sequence[Source], what: str) -> Source:
    if len(sources) != 1:
        names = ", ".join(source.name for source in sources) or "none"
        raise InputError(f"{what} is one file, but {len(sources)} were given ({names})")
    return sources[0]


def too_deep(place: Place) -> InputError:
    return InputError(f"this formula nests past the limit of {MAX_DEPTH:,} levels", place)


def integer(token: Token, source: Source) -> int:
    if len(token.text) > MAX_DIGITS:
        raise InputError(f"this number is past the limit of {MAX_DIGITS:,} digits", token.place(source))
    return int(token.text)


def letter_pattern(signs: Iterable[str]) -> str:
    r"""One character of a word. Wider than \w, which leaves out combining marks: see `check_spelling`."""
    return rf"[^\s\x00-/:-@\[-^`{{-\x7f{''.join(sign for sign in signs if not sign.isascii())}]"


def sign_pattern(signs: Iterable[str]) -> str:
    """The longest known sign, or else any one character."""
    long_signs = sorted((sign for sign in (*signs, *_FOREIGN) if len(sign) > 1), key=len, reverse=True)
    return "|".join((*map(re.escape, long_signs), "."))


def check_spelling(source: Source, token: Token, language: str, digit_hint: str) -> None:
    """Refuse a word that is no name. `digit_hint` is for one that starts with a digit."""
    stray = first_stray(token.text.replace("-", "_"))
    if stray is None:
        return
    char = token.text[stray]
    if char.isascii():
        raise InputError(
            f"{token.describe()} is neither a number nor a name", token.place(source), digit_hint
        )
    hint = "names are made of letters, digits and _, and numbers of the digits 0 to 9"
    if char in "\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{EN DASH}\N{EM DASH}":
        hint = "write - instead of this dash"
    raise InputError(
        f"{quoted(char)} has no meaning in {language}", Place(source, token.offset + stray), hint
    )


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
