"""Turns the point where the grammar got stuck into the mistake that most likely caused it."""

from umop import InputError, Place, did_you_mean
from umop_frontends.ar.lexer import KEYWORDS, OPENERS
from umop_frontends.lexing import END, Token, one_of
from umop_frontends.mistakes import FOREIGN_CONNECTIVES, Stuck, error_at, unbalanced

_VERBS = ("causes", "possibly", "has")
_FOREIGN = {
    spelling: hint
    for spellings, hint in (
        *FOREIGN_CONNECTIVES.items(),
        ("== :=", "write fluent is value, or <=> to compare truth values"),
        ("// /* #", "a comment starts with %"),
        ("'", "an effect is about the next state already: drop the prime"),
        (".", "a statement ends with ;"),
        ("[ ]", "a domain takes braces, and a formula round parentheses"),
        ("< > + - *", "values have no order or arithmetic: write fluent is value"),
    )
    for spelling in spellings.split()
}
_SHAPES = {
    "fluent": "write fluent a, b; or fluent place : {home, station};",
    "noninertial": "write noninertial fluent a, b;",
    "action": "write action a, b;",
    "impossible": "write impossible action if formula;",
    "causes": "write action causes formula if formula;",
    "possibly": "write action possibly changes fluent if formula; with one fluent in each statement",
    "has": "write action has preconditions formula;",
}


def explain(stuck: Stuck) -> InputError:
    for diagnose in (_foreign, _unfinished, _semicolon, _keyword, _reserved, _separator):
        if error := diagnose(stuck):
            return error
    return _expected(stuck)


def _foreign(stuck: Stuck) -> InputError | None:
    # A wrong word such as `not` is taken as a name, and the next token fails.
    for token in (stuck.previous, stuck.found):
        if token and token.type in ("NAME", "STRAY") and (hint := _FOREIGN.get(token.text.lower())):
            return error_at(stuck, token, f"{token.describe()} is not part of AR", hint)
    return None


def _unfinished(stuck: Stuck) -> InputError | None:
    return unbalanced(stuck) if stuck.found.type in (";", ")", "if", END, *OPENERS) else None


def _semicolon(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if not previous or ";" not in stuck.accepted:
        return None
    on_new_line = "\n" in stuck.source.text[previous.end : found.offset]
    if found.type in (END, *OPENERS) or (found.type == "NAME" and on_new_line):
        message = f"a `;` is missing after {previous.describe()}"
        return InputError(message, Place(stuck.source, previous.end), "every statement ends with ;")
    return None


def _keyword(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    suspects = [(found, [keyword for keyword in KEYWORDS if keyword in stuck.accepted])]
    if previous and "causes" in stuck.accepted:  # a statement's first word, which was taken as an action
        suspects.append((previous, list(OPENERS)))
    for word, keywords in suspects:
        if word.type == "NAME" and (hint := did_you_mean(word.text, keywords)):
            return error_at(stuck, word, f"{word.describe()} is not a keyword", hint)
    return None


def _reserved(stuck: Stuck) -> InputError | None:
    word = stuck.found
    if word.type not in KEYWORDS or stuck.accepted != {"NAME"}:
        return None
    hint = f"a name is missing, or this one must change, say to {word.text}_"
    return error_at(stuck, word, f"{word.describe()} is a reserved word, so it cannot be a name", hint)


def _separator(stuck: Stuck) -> InputError | None:
    found, accepted = stuck.found, stuck.accepted
    if found.type == "," and "/\\" in accepted:
        return error_at(stuck, found, "this comma belongs to no if-then-else", "join conditions with /\\")
    if found.type in ("NAME", "true", "false", "(", "~") and "/\\" in accepted:
        hint = "join conditions with /\\ or \\/, or end the statement with ;"
        return error_at(stuck, found, f"an operator is missing before {found.describe()}", hint)
    if found.type in ("NAME", "VALUE") and "," in accepted:
        return error_at(stuck, found, f"a comma is missing before {found.describe()}", "write a, b")
    return None


def _expected(stuck: Stuck) -> InputError:
    found, accepted = stuck.found, stuck.accepted
    opened = [token.type for token in stuck.stack if isinstance(token, Token) and token.type in _SHAPES]
    hint = _SHAPES[opened[0]] if opened else None
    if "always" in accepted:
        wanted, hint = ["a statement"], f"one starts with an action's name, {one_of(OPENERS)}"
    elif "~" in accepted:
        wanted = ["a formula"]
    else:
        phrases = {"NAME": "a name", "VALUE": "a value", "/\\": "an operator"}
        wanted = [phrase for kind, phrase in phrases.items() if kind in accepted]
        literal = (*_VERBS, "fluent", "changes", "preconditions", "if", *":{},);")
        wanted += [f"`{kind}`" for kind in literal if kind in accepted]
    return error_at(stuck, found, f"expected {one_of(wanted)}, but found {found.describe()}", hint)
