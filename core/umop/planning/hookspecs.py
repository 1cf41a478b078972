"""The hooks that a module in the entry point group `umop` may implement."""

from collections.abc import Iterable

import pluggy

from umop.planning.interfaces import FrontEnd, Planner
from umop.symbolic.backend import Backend

hookspec = pluggy.HookspecMarker("umop")
hookimpl = pluggy.HookimplMarker("umop")


@hookspec
def umop_backends() -> Iterable[Backend]:
    """The BDD back ends that this module adds."""
    return ()


@hookspec
def umop_algorithms() -> Iterable[Planner]:
    """The planning algorithms that this module adds."""
    return ()


@hookspec
def umop_frontends() -> Iterable[FrontEnd]:
    """The input languages that this module adds."""
    return ()
