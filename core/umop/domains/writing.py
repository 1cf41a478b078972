"""Lays out NADL text. Formulas are plain strings; long ones are broken between operands."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

_WIDTH = 100
_BRACKET_OR_BREAK = re.compile(r"[()]|(?<=,) | (?=/\\|\\/)")


class Variables(NamedTuple):
    kind: str
    names: Sequence[str]
    note: str = ""


class Action(NamedTuple):
    name: str
    con: Sequence[str] = ()
    pre: str = "true"
    eff: str = "true"
    note: str = ""


class Agent(NamedTuple):
    name: str
    actions: Sequence[Action]


def nat(size: int) -> str:
    return f"nat({size})"


def all_of(*formulas: str) -> str:
    return r" /\ ".join(formulas)


def any_of(*formulas: str) -> str:
    """A disjunction, in brackets so that it can stand inside `all_of`."""
    return "(" + r" \/ ".join(formulas) + ")"


def merged(name: str, agents: Iterable[Agent]) -> Agent:
    """One agent that stands in for several, and so takes only one of their actions a step."""
    return Agent(name, [a._replace(name=f"{agent.name}-{a.name}") for agent in agents for a in agent.actions])


def document(
    *,
    about: str,
    variables: Iterable[Variables],
    system: Sequence[Agent],
    environment: Sequence[Agent] = (),
    initially: str,
    goal: str,
) -> str:
    """A whole NADL file, with `about` as its head comment."""
    sections = [
        _comment(about, ""),
        ["variables", *(line for group in variables for line in _declaration(group))],
        _agents("system", system),
        _agents("environment", environment),
        ["initially", *_filled(" ", initially, "  ")],
        ["goal", *_filled(" ", goal, "  ")],
    ]
    return "\n".join("\n".join(lines) + "\n" for lines in sections if lines)


def _comment(text: str, indent: str) -> list[str]:
    margin = f"{indent}% "
    return textwrap.wrap(text, _WIDTH, initial_indent=margin, subsequent_indent=margin)


def _declaration(group: Variables) -> list[str]:
    return _comment(group.note, "  ") + _filled(f"  {group.kind}", ", ".join(group.names), "    ")


def _agents(section: str, agents: Sequence[Agent]) -> list[str]:
    lines = [section] if agents else []
    for agent in agents:
        lines.append(f"  agt: {agent.name}")
        for action in agent.actions:
            lines += [*_comment(action.note, "    "), f"    {action.name}"]
            for key, text in (("con", ", ".join(action.con)), ("pre", action.pre), ("eff", action.eff)):
                lines += _filled(f"      {key}:", text, "        ")
    return lines


def _filled(head: str, text: str, indent: str) -> list[str]:
    first, *rest = _pieces(text, _WIDTH - max(len(head) + 1, len(indent)))
    lines = [f"{head} {first}".rstrip()]
    for piece in rest:
        if len(lines[-1]) + len(piece) < _WIDTH:
            lines[-1] += f" {piece}"
        else:
            lines.append(indent + piece)
    return lines


def _pieces(text: str, room: int) -> Iterator[str]:
    """`text` cut at its least bracketed operators and commas, until each piece fits in `room`."""
    breaks: dict[int, list[int]] = {}
    depth = 0
    for mark in _BRACKET_OR_BREAK.finditer(text) if len(text) > room else ():
        if mark[0] == " ":
            breaks.setdefault(depth, []).append(mark.start())
        else:
            depth += 1 if mark[0] == "(" else -1
    if not breaks:
        yield text
        return
    cuts = breaks[min(breaks)]
    for start, end in zip([-1, *cuts], [*cuts, len(text)], strict=True):
        yield from _pieces(text[start + 1 : end], room)
