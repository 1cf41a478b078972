"""State variables, and the codes of their values."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Literal

from umop.base.source import Place
from umop.model.formula import Named

Value = bool | int | str
State = tuple[int, ...]
"""The code of each variable's value, in the order of `Problem.variables`."""
Condition = Mapping[int, Sequence[range]]
"""For some variables, by index, the codes that they may have."""


def width(size: int) -> int:
    """The bits that it takes to tell `size` codes apart."""
    return (size - 1).bit_length()


@dataclass(frozen=True, slots=True)
class Variable(Named):
    """A finite-domain variable. Its values have the codes 0 to `size` - 1."""

    name: str
    kind: Literal["bool", "nat", "int", "enum"]
    size: int
    names: tuple[str, ...] = ()
    place: Place | None = field(default=None, compare=False, repr=False)
    low: int = 0
    """The value of an int's code 0."""
    _codes: dict[str, int] = field(default_factory=dict, init=False, compare=False, repr=False)

    @classmethod
    def boolean(cls, name: str, place: Place | None = None) -> Variable:
        return cls(name, "bool", 2, (), place)

    @classmethod
    def nat(cls, name: str, size: int, place: Place | None = None) -> Variable:
        return cls(name, "nat", int(size) if isinstance(size, Integral) else size, (), place)

    @classmethod
    def integer(cls, name: str, low: int, high: int, place: Place | None = None) -> Variable:
        """The whole numbers from `low` to `high`, both included."""
        return cls(name, "int", high - low + 1, (), place, low)

    @classmethod
    def enum(cls, name: str, values: Iterable[str], place: Place | None = None) -> Variable:
        names = tuple(values)
        return cls(name, "enum", len(names), names, place)

    @property
    def is_number(self) -> bool:
        return self.kind in ("nat", "int")

    def code(self, value: Value) -> int | None:
        """The code of a value, or None if the variable does not have it."""
        if not isinstance(value, str):
            return value - self.low if 0 <= value - self.low < self.size else None
        if not self._codes:
            self._codes.update({name: code for code, name in enumerate(self.names)})
        return self._codes.get(value)

    def value(self, code: int) -> Value:
        """The value that has this code."""
        if self.kind == "enum":
            return self.names[code]
        return bool(code) if self.kind == "bool" else self.low + code
