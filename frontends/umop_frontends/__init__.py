"""The built-in front ends."""

from umop import FrontEnd, hookimpl
from umop_frontends.ar import Ar
from umop_frontends.nadl import Nadl
from umop_frontends.pddl import Pddl


@hookimpl
def umop_frontends() -> list[FrontEnd]:
    return [Nadl(), Ar(), Pddl()]
