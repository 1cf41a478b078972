"""The built-in algorithms."""

from umop import Planner, hookimpl
from umop_algorithms.classical import Classical
from umop_algorithms.optimistic import Optimistic
from umop_algorithms.strong import Strong
from umop_algorithms.strong_cyclic import StrongCyclic


class Auto(StrongCyclic):
    name = "auto"
    summary = "a strong cyclic plan by the quickest means"


@hookimpl
def umop_algorithms() -> list[Planner]:
    return [Auto(), Strong(), StrongCyclic(), Optimistic(), Classical()]
