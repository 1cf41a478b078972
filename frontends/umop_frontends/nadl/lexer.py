"""NADL's tokens. A reserved word's type is its lower-case spelling; other types are upper case or signs."""

import re

from umop import Source
from umop.formula import Op
from umop_frontends.lexing import CONNECTIVES, END, GAP, Token, check_spelling, letter_pattern, sign_pattern

SECTIONS = ("variables", "system", "environment", "initially", "goal")
LASTING = ("always", "repeatedly", "assume")
FIELDS = ("agt", "con", "pre", "eff")
RESERVED = frozenset((*SECTIONS, "bool", "nat", "enum", "true", "false", "mod", "does"))
COMPARISONS: dict[str, Op] = {
    "=": "eq", "!=": "ne", "<>": "ne", "≠": "ne", "<": "lt", ">": "gt",
    "<=": "le", "≤": "le", ">=": "ge", "≥": "ge",
}  # fmt: skip
OPERAND_ENDS = frozenset(("NAME", "NUMBER", "true", "false", "'", ")", "]", "}"))

_MINUS, _PRIMES = "\N{MINUS SIGN}", "'\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}"
_SIGNS = {
    **CONNECTIVES,
    **{sign: sign for sign in (*"+-*/[]{}:", "..", ":=")},
    _MINUS: "-",
    **dict.fromkeys(_PRIMES, "'"),
    **dict.fromkeys(COMPARISONS, "COMPARE"),
}
_LETTER = letter_pattern(_SIGNS)
_TOKEN = re.compile(rf"{GAP}(?:({_LETTER}+)({GAP}:(?!=))?|({sign_pattern(_SIGNS)}))")
_HYPHENATED = re.compile(rf"(?:-++{_LETTER}*+)*+")


def scan(source: Source, position: int) -> tuple[Token, int]:
    """The token that follows `position`, and where it ends. An unknown sign is STRAY."""
    match = _TOKEN.match(source.text, position)
    if match is None:
        return Token(END, "", position), position
    word, colon, sign = match.groups()
    if word is None:
        return Token(_SIGNS.get(sign, "STRAY"), sign, match.start(3)), match.end()
    start, end = match.span(1)
    lower = word.lower()
    if colon and lower in FIELDS:
        return Token(f"{lower}:", f"{word}:", start), match.end()
    token = Token("NAME", word, start)
    if lower in RESERVED:
        # `goal-kick con:` is an action, but `x mod-2` is arithmetic.
        if not (source.text.startswith("-", end) and starts_action(source, token)):
            token = Token(lower, word, start)
    elif word.isascii() and word.isdigit():
        token = Token("NUMBER", word, start)
    elif not word.isidentifier():
        _check_spelling(source, token)
    return token, end


def as_label(source: Source, token: Token) -> Token:
    """`token` where an agent or an action is named, so that a word goes on over hyphens."""
    end = _label_end(source, token)
    if end == token.end or not (token.type == "NAME" or token.type in RESERVED):
        return token
    whole = Token("NAME", source.text[token.offset : end], token.offset)
    _check_spelling(source, whole)
    return whole


def starts_action(source: Source, token: Token) -> bool:
    return _after_group(source, _label_end(source, token), "[", "]").lower() == "con:"


def starts_definition(source: Source, token: Token) -> bool:
    return _after_group(source, token.end, "(", ")") == ":="


def _label_end(source: Source, token: Token) -> int:
    tail = _HYPHENATED.match(source.text, token.end)
    return tail.end() if tail else token.end


def _after_group(source: Source, position: int, opening: str, closing: str) -> str:
    """The text of the next token, or if that opens a group, of the one after the group."""
    depth = 0
    while match := _TOKEN.match(source.text, position):
        word, colon, sign = match.groups()
        if sign == opening:
            depth += 1
        elif not depth:
            return sign or (f"{word}:" if colon else word)
        elif sign == closing:
            depth -= 1
        position = match.end()
    return ""


def _check_spelling(source: Source, token: Token) -> None:
    check_spelling(source, token, "NADL", "a name starts with a letter, and multiplication needs *")
