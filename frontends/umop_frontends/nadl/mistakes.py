"""Turns the point where the parser got stuck into the mistake that most likely caused it."""

from umop import InputError, did_you_mean
from umop_frontends.lexing import END, Token, one_of
from umop_frontends.mistakes import FOREIGN_CONNECTIVES, Stuck, error_at, unbalanced
from umop_frontends.nadl.lexer import FIELDS, LASTING, OPERAND_ENDS, RESERVED, SECTIONS, starts_action

_FIELD_TYPES = tuple(f"{field}:" for field in FIELDS)
_TYPES = ("bool", "nat", "int", "enum")
_KEYWORDS = (*_TYPES, *_FIELD_TYPES, "cost:", *SECTIONS, "constants", "definitions", *LASTING, "in")
_SIGNS = ("(", ")", "[", "]", "{", "}", ",", "..", ":", ":=", "=")
_BOUNDARIES = frozenset((*SECTIONS, *_FIELD_TYPES, END))
_SECTION_ORDER = (
    "the sections are constants (optional), variables, definitions (optional), system, "
    "environment (optional), initially, and goal or always, in order"
)
_ACTION_SHAPE = "an action is a name, then con:, pre: and eff: in that order; con: may be empty"
_DECLARATIONS = "declarations look like bool a, b or nat(4) x or enum(home, away) place"
_RANGES = "ranges look like i in 0..N - 1, d in {north, south} if i > 0"
_SHAPES = {
    "constants": "constants look like N = 3 or MAP = [[0, 1], [1, 0]]",
    "variables": _DECLARATIONS,
    "definitions": "definitions look like near(a, b) := abs(a - b) <= 1",
    "system": "an agent is agt: and its name, then its actions, each with a name",
    "con:": _ACTION_SHAPE,
    "initially": _SECTION_ORDER,
    "assume": "write assume repeatedly and a formula",
    "does": "write does(Agent, action)",
    "in": "write x in 1..5 or x in {a, b}",
    "RANGES": _RANGES,
    "QUANTIFIER": "write the ranges, a colon and the body, as in forall(i in 0..N - 1: x[i] > 0)",
}
FOREIGN = {
    spelling: hint
    for spellings, hint in (
        *FOREIGN_CONNECTIVES.items(),
        ("== is", "write = to compare values, or <=> to compare truth values"),
        ("=<", "write <= for at most"),
        ("if then else ?", "write if-then-else as condition -> a, b"),
        ("^ **", "write /\\ for and, or x * x for a square"),
        (":=", "write x' = value to give x its next value"),
        ("// /* #", "a comment starts with %, and division is /"),
        ("div", "write / to divide"),
        (";", "nothing ends a declaration or a formula: remove it"),
        (".", "numbers are whole, a range is 1..5, and names hold only letters, digits and _"),
        ('" `', "names take no quotes, and the next value of x is x'"),
    )
    for spelling in spellings.split()
}


def explain(stuck: Stuck) -> InputError:
    for diagnose in (_foreign, _reserved, _keyword, _unfinished, _operator, _declaration, _layout):
        if error := diagnose(stuck):
            return error
    return _expected(stuck)


def _suspects(stuck: Stuck) -> list[Token]:
    """The words that may be at fault. A wrong word is often taken as a name, and the next token fails."""
    found, previous = stuck.found, stuck.previous
    is_heading = not stuck.accepted.isdisjoint(("con:", ":=", "="))
    words = [found] if found.type == "NAME" and not starts_action(stuck.source, found) else []
    if previous and previous.type == "NAME" and (found.type not in _BOUNDARIES or is_heading):
        words.insert(0, previous)
    return words


def _foreign(stuck: Stuck) -> InputError | None:
    found = stuck.found
    if found.type in ("[", "{") and "does" in stuck.accepted and _is_in(stuck, "pre:", "initially"):
        if stuck.previous and stuck.previous.type == "goal":
            return error_at(
                stuck, found, "the goal takes no ranges in brackets", "write goal forall(i in 0..3: ...)"
            )
        return error_at(
            stuck, found, f"a formula cannot start with {found.describe()}", "use round parentheses"
        )
    is_foreign = found.type == "STRAY" or (found.type == ":=" and _is_in(stuck, "pre:", "initially"))
    for token in (*_suspects(stuck), *([found] if is_foreign else [])):
        hint = FOREIGN.get(token.text.lower())
        if hint and not (token.text.lower() == "if" and _is_in(stuck, "RANGES")):
            return error_at(stuck, token, f"{token.describe()} is not part of NADL", hint)
    return None


def _reserved(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if previous and previous.type in RESERVED and found.type == "con:":
        word = previous
    elif found.type in RESERVED and (
        starts_action(stuck.source, found)
        or (previous and previous.type in ("bool", "agt:", ",", "(", ")") and stuck.accepted <= {"NAME"})
    ):
        word = found
    else:
        return None
    hint = f"a name is missing, or this one must change, say to {word.text}_"
    return error_at(stuck, word, f"{word.describe()} is a reserved word, so it cannot be a name", hint)


def _keyword(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if found.text == ":" and previous and previous.type in (*SECTIONS, *LASTING, "constants", "definitions"):
        return error_at(stuck, found, f"{previous.describe()} takes no colon", "remove it")
    for word in _suspects(stuck):
        has_colon = stuck.source.text.startswith(":", word.end)
        if has_colon and _is_in(stuck, "QUANTIFIER"):
            continue
        if word.text.lower() == "cost" and has_colon:
            return error_at(stuck, word, "`cost:` is out of place", "an action has one, after its effect")
        is_cost = word.text.lower() == "cost" and "con:" in stuck.accepted and found.type == "NUMBER"
        if (word.text.lower() in FIELDS or is_cost) and not has_colon:
            return error_at(stuck, word, f"{word.describe()} needs a colon", f"write {word.text}:")
        if has_colon and word.text.lower().startswith(("agent", *FIELDS)):
            hint = did_you_mean(f"{word.text[:3]}:", _FIELD_TYPES)
        elif has_colon:
            hint = did_you_mean(f"{word.text}:", _KEYWORDS)
        else:
            hint = did_you_mean(word.text, _keywords_in_place_of(stuck, word))
        if hint and word.text.lower() not in _KEYWORDS:
            return error_at(stuck, word, f"{word.describe()} is not a keyword", hint)
    return None


def _keywords_in_place_of(stuck: Stuck, word: Token) -> list[str]:
    if word is stuck.found:
        return [keyword for keyword in _KEYWORDS if keyword in stuck.accepted]
    if stuck.accepted == {":="}:
        return ["system"]
    if stuck.accepted == {"="}:
        return ["variables"]
    return ["environment", "initially"] if "con:" in stuck.accepted else []


def _unfinished(stuck: Stuck) -> InputError | None:
    found = stuck.found
    is_section = found.text.lower() in LASTING and _is_in(stuck, "initially")
    ends = is_section or found.type in (*_BOUNDARIES, ")", "]", "}")
    if not (ends or starts_action(stuck.source, found)):
        return None
    for opening, closing in ("[]", "{}"):
        if closing in stuck.accepted:
            token = next(token for token in reversed(stuck.stack) if token.type == opening)
            hint = f"add `{closing}` before {found.describe()}"
            return error_at(stuck, token, "this bracket is never closed", hint)
    return unbalanced(stuck)


def _operator(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if not previous or not _in_formula(stuck):
        return None
    if previous.type == "COMPARE" and found.type == "~":
        hint = "compare truth values with <=>, as in a' <=> ~a"
        return error_at(stuck, previous, f"{previous.describe()} compares values, not formulas", hint)
    if previous.type not in OPERAND_ENDS or "/\\" not in stuck.accepted:
        return None
    if found.type == "[" and previous.type == "'":
        return error_at(stuck, previous, "the prime goes after the indices", "write x[i]'")
    if found.type == "COMPARE" or found.text.lower() == "in":
        return error_at(stuck, found, "comparisons cannot be chained", "write a < b /\\ b < c")
    if found.type == "'":
        return error_at(stuck, found, "only a variable takes a prime, and only one", "write x' + 1")
    if found.type == ",":
        return error_at(stuck, found, "this comma belongs to no if-then-else", "join conditions with /\\")
    starts_operand = found.type in ("NAME", "NUMBER", "true", "false", "does", "(", "~")
    if starts_operand and stuck.accepted.isdisjoint(("..", ":")) and not starts_action(stuck.source, found):
        hint = "join conditions with /\\ or \\/"
        return error_at(stuck, found, f"an operator is missing before {found.describe()}", hint)
    return None


def _declaration(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if not previous or previous.type not in ("NAME", "]") or _in_formula(stuck) or "con:" in stuck.accepted:
        return None
    if found.type == "-":
        hint = "use _ instead: x-1 is a subtraction"
        return error_at(stuck, found, "the name of a variable or a value cannot hold `-`", hint)
    is_same_line = found.place(stuck.source).line == previous.place(stuck.source).line
    if found.type == "NAME" and is_same_line and "," in stuck.accepted and not _is_in(stuck, "does"):
        return error_at(stuck, found, f"a comma is missing before {found.describe()}", "write a, b")
    return None


def _layout(stuck: Stuck) -> InputError | None:
    found, previous, accepted = stuck.found, stuck.previous, stuck.accepted
    if found.type == END and "goal" in accepted:
        return error_at(stuck, found, "the goal section is missing", "end the file with goal and a formula")
    if found.type == "NAME" and found.text.lower() in ("constants", "definitions"):
        return error_at(stuck, found, f"the {found.text} section is repeated or out of order", _SECTION_ORDER)
    if found.type in SECTIONS and not accepted.isdisjoint((*SECTIONS, END)):
        needed = [section for section in SECTIONS if section in accepted]
        if needed and SECTIONS.index(needed[-1]) < SECTIONS.index(found.type):
            message = f"the {needed[-1]} section must come before {found.describe()}"
        else:
            message = f"the {found.type} section is repeated or out of order"
        return error_at(stuck, found, message, _SECTION_ORDER)
    if previous and previous.type == "NAME" and "con:" in accepted:
        if previous.text.lower() in (*LASTING, "constants", "definitions") and found.type not in _FIELD_TYPES:
            return error_at(stuck, previous, f"the {previous.text} section is out of order", _SECTION_ORDER)
        message = f"{previous.describe()} is read as the name of an action, but no con: follows it"
        hint = _ACTION_SHAPE
        if _is_in(stuck, "eff:") and found.type not in _FIELD_TYPES and found.text != ":":
            hint = "if the effect above goes on here, join its parts with /\\"
        return error_at(stuck, previous, message, hint)
    return None


def _is_in(stuck: Stuck, *openers: str) -> bool:
    return any(token.type in openers for token in stuck.stack)


def _in_formula(stuck: Stuck) -> bool:
    return not stuck.accepted.isdisjoint(("/\\", "does"))


def _expected(stuck: Stuck) -> InputError:
    found, accepted = stuck.found, stuck.accepted
    if "does" in accepted:
        wanted = ["a formula" if "~" in accepted else "a value"]
        hint = "write true for a condition that always holds"
        if stuck.previous and stuck.previous.type not in (*_BOUNDARIES, *LASTING):
            hint = f"{stuck.previous.describe()} needs something after it"
    else:
        wanted = ["a name"] if "NAME" in accepted else []
        wanted += [f"`{kind}`" for kind in (*_KEYWORDS, *_SIGNS) if kind in accepted]
        if END in accepted:
            wanted.append("the end of the file")
        if "/\\" in accepted:
            wanted.insert(0, "an operator")
        hint = _shape_hint(stuck)
    return error_at(stuck, found, f"expected {one_of(wanted)}, but found {found.describe()}", hint)


def _shape_hint(stuck: Stuck) -> str:
    """The form of the innermost construct that is still open."""
    opened = [token.type for token in stuck.stack if token.type in _SHAPES]
    return _SHAPES[opened[-1]] if opened and stuck.found.type != END else _SECTION_ORDER
