"""What a problem asks for."""

from __future__ import annotations

from dataclasses import dataclass

from umop.base.errors import UnsupportedError
from umop.base.lazy import lazy
from umop.model.formula import FALSE, PAST, Formula, all_of, subterms
from umop.model.guarantees import Promise


@dataclass(frozen=True, eq=False)
class Objective:
    goal: Formula | None
    always: tuple[Formula, ...] = ()
    repeatedly: tuple[Formula, ...] = ()
    assumptions: tuple[Formula, ...] = ()

    @lazy
    def safe(self) -> Formula:
        """What every state of a run must satisfy."""
        return all_of(self.always)

    @lazy
    def end(self) -> Formula:
        """Where a run ends, and is good."""
        return FALSE if self.goal is None else self.goal & self.safe

    @lazy
    def first_look_back(self) -> Formula | None:
        """A node that speaks of the past, if there is one."""
        parts = (self.end, *self.always, *self.repeatedly, *self.assumptions)
        return next((node for node in subterms(*parts) if node.op in PAST), None)

    def words(self, promise: Promise) -> str:
        """What a plan with this promise does, going on from "the plan"."""
        return promise.words + ", and is sure to keep `always`" * bool(self.always)

    def require_plannable(self) -> None:
        hint = "umop plans for a `goal`, with or without `always`"
        for feature, parts in (("`assume`", self.assumptions), ("`repeatedly`", self.repeatedly)):
            if parts:
                raise UnsupportedError(f"planning with {feature} is not supported", parts[0].place, hint)
        if self.goal is None:
            raise UnsupportedError("planning without a goal is not supported", self.always[0].place, hint)
        if (node := self.first_look_back) is not None:
            hint = "keep what you need of the past in a variable"
            raise UnsupportedError(f"planning with `{node.op}` is not supported", node.place, hint)
