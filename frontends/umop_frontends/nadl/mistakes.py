"""Turns the point where the grammar got stuck into the mistake that most likely caused it."""

from umop import InputError, did_you_mean
from umop_frontends.lalr import Stuck
from umop_frontends.lexing import END, Token, one_of
from umop_frontends.mistakes import FOREIGN_CONNECTIVES, error_at, unbalanced
from umop_frontends.nadl.lexer import FIELDS, OPERAND_ENDS, RESERVED, SECTIONS, starts_action

_FIELD_TYPES = tuple(f"{field}:" for field in FIELDS)
_KEYWORDS = ("bool", "nat", "enum", *_FIELD_TYPES, *SECTIONS)
_BOUNDARIES = frozenset((*SECTIONS, *_FIELD_TYPES, END))
_WORDS = ("NAME", "LABEL")
_SECTION_ORDER = "the sections are variables, system, environment (optional), initially and goal, in order"
_ACTION_SHAPE = "an action is a name, then con:, pre: and eff: in that order; con: may be empty"
_DECLARATIONS = "declarations look like bool a, b or nat(4) x or enum(home, away) place"
_FOREIGN = {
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
        (".", "numbers are whole, and names hold only letters, digits and _"),
        ("[ ] { }", "use round parentheses"),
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
    words = [found] if found.type in _WORDS and not starts_action(stuck.source, found) else []
    if previous and previous.type in _WORDS and (found.type not in _BOUNDARIES or "con:" in stuck.accepted):
        words.insert(0, previous)
    return words


def _foreign(stuck: Stuck) -> InputError | None:
    for token in (*_suspects(stuck), *([stuck.found] if stuck.found.type == "STRAY" else [])):
        hint = _FOREIGN.get(token.text.lower())
        if hint:
            return error_at(stuck, token, f"{token.describe()} is not part of NADL", hint)
    return None


def _reserved(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if previous and previous.type in RESERVED and found.type == "con:":
        word = previous
    elif found.type in RESERVED and (
        starts_action(stuck.source, found)
        or (previous and previous.type in ("bool", "agt:", ",", "(", ")") and stuck.accepted <= {*_WORDS})
    ):
        word = found
    else:
        return None
    hint = f"a name is missing, or this one must change, say to {word.text}_"
    return error_at(stuck, word, f"{word.describe()} is a reserved word, so it cannot be a name", hint)


def _keyword(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if found.text == ":" and previous and previous.type in SECTIONS:
        return error_at(stuck, found, f"{previous.describe()} takes no colon", "remove it")
    for word in _suspects(stuck):
        has_colon = stuck.source.text.startswith(":", word.end)
        if word.text.lower() in FIELDS and not has_colon:
            return error_at(stuck, word, f"{word.describe()} needs a colon", f"write {word.text}:")
        if has_colon and word.text.lower().startswith(("agent", *FIELDS)):
            hint = did_you_mean(f"{word.text[:3]}:", _FIELD_TYPES)
        elif has_colon:
            hint = did_you_mean(f"{word.text}:", _KEYWORDS)
        else:
            hint = did_you_mean(word.text, _keywords_in_place_of(stuck, word))
        if hint:
            return error_at(stuck, word, f"{word.describe()} is not a keyword", hint)
    return None


def _keywords_in_place_of(stuck: Stuck, word: Token) -> list[str]:
    if word is stuck.found:
        return [keyword for keyword in _KEYWORDS if keyword in stuck.accepted]
    return ["environment", "initially"] if "con:" in stuck.accepted else []


def _unfinished(stuck: Stuck) -> InputError | None:
    found = stuck.found
    if not (found.type in _BOUNDARIES or found.type == ")" or starts_action(stuck.source, found)):
        return None
    return unbalanced(stuck)


def _operator(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if not previous or not _in_formula(stuck):
        return None
    if previous.type == "COMPARE" and found.type == "~":
        hint = "compare truth values with <=>, as in a' <=> ~a"
        return error_at(stuck, previous, f"{previous.describe()} compares values, not formulas", hint)
    if previous.type not in OPERAND_ENDS:
        return None
    if found.type == "COMPARE":
        return error_at(stuck, found, "comparisons cannot be chained", "write a < b /\\ b < c")
    if found.type == "'":
        return error_at(stuck, found, "only a variable takes a prime, and only one", "write x' + 1")
    if found.type == ",":
        return error_at(stuck, found, "this comma belongs to no if-then-else", "join conditions with /\\")
    starts_operand = found.type in ("LABEL", "NUMBER", "true", "false", "does", "(", "~")
    if starts_operand and not starts_action(stuck.source, found):
        hint = "join conditions with /\\ or \\/"
        return error_at(stuck, found, f"an operator is missing before {found.describe()}", hint)
    return None


def _declaration(stuck: Stuck) -> InputError | None:
    found, previous = stuck.found, stuck.previous
    if not previous or previous.type != "NAME" or _in_formula(stuck):
        return None
    if found.type == "-":
        hint = "use _ instead: x-1 is a subtraction"
        return error_at(stuck, found, "the name of a variable or a value cannot hold `-`", hint)
    if found.type in _WORDS and found.place(stuck.source).line == previous.place(stuck.source).line:
        return error_at(stuck, found, f"a comma is missing before {found.describe()}", "write a, b")
    return None


def _layout(stuck: Stuck) -> InputError | None:
    found, previous, accepted = stuck.found, stuck.previous, stuck.accepted
    if found.type == END and "goal" in accepted:
        return error_at(stuck, found, "the goal section is missing", "end the file with goal and a formula")
    if found.type in SECTIONS and not accepted.isdisjoint((*SECTIONS, END)):
        needed = [section for section in SECTIONS if section in accepted]
        if needed and SECTIONS.index(needed[-1]) < SECTIONS.index(found.type):
            message = f"the {needed[-1]} section must come before {found.describe()}"
        else:
            message = f"the {found.type} section is repeated or out of order"
        return error_at(stuck, found, message, _SECTION_ORDER)
    if previous and "con:" in accepted:
        message = f"{previous.describe()} is read as the name of an action, but no con: follows it"
        hint = _ACTION_SHAPE
        after_action = bool(stuck.stack[-2])  # the agent's actions so far
        if after_action and found.type not in _FIELD_TYPES and found.text != ":":
            hint = "if the effect above goes on here, join its parts with /\\"
        return error_at(stuck, previous, message, hint)
    return None


def _in_formula(stuck: Stuck) -> bool:
    openers = ("pre:", "initially")
    return any(isinstance(token, Token) and token.type in openers for token in stuck.stack)


def _expected(stuck: Stuck) -> InputError:
    found, accepted = stuck.found, stuck.accepted
    if "does" in accepted:
        wanted = ["a formula" if "~" in accepted else "a value"]
        hint = "write true for a condition that always holds"
        if stuck.previous and stuck.previous.type not in _BOUNDARIES:
            hint = f"{stuck.previous.describe()} needs something after it"
    else:
        words = {"NAME": "a name", "LABEL": "a name", "NUMBER": "a number", END: "the end of the file"}
        wanted = [phrase for kind, phrase in words.items() if kind in accepted]
        wanted += [f"`{kind}`" for kind in (*_KEYWORDS, "(", ")", ",") if kind in accepted]
        if "/\\" in accepted:
            wanted.insert(0, "an operator")
        hint = _shape_hint(stuck)
    return error_at(stuck, found, f"expected {one_of(wanted)}, but found {found.describe()}", hint)


def _shape_hint(stuck: Stuck) -> str:
    """The form of the innermost construct that is still open."""
    shapes = {
        "variables": _DECLARATIONS,
        "system": "an agent is agt: and its name, then its actions, each with a name",
        "con:": _ACTION_SHAPE,
        "initially": _SECTION_ORDER,
        "does": "write does(Agent, action)",
    }
    opened = [token.type for token in stuck.stack if isinstance(token, Token) and token.type in shapes]
    return shapes[opened[-1]] if opened and stuck.found.type != END else _SECTION_ORDER
