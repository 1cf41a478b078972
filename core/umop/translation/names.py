"""A NADL spelling for every name in a problem."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from typing import TYPE_CHECKING

from umop.base.reading import is_invisible

if TYPE_CHECKING:
    from umop.model.problem import Problem

# NADL promises to reserve no more words than these.
RESERVED = frozenset((
    "variables", "system", "environment", "initially", "goal",
    "bool", "nat", "enum", "true", "false", "mod", "does",
))  # fmt: skip
_NOT_IN_NAME = re.compile(r"[^A-Za-z0-9_\x80-\U0010ffff]+")
_NOT_IN_LABEL = re.compile(r"[^-A-Za-z0-9_\x80-\U0010ffff]+")


class Names:
    """Maps from old names to new. A name that NADL can read stays as it is."""

    def __init__(self, problem: Problem) -> None:
        self.renamings: list[str] = []
        self.variables = self._assign("variable", (v.name for v in problem.variables), _NOT_IN_NAME)
        # One map serves all enums, as they are compared by name. An enum variable would hide a value.
        hiding = [self.variables[v.name] for v in problem.variables if v.kind == "enum"]
        values = (value for variable in problem.variables for value in variable.names)
        self.values = self._assign("value", values, _NOT_IN_NAME, hiding)
        self.agents = self._assign("agent", (agent.name for agent in problem.agents), _NOT_IN_LABEL)
        self.actions = {
            agent.name: self._assign(
                f"{self.agents[agent.name]}'s action", (a.name for a in agent.actions), _NOT_IN_LABEL
            )
            for agent in problem.agents
        }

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
