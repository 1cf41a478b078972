"""What it means that a plan breaks `always`."""

from __future__ import annotations

from umop.base.source import Place
from umop.explicit.interpreter import Interpreter
from umop.model.formula import conjuncts
from umop.model.problem import Problem
from umop.model.variables import State

_TEXT_SHOWN = 80


def broken_always(problem: Problem, state: State) -> str:
    """Which part `state` breaks, in words."""
    holds = Interpreter(problem).holds
    number, section = next((n, part) for n, part in enumerate(problem.always, 1) if not holds(part, state))
    place = next(part for part in conjuncts(section) if not holds(part, state)).place
    if place is None or not (section.place and place.offset >= section.place.offset and place.bindings):
        place = section.place
    return f"this state breaks {quoted('`always`', number, place)}"


def quoted(section: str, number: int, place: Place | None) -> str:
    if place is None:
        return f"{section} number {number}"
    text = " ".join(place.source.text[place.offset : place.offset + place.length].split())
    shown = text[:_TEXT_SHOWN] + "..." * (len(text) > _TEXT_SHOWN)
    return f"{section} on line {place.line}: {shown}" + f", with {place.bindings}" * bool(place.bindings)
