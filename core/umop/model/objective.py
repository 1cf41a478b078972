"""What a problem asks for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from umop.base.lazy import lazy
from umop.model.formula import FALSE, PAST, TRUE, Formula, all_of, subterms
from umop.model.guarantees import Promise

GoalKind = Literal["goal", "always", "repeatedly", "assume"]
"""Named after the section that makes it what it is. Any of them may also have `always`, and look back."""

KIND_WORDS: dict[GoalKind, str] = {
    "goal": "a `goal` without `assume`",
    "always": "`always` without a `goal`",
    "repeatedly": "`repeatedly`",
    "assume": "`assume`",
}


@dataclass(frozen=True, eq=False)
class Objective:
    goal: Formula | None
    always: tuple[Formula, ...] = ()
    repeatedly: tuple[Formula, ...] = ()
    assumptions: tuple[Formula, ...] = ()

    @property
    def kind(self) -> GoalKind:
        if self.assumptions:
            return "assume"
        return "goal" if self.goal is not None else "repeatedly" if self.repeatedly else "always"

    @property
    def may_last(self) -> bool:
        """Whether a good run can go on for ever."""
        return self.goal is None or bool(self.assumptions)

    @property
    def conditions(self) -> tuple[Formula, ...]:
        return (
            *([] if self.goal is None else [self.goal]),
            *self.always,
            *self.repeatedly,
            *self.assumptions,
        )

    @lazy
    def safe(self) -> Formula:
        """What every state of a run must satisfy."""
        return all_of(self.always)

    @lazy
    def end(self) -> Formula:
        """Where a run ends, and is good."""
        return FALSE if self.goal is None else self.goal & self.safe

    @property
    def targets(self) -> tuple[Formula, ...]:
        """What a plan heads for, in turn."""
        return (self.end,) if self.goal is not None else self.repeatedly or (TRUE,)

    @lazy
    def first_look_back(self) -> Formula | None:
        """A node that speaks of the past, if there is one."""
        return next((node for node in subterms(*self.conditions) if node.op in PAST), None)

    def words(self, promise: Promise) -> str:
        """What a plan with this promise does, going on from "the plan"."""
        keeps = ", and is sure to keep `always`" * bool(self.always)
        if not self.may_last:
            return promise.words + keeps
        if self.goal is None and not self.repeatedly:
            return "never stops" + keeps
        aim = "meets each `repeatedly` again and again" if self.repeatedly else "reaches the goal"
        proviso = "" if promise.is_bounded else " unless some outcome is withheld for ever"
        return aim + proviso + " if the assumptions hold" * bool(self.assumptions) + keeps
