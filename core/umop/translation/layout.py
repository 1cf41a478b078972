"""Text that is measured before it is written out, and wrapped when it is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

WIDTH = 100
_UNBROKEN = 72
_MAX_INDENT = 28


class Block(NamedTuple):
    """Parts with a space or a line break between them. Blocks share their parts, as formulas do."""

    parts: Sequence[Text]
    size: int
    before: str = ""
    after: str = ""


Text = str | Block


def size(text: Text) -> int:
    """The characters in `text`, if it were one line."""
    return len(text) if isinstance(text, str) else text.size


def joined(parts: Sequence[Text], separator: str = "") -> Text:
    """`parts` in a row. `separator` goes before each but the first, and so starts a wrapped line."""
    total = sum(map(size, parts)) + (len(separator) + 1) * (len(parts) - 1)
    if total <= _UNBROKEN:
        return f" {separator}".join(parts)  # type: ignore[arg-type]  # a block is longer than this
    return Block([parts[0], *[around(separator, part) for part in parts[1:]]], total)


def around(before: str, text: Text, after: str = "") -> Text:
    if isinstance(text, str):
        return f"{before}{text}{after}"
    return Block(text.parts, text.size + len(before) + len(after), before + text.before, text.after + after)


def listed(items: Sequence[str]) -> Text:
    return joined([*[f"{item}," for item in items[:-1]], *items[-1:]])


def wrapped(start: str, text: Text) -> str:
    """`start` and then `text`, whose further lines begin under its first character."""
    if isinstance(text, str):
        return start + text
    lines = [start]
    _fill(lines, text, min(len(start), _MAX_INDENT))
    return "\n".join(lines)


def _fill(lines: list[str], block: Block, indent: int) -> None:
    _append(lines, block.before, indent)
    deeper = min(indent + 2, _MAX_INDENT)
    after_block = False
    for position, part in enumerate(block.parts):
        if position and (after_block or len(lines[-1]) + 1 + size(part) > WIDTH):
            lines.append(" " * indent)
        elif position:
            lines[-1] += " "
        height = len(lines)
        if isinstance(part, str):
            lines[-1] += part
        else:
            _fill(lines, part, deeper)
        after_block = len(lines) > height
    _append(lines, block.after, indent)


def _append(lines: list[str], signs: str, indent: int) -> None:
    """Deep nesting piles up parentheses, which need lines of their own."""
    if signs and len(lines[-1]) >= WIDTH:
        lines.append(" " * indent)
    lines[-1] += signs
