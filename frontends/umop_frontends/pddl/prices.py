"""What each ground action costs, if that is one number from 0."""

from __future__ import annotations

from fractions import Fraction

from umop import formula as f
from umop_frontends.pddl.instantiation import Effect
from umop_frontends.pddl.variables import Variables


class Unpriced(Exception):
    """Why an action has no cost that can be minimised. It goes on from "its cost"."""


def price_of(effect: Effect, variables: Variables) -> int | Fraction:
    if (price := _added_by(effect, variables)) < 0:
        raise Unpriced("is negative")
    return price


def _added_by(effect: Effect, variables: Variables) -> int | Fraction:
    price = effect.cost
    for test, body in effect.whens:
        if (body.cost or body.whens or body.oneofs) and (
            condition := variables.condition(test)
        ) is not f.FALSE:
            if (more := _added_by(body, variables)) and condition is not f.TRUE:
                raise Unpriced("depends on the state")
            price += more
    for outcomes in effect.oneofs:
        more, *others = {_added_by(outcome, variables) for outcome in outcomes}
        if others:
            raise Unpriced("depends on the outcome")
        price += more
    return price
