"""A proof that no plan covers every initial state, as data. `verification/certificate.py` says what it must meet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from umop.model.problem import Problem
from umop.model.variables import Condition
from umop.plans.diagram import Diagram
from umop.plans.writer import DiagramWriter


class LostSet(NamedTuple):
    roots: tuple[int, ...]
    """It is the union of these."""
    leans_on: tuple[int, ...]
    """The positions of the earlier sets that its argument needs."""
    doomed: bool = False
    """Whether it claims more: that `always` cannot be kept from its states."""


class Certificate(NamedTuple):
    diagram: Diagram
    sets: tuple[LostSet, ...]


class DeadEnd(NamedTuple):
    """The states that meet one of `conditions`. None is a goal, and no action leaves them without risk.

    An action that may lead out may also lead into an earlier dead end, whose position is in `leans_on`.
    """

    conditions: Sequence[Condition]
    leans_on: Sequence[int]


def certificate_of(problem: Problem, dead_ends: Sequence[DeadEnd]) -> Certificate:
    writer = DiagramWriter(problem)
    sets = [LostSet(tuple(map(writer.cube, one.conditions)), tuple(one.leans_on)) for one in dead_ends]
    return Certificate(writer.diagram(), tuple(sets))
