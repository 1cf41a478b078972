"""PDDL text as nested lists of words."""

from __future__ import annotations

import re
from typing import NamedTuple

from umop import InputError, Place, Source

MAX_NESTING = 1_000
_WORD = re.compile(r"\??[^\s();?]+|\?")
# Most of a large file is atoms, so a list with no list or comment inside is one token.
_TOKEN = re.compile(rf";[^\n]*|(?P<FLAT>\([^();]*\))|(?P<OPEN>\()|(?P<CLOSE>\))|(?P<WORD>{_WORD.pattern})")
_PARTS = {"not": 1, **dict.fromkeys(("when", "imply", "forall", "exists", "=", "increase"), 2)}
_HOLD_LISTS = ("define", "and", "or", "oneof", "")


class Expression(NamedTuple):
    """A word in lower case or, if `word` is empty, a list."""

    word: str
    items: list[Expression]
    source: Source
    offset: int

    @property
    def head(self) -> str:
        return self.items[0].word if self.items else ""

    @property
    def place(self) -> Place:
        return Place(self.source, self.offset, len(self.word) or 1)

    @property
    def span(self) -> Place:
        """All of it, up to its closing parenthesis."""
        depth = 0
        for match in _TOKEN.finditer(self.source.text, self.offset):
            depth += {"OPEN": 1, "CLOSE": -1}.get(match.lastgroup or "", 0)
            if not depth:
                break
        return Place(self.source, self.offset, match.end() - self.offset)

    def error(self, message: str, hint: str | None = None) -> InputError:
        return InputError(message, self.place, hint)


def read_expressions(source: Source) -> list[Expression]:
    """Parentheses need only a stack. Loading a parser generator would take a sixth of a small run."""
    opened, new = [Expression("", [], source, 0)], tuple.__new__
    for match in _TOKEN.finditer(source.text):
        kind, (start, end) = match.lastgroup, match.span()
        if kind == "FLAT":
            words = _WORD.finditer(source.text, start, end)
            items = [new(Expression, (word[0].lower(), [], source, word.start())) for word in words]
            opened[-1].items.append(Expression("", items, source, start))
        elif kind == "WORD":
            opened[-1].items.append(Expression(match[0].lower(), [], source, start))
        elif kind == "OPEN":
            if len(opened) > MAX_NESTING:
                raise InputError(f"this nests past the limit of {MAX_NESTING:,} levels", Place(source, start))
            opened[-1].items.append(inner := Expression("", [], source, start))
            opened.append(inner)
        elif kind == "CLOSE":
            if len(opened) == 1:
                raise InputError("this parenthesis closes nothing", Place(source, start))
            opened.pop()
    if len(opened) > 1:
        place = Place(source, _likely_unclosed(source, opened[-1].offset))
        raise InputError("this parenthesis is never closed", place, "add a ) where it should end")
    return opened[0].items


def _likely_unclosed(source: Source, innermost: int) -> int:
    """The offset of the first list that holds what it cannot: a section, a list inside an atom, or a part too many."""
    opened: list[tuple[int, list[str]]] = []  # each with its words so far, and "" for a list
    for match in re.finditer(rf";[^\n]*|\(\s*({_WORD.pattern})?|\)|{_WORD.pattern}", source.text):
        text, head = match[0].lower(), (match[1] or "").lower()
        if text == ")":
            opened.pop()
        elif not text.startswith(";"):
            is_list = text.startswith("(")
            if opened:
                offset, items = opened[-1]
                if items and not _can_hold(items, head if is_list else text, is_list):
                    return offset
                items.append("" if is_list else text)
            if is_list:
                opened.append((match.start(), [head] if head else []))
    return innermost


def _can_hold(items: list[str], word: str, is_list: bool) -> bool:
    """Whether the list that starts with `items` can go on with `word`, or with a list that starts with it."""
    head = items[0]
    if word.startswith(":"):
        return head == "define" if is_list else head.startswith(":")
    if head in _PARTS:
        return len(items) <= _PARTS[head]
    return not is_list or word == "either" or head.startswith(":") or head in _HOLD_LISTS
