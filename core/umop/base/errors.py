"""Errors and warnings in the user's terms."""

import os
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from umop.base.source import Place

_EXCERPT_MARGIN = 60


class Notice(NamedTuple):
    """A message about the input, with its place and a suggestion where there is one."""

    message: str
    place: Place | None = None
    hint: str | None = None

    @property
    def full_message(self) -> str:
        """With the template's values that set it off."""
        return self.message + (f", with {self.place.bindings}" if self.place and self.place.bindings else "")

    def render(self, severity: str = "warning") -> str:
        if self.place is None:
            return printable(f"{severity}: {self.message}" + (f"; {self.hint}" if self.hint else ""))
        lines = [printable(f"{self.place}: {severity}: {self.full_message}"), *_excerpt(self.place)]
        if use := self.place.use:
            lines += [printable(f"{use}: note: {Notice('used here', use).full_message}"), *_excerpt(use)]
        if self.hint:
            lines.append(printable(f"hint: {self.hint}"))
        return "\n".join(lines)


class UmopError(Exception):
    """The base of every error that umop raises on purpose."""

    exit_code = 2

    def __init__(self, message: str, place: Place | None = None, hint: str | None = None) -> None:
        super().__init__(message, place, hint)
        self.message = message
        self.place = place
        self.hint = hint

    def __str__(self) -> str:
        return Notice(self.message, self.place, self.hint).render("error")


class UsageError(UmopError):
    """A wrong option, or an unknown or unavailable plugin."""


class InputError(UmopError):
    """Bad input."""

    exit_code = 33


class UnsupportedError(UmopError):
    """Valid input that needs a feature umop, or the chosen plugin, does not have."""

    exit_code = 34


class InternalError(UmopError):
    """A fault in umop or in a plugin."""

    exit_code = 70

    @classmethod
    def wrapping(cls, error: BaseException) -> "InternalError":
        if os.environ.get("UMOP_DEBUG"):
            import traceback

            traceback.print_exception(error)
        return cls(
            f"{type(error).__name__}: {error}", hint="a fault in umop or a plugin: UMOP_DEBUG=1 shows where"
        )


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    """A hint that names the closest of `known`, if one is close."""
    import difflib

    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name.casefold(), by_folded, n=1)
    return f"did you mean {by_folded[close[0]]}?" if close else None


def printable(text: str) -> str:
    """`text` without the control characters that could drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def _excerpt(place: Place) -> list[str]:
    text = place.source.text
    start = text.rfind("\n", 0, place.offset) + 1
    end = text.find("\n", place.offset)
    before, after = text[start : place.offset], text[place.offset : len(text) if end < 0 else end]
    if len(before) > _EXCERPT_MARGIN:
        before = "..." + before[-_EXCERPT_MARGIN:]
    marked = after[: min(place.length, _EXCERPT_MARGIN)]
    if len(after) > _EXCERPT_MARGIN:
        after = after[:_EXCERPT_MARGIN] + "..."
    before = printable(before)
    return [f"  {before}{printable(after)}", "  " + " " * _width(before) + "^" * max(1, _width(marked))]


def _width(text: str) -> int:
    """Terminal cells: wide scripts take two, combining marks none."""
    return sum(
        0 if unicodedata.category(c) in ("Mn", "Me") else 2 if unicodedata.east_asian_width(c) in "WF" else 1
        for c in text
    )
