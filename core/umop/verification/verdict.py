"""What verification finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from umop.model.agents import Joint
from umop.model.guarantees import Guarantee
from umop.model.variables import State

Method = Literal["auto", "explicit", "symbolic"]

NOT_COVERED = "the plan has no rule for this state, which is not a goal"
STOPS = "the plan has no rule for this state, so the run stops"
NOT_APPLICABLE = "the plan's action has no successor in this state"
NO_SAFE_ACTION = "the plan has no action for this state, though it must go on keeping `always`"
ABANDONED = "the plan has no rule for this state, though the goal can still be reached from it"

Trace = list[tuple[State, Joint | None]]


class Violation(NamedTuple):
    cause: str
    trace: Trace
    """Each state with the action taken in it."""


@dataclass(frozen=True)
class Verification:
    holds: bool
    guarantee: Guarantee
    method: str
    """`explicit` or `symbolic`."""
    partial: bool
    """Whether the plan claims only some of the initial states."""
    states: int
    """How many states were checked."""
    violation: str | None
    trace: list[dict[str, Any]]
    """The way to the violation: each `state`, with the `action` taken there if any."""
    loop: int | None = None
    """If the trace ends in a loop, the position of the state that its last one repeats."""
    unsolvable: Literal["proved", "refuted", "unchecked"] | None = None
    """For the plan of an `unsolvable` run: how its certificate fared, if it has one."""

    def __bool__(self) -> bool:
        return self.holds
