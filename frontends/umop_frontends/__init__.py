"""The built-in front ends."""

from umop import FrontEnd, hookimpl
from umop_frontends.nadl import Nadl


@hookimpl
def umop_frontends() -> list[FrontEnd]:
    return [Nadl()]
