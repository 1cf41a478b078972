"""The options that shape a run."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from umop.base.errors import UsageError

if TYPE_CHECKING:
    from umop.model.problem import Problem

Cover = Literal["initial", "all"]
Partition = Literal["auto", "monolithic"] | int
Order = Literal["auto", "paper"]
Reorder = Literal["auto", "on", "off"]
Minimize = Literal["auto", "steps", "cost"]

_CHOICES = {
    "minimize": ("auto", "steps", "cost"),
    "cover": ("initial", "all"),
    "order": ("auto", "paper"),
    "reorder": ("auto", "on", "off"),
}


@dataclass(frozen=True)
class Settings:
    cover: Cover = "initial"
    partition: Partition = "auto"
    order: Order = "auto"
    reorder: Reorder = "auto"
    minimize: Minimize = "auto"

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise UsageError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)}")
        is_count = isinstance(self.partition, int) and self.partition > 0
        if not is_count and self.partition not in ("auto", "monolithic"):
            raise UsageError(f"partition must be auto, monolithic or a number from 1, not {self.partition}")

    def wants_reordering(self, problem: Problem) -> bool:
        """Sifting rescues the paper's order, and a circuit, whose gates hide its structure. Else it seldom pays."""
        from umop.model.circuit import as_circuit

        if self.reorder != "auto":
            return self.reorder == "on"
        is_boolean = all(variable.kind == "bool" for variable in problem.variables)
        return self.order == "paper" or (is_boolean and as_circuit(problem) is not None)


def partition_of(text: str) -> int | str:
    return int(text) if text.isdecimal() else text
