"""NADL's tokens. A keyword's type is its lower-case spelling; other types are upper case or signs."""

import re
from collections.abc import Iterator

from umop import InputError, Place, Source
from umop.formula import Op
from umop_frontends.lexing import END, MAX_DEPTH, Token, first_stray, quoted, too_deep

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
    **{sign: sign for sign in ("->", "<=>", "=>", "\\/", "/\\", "~", "+", "-", "*", "/", "(", ")", ",")},
    **{"→": "->", "⇔": "<=>", "⇒": "=>", "\N{LOGICAL OR}": "\\/", "∧": "/\\", "¬": "~", _MINUS: "-"},
    **dict.fromkeys(_PRIMES, "'"),
    **dict.fromkeys(COMPARISONS, "COMPARE"),
}
# Other languages' operators are read whole, so that the error can name them.
_FOREIGN = ("&&", "||", "==", "<->", "<==>", "==>", "-->", "=<", "~=", "/=", ":=", "//", "/*", "**")
_LONG_SIGNS = sorted((sign for sign in (*_SIGNS, *_FOREIGN) if len(sign) > 1), key=len, reverse=True)
# Wider than \w, which leaves out combining marks. `first_stray` then checks words that are not ASCII.
_LETTER = rf"[^\s\x00-/:-@\[-^`{{-\x7f{''.join(sign for sign in _SIGNS if not sign.isascii())}]"
_GAP = r"(?:\s+|%[^\n]*)*+"
_TOKEN = re.compile(rf"{_GAP}(?:({_LETTER}+)({_GAP}:(?!=))?|({'|'.join(map(re.escape, _LONG_SIGNS))}|.))")
_HYPHENATED = re.compile(rf"(?:-++{_LETTER}*+)++")
_CON = re.compile(rf"{_GAP}[cC][oO][nN]{_GAP}:")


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
    _check_spelling(source, token)
    return token


def _check_spelling(source: Source, token: Token) -> None:
    stray = first_stray(token.text.replace("-", "_"))
    if stray is None:
        return
    char = token.text[stray]
    if char.isascii():
        hint = "a name starts with a letter, and multiplication needs *"
        raise InputError(f"{token.describe()} is neither a number nor a name", token.place(source), hint)
    hint = "names are made of letters, digits and _, and numbers of the digits 0 to 9"
    if char in "\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{EN DASH}\N{EM DASH}":
        hint = "write - instead of this dash"
    raise InputError(f"{quoted(char)} has no meaning in NADL", Place(source, token.offset + stray), hint)
