"""AR's tokens. A keyword's type is its lower-case spelling; other types are upper case or signs."""

import re
from collections.abc import Iterator

from umop import Source, UnsupportedError
from umop_frontends.lexing import CONNECTIVES, END, GAP, Token, check_spelling, letter_pattern, sign_pattern

OPENERS = ("fluent", "noninertial", "action", "always", "impossible", "initially", "goal")
KEYWORDS = (*OPENERS, "causes", "possibly", "changes", "has", "preconditions", "if", "is", "true", "false")
OPERAND_ENDS = frozenset(("NAME", "VALUE", "true", "false", ")"))

_SIGNS = {**CONNECTIVES, **{sign: sign for sign in ";:{}="}, **dict.fromkeys(("!=", "<>", "≠"), "!=")}
_LETTER = letter_pattern(_SIGNS)
_TOKEN = re.compile(rf"{GAP}(?:({_LETTER}+(?:-+{_LETTER}+)*)|({sign_pattern(_SIGNS)}))")


def tokens(source: Source) -> Iterator[Token]:
    """Where only a value can stand, any word is a VALUE, a keyword too. An unknown sign is STRAY."""
    position, previous, in_domain = 0, "", False
    while match := _TOKEN.match(source.text, position):
        word, sign = match.groups()
        if word is None:
            token = Token(_SIGNS.get(sign, "STRAY"), sign, match.start(2))
            in_domain = sign == "{" or (in_domain and sign == ",")
        else:
            is_value = previous in (("{", ",") if in_domain else ("is", "=", "!="))
            token = _word(source, word, match.start(1), is_value)
            if word.lower() == "after" and previous in OPERAND_ENDS:
                hint = "say what holds at the start with initially, and what to reach with goal"
                raise UnsupportedError("`after` statements are not supported", token.place(source), hint)
        yield token
        position, previous = token.end, token.type
    yield Token(END, "", position)


def _word(source: Source, word: str, offset: int, is_value: bool) -> Token:
    if word.isascii() and word.isdigit():
        return Token("VALUE", word, offset)
    kind = "VALUE" if is_value else word.lower() if word.lower() in KEYWORDS else "NAME"
    token = Token(kind, word, offset)
    check_spelling(source, token, "AR", "a name starts with a letter")
    return token
