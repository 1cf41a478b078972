"""A NADL file as it is written, before its ranges and definitions are expanded."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from umop import Notice, Place, Source
from umop_frontends.lexing import Token

QUANTIFIERS = ("forall", "exists", "count", "sum")


class Node:
    """A formula or a term. Its kind is an `Op` over `args`, or one of these:

    | kind | value | args |
    | --- | --- | --- |
    | `number`, `truth` | the literal | |
    | `name` | a name that the whole file knows | its indices |
    | `bound`, `parameter` | the name of a range, or of a definition's parameter | |
    | `prime` | | one of the three above |
    | `call` | the name of a definition or a function | its arguments |
    | `does` | | two of kind `label` |
    | `label` | the name of an agent or an action | its indices |
    | `in` | | a term, and a `set` or an `interval` |
    | `set`, `table` | | its members |
    | `interval` | | its two ends |
    | one of QUANTIFIERS | its ranges | its body |
    """

    __slots__ = ("args", "depth", "end", "is_plain", "kind", "start", "value")

    def __init__(
        self, kind: str, value: Any, args: Sequence[Node], start: int, end: int, is_plain: bool = True
    ) -> None:
        self.kind, self.value, self.args, self.start, self.end = kind, value, args, start, end
        depth = 0
        for arg in args:
            if arg.depth >= depth:
                depth = arg.depth + 1
            is_plain = is_plain and arg.is_plain
        self.depth: int = depth
        self.is_plain: bool = is_plain
        """Whether it names no constant, range, array or definition, and so is the same in every copy."""

    def place(self, source: Source) -> Place:
        return Place(source, self.start, self.end - self.start)


class Range(NamedTuple):
    name: Token
    values: Node
    condition: Node | None


class Constant(NamedTuple):
    name: Token
    body: Node


class Declaration(NamedTuple):
    """One variable or array. `bounds` holds the size of a nat, or the two ends of an int."""

    name: Token
    kind: str
    bounds: Sequence[Node]
    values: tuple[str, ...]
    sizes: Sequence[Node]


class Definition(NamedTuple):
    name: Token
    parameters: tuple[str, ...]
    body: Node
    references: list[Node]


class ActionTemplate(NamedTuple):
    name: Token
    ranges: Sequence[Range]
    constrains: list[Node]
    precondition: Node
    effect: Node
    cost: Node | None


class AgentTemplate(NamedTuple):
    name: Token
    ranges: Sequence[Range]
    actions: list[ActionTemplate]


class Section(NamedTuple):
    """The keyword's type is initially, goal, always, repeatedly or assume."""

    keyword: Token
    ranges: Sequence[Range]
    body: Node


class Model(NamedTuple):
    source: Source
    constants: list[Constant]
    declarations: list[Declaration]
    definitions: list[Definition]
    system: list[AgentTemplate]
    environment: list[AgentTemplate]
    sections: list[Section]
    references: list[Node]
    """Each `name` and `call` outside the definitions."""
    listed: set[str]
    """The names that stand alone between the braces of a range."""
    has_ranges: bool
    warnings: list[Notice]
