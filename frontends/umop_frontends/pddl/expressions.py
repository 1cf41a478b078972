"""PDDL text as nested lists of words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from umop import InputError, Place, Source
from umop_frontends.lalr import rule, run
from umop_frontends.lexing import END, Token
from umop_frontends.mistakes import Stuck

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

    def error(self, message: str, hint: str | None = None) -> InputError:
        return InputError(message, self.place, hint)


def read_expressions(source: Source) -> list[Expression]:
    expressions: list[Expression] = run(_Builder(source), source, _tokens(source), _explain)
    return expressions


class _Builder:
    def __init__(self, source: Source) -> None:
        self.source = source

    @rule("start: items")
    def start(self, parts: list[Any]) -> Any:
        return parts[0]

    @rule("items: ")
    def nothing(self, _: list[Any]) -> list[Expression]:
        return []

    @rule("items: items WORD")
    def word(self, parts: list[Any]) -> Any:
        items, token = parts
        items.append(Expression(token.text.lower(), [], self.source, token.offset))
        return items

    @rule("items: items FLAT")
    def flat(self, parts: list[Any]) -> Any:
        (items, token), source = parts, self.source
        words = _WORD.finditer(source.text, token.offset, token.end)
        inner = [Expression(word[0].lower(), [], source, word.start()) for word in words]
        items.append(Expression("", inner, source, token.offset))
        return items

    @rule("items: items OPEN items CLOSE")
    def nested(self, parts: list[Any]) -> Any:
        items, opening, inner, _ = parts
        items.append(Expression("", inner, self.source, opening.offset))
        return items


def _tokens(source: Source) -> Iterator[Token]:
    depth = 0
    for match in _TOKEN.finditer(source.text):
        if match.lastgroup:
            depth += (match.lastgroup == "OPEN") - (match.lastgroup == "CLOSE")
            if depth > MAX_NESTING:
                message = f"this nests past the limit of {MAX_NESTING:,} levels"
                raise InputError(message, Place(source, match.start()))
            yield Token(match.lastgroup, match[0], match.start())
    yield Token(END, "", len(source.text))


def _explain(stuck: Stuck) -> InputError:
    if stuck.found.type == "CLOSE":
        return InputError("this parenthesis closes nothing", stuck.found.place(stuck.source))
    opened = [value for value in stuck.stack if isinstance(value, Token)]
    hint = "add a ) where it should end"
    return InputError("this parenthesis is never closed", _likely_unclosed(stuck.source, opened[-1]), hint)


def _likely_unclosed(source: Source, innermost: Token) -> Place:
    """The first list that holds what it cannot: a section, a list inside an atom, or a part too many."""
    opened: list[tuple[Token, list[str]]] = []  # each with its words so far, and "" for a list
    for match in re.finditer(rf";[^\n]*|\(\s*({_WORD.pattern})?|\)|{_WORD.pattern}", source.text):
        text, head = match[0].lower(), (match[1] or "").lower()
        if text == ")":
            opened.pop()
        elif not text.startswith(";"):
            is_list = text.startswith("(")
            if opened:
                token, items = opened[-1]
                if items and not _can_hold(items, head if is_list else text, is_list):
                    return token.place(source)
                items.append("" if is_list else text)
            if is_list:
                opened.append((Token("OPEN", "(", match.start()), [head] if head else []))
    return innermost.place(source)


def _can_hold(items: list[str], word: str, is_list: bool) -> bool:
    """Whether the list that starts with `items` can go on with `word`, or with a list that starts with it."""
    head = items[0]
    if word.startswith(":"):
        return head == "define" if is_list else head.startswith(":")
    if head in _PARTS:
        return len(items) <= _PARTS[head]
    return not is_list or word == "either" or head.startswith(":") or head in _HOLD_LISTS
