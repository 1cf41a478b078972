"""Mistakes in Boolean formulas, which are the same in NADL and AR."""

from typing import Any, NamedTuple

from umop import InputError, Source
from umop_frontends.lexing import Token

FOREIGN_CONNECTIVES = {
    "&& & and": "write /\\ for and",
    "|| | or": "write \\/ for or",
    "! not": "write ~ for not",
    "~= /=": "write != for not equal",
    "<-> <==> iff": "write <=> for if and only if",
    "==> --> implies": "write => for implies",
    "xor": "write ~(a <=> b) for exclusive or",
    "\\": "write /\\ for and, \\/ for or",
}
"""The hint for other languages' spellings, which spaces separate."""


class Stuck(NamedTuple):
    """Where the grammar could not go on."""

    source: Source
    found: Token
    previous: Token | None
    accepted: frozenset[str]
    """The token types that could have come instead."""
    stack: list[Any]
    """The tokens and values of the unfinished rules, outermost first."""


def error_at(stuck: Stuck, token: Token, message: str, hint: str | None) -> InputError:
    return InputError(message, token.place(stuck.source), hint)


def unbalanced(stuck: Stuck) -> InputError | None:
    """For a formula that ends where the grammar got stuck: a lone parenthesis, or `->` with no else part."""
    found, stack = stuck.found, stuck.stack
    pending = [(at, token) for at, token in enumerate(stack) if isinstance(token, Token)]
    commas = {at for at, token in pending if token.type == ","}
    for at, token in reversed(pending):
        if token.type == "(" and ")" in stuck.accepted:
            hint = f"add `)` before {found.describe()}"
            return error_at(stuck, token, "this parenthesis is never closed", hint)
        if token.type == "->" and "," in stuck.accepted and at + 2 not in commas:
            message = f"{token.describe()} is if-then-else, and this one has no else part"
            return error_at(stuck, token, message, "write a => b for implication, or condition -> a, b")
    if found.type == ")" and not any(token.type == "(" for _, token in pending):
        return error_at(stuck, found, "this parenthesis closes nothing", "remove it, or add a `(` before it")
    return None
