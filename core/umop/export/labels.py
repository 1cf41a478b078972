"""A condition in a few words, to tell it from the others of its section. Past a limit it trails off."""

from collections.abc import Callable, Iterator

from umop.model.formula import Formula

_MAX_LETTERS = 60
_MAX_DEPTH = 8
_LEVELS = (
    {"iff": "<=>", "implies": "=>"},
    {"or": "\\/"},
    {"and": "/\\"},
    {"eq": "=", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="},
    {"add": "+"},
    {"mul": "*", "div": "/", "mod": "mod"},
)
"""NADL's signs, loosest first."""
_INFIX = {op: (sign, level) for level, signs in enumerate(_LEVELS) for op, sign in signs.items()}
_PREFIX = {"not": "~", "neg": "-"}


def label(condition: Formula, name_of: Callable[[Formula], str | None]) -> str:
    """`name_of` gives the user's own words for a part, if there are any."""

    def pieces(node: Formula, outer: int, depth: int) -> Iterator[str]:
        if (name := name_of(node)) is not None:
            yield name
        elif not node.args:
            yield _leaf(node)
        elif depth == _MAX_DEPTH or node.op == "exists":
            yield "…"
        elif node.op in _PREFIX:
            yield _PREFIX[node.op]
            yield from pieces(node.args[0], len(_LEVELS), depth + 1)
        else:
            sign, level = _INFIX.get(node.op, ("", -1))
            is_enclosed = level <= outer or not sign
            yield ("" if sign or node.op == "ite" else node.op) + "(" * is_enclosed
            for position, arg in enumerate(node.args):
                is_subtracted = bool(position) and node.op == "add" and arg.op == "neg"
                if position:
                    arrow = " -> " if node.op == "ite" and position == 1 else ", "
                    yield " - " if is_subtracted else f" {sign} " if sign else arrow
                yield from pieces(arg.args[0] if is_subtracted else arg, level, depth + 1)
            yield ")" * is_enclosed

    text = ""
    for piece in pieces(condition, -1, 0):
        text += piece
        if len(text) > _MAX_LETTERS:
            return text[:_MAX_LETTERS] + "…"
    return text


def _leaf(node: Formula) -> str:
    if node.op in ("var", "symbol"):
        return str(node.value)
    return str(node.value).lower() if node.op == "const" else {"and": "true", "or": "false"}.get(node.op, "…")
