"""What a problem asks for."""

from __future__ import annotations

from dataclasses import dataclass

from umop.model.formula import Formula
from umop.model.guarantees import Promise


@dataclass(frozen=True)
class Objective:
    goal: Formula

    @property
    def end(self) -> Formula:
        """Where a run ends, and is good."""
        return self.goal

    def words(self, promise: Promise) -> str:
        """What a plan with this promise does, going on from "the plan"."""
        return promise.words
