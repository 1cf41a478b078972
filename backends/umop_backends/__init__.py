"""The built-in back ends. Each library is imported only when its back end is chosen."""

from __future__ import annotations

from typing import TYPE_CHECKING

from umop import Backend, hookimpl

if TYPE_CHECKING:
    from umop import Manager


class Cudd(Backend):
    name = "cudd"
    summary = "CUDD, in C, through dd.cudd"
    priority = 40
    install_hint = (
        "dd's wheels hold CUDD only on Linux x86-64 with Python 3.11 to 3.13; elsewhere build dd from source"
    )

    def load(self) -> type[Manager]:
        from umop_backends.cudd import CuddManager

        return CuddManager


@hookimpl
def umop_backends() -> list[Backend]:
    return [Cudd()]
