"""NADL's tokens. A keyword's type is its lower-case spelling; other types are upper case or signs."""

import re
from collections.abc import Iterator

from umop import Source
from umop.formula import MAX_DEPTH, Op
from umop_frontends.lexing import (
    CONNECTIVES,
    END,
    GAP,
    Token,
    check_spelling,
    letter_pattern,
    sign_pattern,
    too_deep,
)

SECTIONS = ("variables", "system", "environment", "initially", "goal")
FIELDS = ("agt", "con", "pre", "eff")
RESERVED = frozenset((*SECTIONS, "bool", "nat", "enum", "true", "false", "mod", "does"))
COMPARISONS: dict[str, Op] = {
    "=": "eq", "!=": "ne", "<>": "ne", "≠": "ne", "<": "lt", ">": "gt",
    "<=": "le", "≤": "le", ">=": "ge", "≥": "ge",
}  # fmt: skip
OPERAND_ENDS = frozenset(("NAME", "NUMBER", "true", "false", "'", ")"))

_MINUS, _PRIMES = "\N{MINUS SIGN}", "'\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}"
_SIGNS = {
    **CONNECTIVES,
    **{"+": "+", "-": "-", _MINUS: "-", "*": "*", "/": "/"},
    **dict.fromkeys(_PRIMES, "'"),
    **dict.fromkeys(COMPARISONS, "COMPARE"),
}
_LETTER = letter_pattern(_SIGNS)
_TOKEN = re.compile(rf"{GAP}(?:({_LETTER}+)({GAP}:(?!=))?|({sign_pattern(_SIGNS)}))")
_HYPHENATED = re.compile(rf"(?:-++{_LETTER}*+)++")
_CON = re.compile(rf"{GAP}[cC][oO][nN]{GAP}:")


def tokens(source: Source) -> Iterator[Token]:
    """An agent's or action's name is a LABEL; any other name is a NAME; an unknown sign is STRAY."""
    text, position, depth = source.text, 0, 0
    previous, in_does, declaring = "", False, True
    while match := _TOKEN.match(text, position):
        word, colon, sign = match.groups()
        if word is None:
            position = match.end()
            token = Token(_SIGNS.get(sign, "STRAY"), sign, match.start(3))
            if sign == "(":
                depth += 1
                if depth > MAX_DEPTH:
                    raise too_deep(token.place(source))
            elif sign == ")":
                depth, in_does = depth - 1, False
        elif colon and word.lower() in FIELDS:
            position = match.end()
            token = Token(f"{word.lower()}:", f"{word}:", match.start(1))
        else:
            token = _word(source, word, match.start(1), previous, in_does)
            position = token.end
            in_does = in_does or token.type == "does"
        yield token
        # No label comes before `system`, although the `)` of `nat(4)` looks like an operand's end.
        declaring = declaring and token.type != "system"
        previous = "" if declaring else token.type
    yield Token(END, "", position)


def starts_action(source: Source, token: Token) -> bool:
    return _CON.match(source.text, token.end) is not None


def _word(source: Source, word: str, offset: int, previous: str, in_does: bool) -> Token:
    if word.isascii() and word.isdigit():
        return Token("NUMBER", word, offset)
    lower = word.lower()
    keyword = lower if lower in RESERVED else None
    must_be_label = in_does or previous in ("agt:", "LABEL")
    # Operands never touch, so a name straight after one starts the next action.
    may_be_label = must_be_label or previous in OPERAND_ENDS
    token = Token(keyword or ("LABEL" if may_be_label else "NAME"), word, offset)
    if may_be_label and (tail := _HYPHENATED.match(source.text, token.end)):
        whole = Token("LABEL", word + tail[0], offset)
        # `goal-kick con:` is an action, but `x mod-2` is arithmetic.
        if must_be_label or not keyword or starts_action(source, whole):
            token = whole
    check_spelling(source, token, "NADL", "a name starts with a letter, and multiplication needs *")
    return token
