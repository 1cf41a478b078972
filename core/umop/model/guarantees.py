"""What a plan can promise. Users and plugins name a guarantee; the core asks its `Promise`."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any, Literal

Guarantee = Literal["strong", "strong-cyclic", "optimistic", "best-effort", "adversarial"]


class Duty(Enum):
    """What must lead nearer the goal, for a state's rules to count as progress."""

    EVERY_OUTCOME = auto()
    EVERY_ACTION = auto()
    """Each of the plan's actions, by some outcome."""
    EVERY_PICK = auto()
    """Each pick of the environment, by some action and outcome. The actions are drawn at random."""


@dataclass(frozen=True, eq=False, repr=False)
class Promise:
    name: Guarantee
    words: str
    """Goes on from "the plan"."""
    failure: str
    """What it means that no progress is made."""
    duty: Duty
    closed: bool
    """Whether a run never leaves the covered states."""
    weaker: Promise | None = None
    """The next one down, which this one implies."""
    tiers: tuple[Promise, ...] = ()
    """If it gives each state the best of several: those, strongest first."""

    @property
    def with_article(self) -> str:
        return f"{'an' if self.name[0] in 'ao' else 'a'} {self.name}"

    @property
    def is_bounded(self) -> bool:
        return self.duty is Duty.EVERY_OUTCOME

    @property
    def draws(self) -> bool:
        return self.duty is Duty.EVERY_PICK

    @property
    def is_certified(self) -> bool:
        """Whether a certificate can show that no plan keeps it."""
        return not self.draws and not self.tiers

    @property
    def strays(self) -> bool:
        """Whether bad luck can lead to a state that has no rule, though the goal can be reached from it."""
        return not self.closed and not self.tiers

    def implies(self, other: Promise) -> bool:
        if self.is_bounded or self is other:
            return True
        return self.weaker is not None and self.weaker.implies(other)

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> Any:
        return promise_of, (self.name,)


OPTIMISTIC = Promise(
    "optimistic",
    "may reach the goal",
    "the plan's actions can keep the goal out of reach",
    Duty.EVERY_ACTION,
    closed=False,
)
STRONG_CYCLIC = Promise(
    "strong-cyclic",
    "reaches the goal unless some outcome is withheld for ever",
    "the plan's actions can keep the goal out of reach for ever",
    Duty.EVERY_ACTION,
    closed=True,
    weaker=OPTIMISTIC,
)
ADVERSARIAL = Promise(
    "adversarial",
    "reaches the goal with probability 1 against any environment, if actions are drawn at random",
    "the environment can keep the goal out of reach for ever",
    Duty.EVERY_PICK,
    closed=True,
    weaker=STRONG_CYCLIC,
)
STRONG = Promise(
    "strong",
    "reaches the goal in a bounded number of steps",
    "the plan's actions can go on for ever, so the number of steps is not bounded",
    Duty.EVERY_OUTCOME,
    closed=True,
    weaker=STRONG_CYCLIC,
)
BEST_EFFORT = Promise(
    "best-effort",
    "keeps the strongest guarantee that each state allows",
    OPTIMISTIC.failure,
    Duty.EVERY_ACTION,
    closed=False,
    tiers=(STRONG, STRONG_CYCLIC, OPTIMISTIC),
)

PROMISES: dict[str, Promise] = {
    p.name: p for p in (STRONG, STRONG_CYCLIC, OPTIMISTIC, BEST_EFFORT, ADVERSARIAL)
}


def promise_of(name: str) -> Promise:
    if name not in PROMISES:
        raise ValueError(f"there is no guarantee {name}")
    return PROMISES[name]
