"""Checking a proof that no plan covers every initial state. It needs only preimages.

After Eriksson, Röger and Helmert, 2017, "Unsolvability Certificates for Classical Planning".

A certificate is a list of sets. By induction over the list, no state in one of them has a plan:

- A state that breaks `always` is lost, and nothing more is asked of it. No other state of a set is a goal.
- An action is *ruled out* if it may lead into one of the earlier sets that this one leans on.
- For a strong plan, every other action may stay in the set, and so for ever.
- For any other plan, every other action must stay in the set, where no goal is.
- An optimistic plan may risk all but `always`, so only *doomed* sets rule actions out. In a doomed set some action
  applies in each state, and all are ruled out.
"""

from __future__ import annotations

from collections.abc import Sequence

from umop.model.guarantees import Promise
from umop.plans.certificate import LostSet
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem
from umop.verification.exits import Exits

Flaw = tuple[str, SymbolicSet | None]
"""What is wrong, and the states in which it is."""


def flaw_in(
    claims: Sequence[LostSet],
    sets: Sequence[SymbolicSet],
    system: TransitionSystem,
    exits: Exits,
    promise: Promise,
) -> Flaw | None:
    """`sets` has the states of each claim. Every state of the `system` is in play."""
    if not any(states & system.initial for states in sets):
        return "none of its sets has an initial state", None
    for number, (claim, states) in enumerate(zip(claims, sets, strict=True)):
        if not all(earlier in range(number) for earlier in claim.leans_on):
            return f"set {number + 1} leans on one that does not come before it", None
        if (claim.doomed or not promise.closed) and not all(claims[n].doomed for n in claim.leans_on):
            return f"set {number + 1} leans on one that is not doomed", None
        live, ruling_out = system.keeping_always(states), [sets[earlier] for earlier in claim.leans_on]
        if goals := live & system.goal:
            return f"set {number + 1} has a goal state", goals
        if claim.doomed:
            if stopped := live - exits(live, system.states, []):
                return f"set {number + 1} is called doomed, but has a state in which nothing applies", stopped
            escapes = exits(live, system.states, ruling_out)
        elif promise.is_bounded:
            escapes = exits(live, system.states, [*ruling_out, states])
        else:
            escapes = exits(live, system.states - states, ruling_out)
        if escapes:
            return f"set {number + 1} has a state with a way out", escapes
    return None
