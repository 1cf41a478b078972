"""A NADL spelling for every name in a problem."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

from umop.base.reading import is_invisible
from umop.translation.arrays import arrays_of, subscripts

if TYPE_CHECKING:
    from umop.model.problem import Problem

# NADL promises to reserve no more words than these.
RESERVED = frozenset((
    "variables", "system", "environment", "initially", "goal",
    "bool", "nat", "enum", "true", "false", "mod", "does",
))  # fmt: skip
_NOT_IN_NAME = re.compile(r"[^A-Za-z0-9_\x80-\U0010ffff]+")
_NOT_IN_LABEL = re.compile(r"[^-A-Za-z0-9_\x80-\U0010ffff]+")
_COPY = re.compile(r"([^][]+)\[([^][]+)\]")
_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,99}")


class Names:
    """Maps from old names to new. A name that NADL can read stays as it is."""

    def __init__(self, problem: Problem, loose_values: Collection[str]) -> None:
        """`loose_values` are the named values that stand elsewhere than beside a variable."""
        self.renamings: list[str] = []
        self.arrays = [array for array in arrays_of(problem) if array.name not in problem.index]
        array_of = {member: array.name for array in self.arrays for member in array.members}
        declared = [array_of.get(v.name, v.name) for v in problem.variables] + [a.name for a in self.arrays]
        self.declared = self._assign("variable", declared, _NOT_IN_NAME)
        """The arrays, and the variables outside them."""
        self.variables = {}
        for variable, stem in zip(problem.variables, declared, strict=False):
            self.variables[variable.name] = self.declared[stem] + variable.name.removeprefix(stem)
        # One map serves all enums, as they are compared by name. An enum variable would hide a value, and
        # so would any other where no comparison tells them apart.
        self._hiding = set(self.declared.values())
        hiding = [
            self.declared[stem]
            for v, stem in zip(problem.variables, declared, strict=False)
            if v.kind == "enum"
        ]
        values = [value for variable in problem.variables for value in variable.names]
        self.values = self._assign(
            "value",
            [*values, *loose_values],
            _NOT_IN_NAME,
            [*hiding, *self._hiding.intersection(loose_values)],
        )
        self.undeclared_values = [self.values[value] for value in loose_values if value not in values]
        self._taken = {*self._hiding, *self.values.values()}
        self.enums = {variable.name for variable in problem.variables if variable.kind == "enum"}
        self.spare_array: str | None = None
        """An empty enum array that `no_value` needs declared."""
        self._counts: Counter[str] = Counter()
        self._range_names: list[str] = []
        self.agents = self._labels("agent", [agent.name for agent in problem.agents])
        self.actions = {
            agent.name: self._labels(f"{self.agents[agent.name]}'s action", [a.name for a in agent.actions])
            for agent in problem.agents
        }

    def fresh(self, stem: str) -> str:
        """A numbered name that means nothing else."""
        while True:
            self._counts[stem] += 1
            if (name := f"{stem}{self._counts[stem]}") not in self._taken:
                return name

    def no_value(self) -> str:
        """A named value that is undefined: an element past the end of an enum array."""
        for name, shape, members in self.arrays:
            if members and members[0] in self.enums:
                return self.declared[name] + subscripts(shape)
        self.spare_array = self.spare_array or f"{self.fresh('nothing')}[0]"
        return self.spare_array

    def heading(self, label: str) -> str:
        """How an agent or action is declared: `move[north,1]` is a template with one value in each range."""
        copy = _COPY.fullmatch(label)
        if copy is None:
            return label
        values = copy[2].split(",")
        while len(self._range_names) < len(values):
            self._range_names.append(self.fresh("i"))
        ranges = (
            f"{name} in {value}..{value}" if _NUMBER.fullmatch(value) else f"{name} in {{{value}}}"
            for name, value in zip(self._range_names, values, strict=False)
        )
        return f"{copy[1]}[{', '.join(ranges)}]"

    def _labels(self, kind: str, names: list[str]) -> dict[str, str]:
        copies = {name: name for name in names if self._is_copy(name)}
        self._taken.update(value for name in copies for value in re.split(r"[][,]", name)[1:])
        return copies | self._assign(kind, (name for name in names if name not in copies), _NOT_IN_LABEL)

    def _is_copy(self, name: str) -> bool:
        """Whether a template can give this name."""
        copy = _COPY.fullmatch(name)
        return (
            copy is not None
            and _spell(copy[1], _NOT_IN_LABEL) == copy[1]
            and all(
                _NUMBER.fullmatch(value)
                or (_spell(value, _NOT_IN_NAME) == value and value not in self._hiding)
                for value in copy[2].split(",")
            )
        )

    def _assign(
        self, kind: str, names: Iterable[str], illegal: re.Pattern[str], unavailable: Iterable[str] = ()
    ) -> dict[str, str]:
        spelt = {name: _spell(name, illegal) for name in names}
        taken = set(unavailable)
        assigned = {name: name for name, stem in spelt.items() if stem == name and name not in taken}
        taken.update(assigned)
        last_suffix: dict[str, int] = {}
        for name, stem in spelt.items():
            if name in assigned:
                continue
            new = stem
            while new in taken:
                last_suffix[stem] = last_suffix.get(stem, 1) + 1
                new = f"{stem}_{last_suffix[stem]}"
            taken.add(new)
            assigned[name] = new
            # repr escapes whatever could end a comment or drive a terminal.
            self.renamings.append(f"{kind} {name!r} is {new}")
        return assigned


def _spell(name: str, illegal: re.Pattern[str]) -> str:
    if not name.isascii():
        visible = unicodedata.normalize("NFC", "".join(c for c in name if not is_invisible(c)))
        name = "".join(c if c.isascii() or c.isalnum() or f"_{c}".isidentifier() else " " for c in visible)
    word = "_".join(filter(None, illegal.split(name))) or "unnamed"
    if not word[0].isidentifier():
        return f"_{word}"
    return f"{word}_" if word.lower() in RESERVED else word
