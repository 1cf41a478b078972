"""What a plan can promise."""

from typing import Literal

Guarantee = Literal["strong", "strong-cyclic", "optimistic", "best-effort", "adversarial"]

BEST_EFFORT: tuple[Guarantee, ...] = ("strong", "strong-cyclic", "optimistic")

PROMISES: dict[Guarantee, str] = {
    "strong": "reaches the goal in a bounded number of steps",
    "strong-cyclic": "reaches the goal unless some outcome is withheld for ever",
    "optimistic": "may reach the goal",
    "best-effort": "keeps the strongest guarantee that each state allows",
    "adversarial": "reaches the goal with probability 1 against any environment, if actions are drawn at random",
}
