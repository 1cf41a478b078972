"""The built-in back ends. Each library is imported only when its back end is chosen.

The priorities follow the study in docs/backends.md.
"""

from __future__ import annotations

import sys

import umop


class Cudd(umop.Backend):
    name = "cudd"
    summary = "CUDD, in C, through dd.cudd"
    priority = 30
    install_hint = (
        "dd's wheels hold CUDD only on Linux x86-64 with Python 3.11 to 3.13; elsewhere build dd from source"
    )

    def load(self) -> type[umop.Manager]:
        from umop_backends.cudd import CuddManager

        return CuddManager

    def wind_down(self) -> None:
        if module := sys.modules.get("umop_backends.cudd"):
            module.free_retired()

    def means_out_of_memory(self, error: Exception) -> bool:
        signs = ("NULL", "out of memory", "failed to initialize")
        return isinstance(error, (ValueError, RuntimeError)) and any(sign in str(error) for sign in signs)


class Oxidd(umop.Backend):
    name = "oxidd"
    summary = "OxiDD, in Rust"
    priority = 40
    install_hint = "Install it with: pip install oxidd"
    threads = umop.Option(1, "worker threads", minimum=1)
    capacity = umop.Option(2**28, "the most nodes it can hold, if memory allows", minimum=1000)

    def load(self) -> type[umop.Manager]:
        from umop_backends.oxidd import OxiddManager

        return OxiddManager

    def start(self, bits: int) -> umop.Manager:
        from umop_backends.oxidd import OxiddManager

        return OxiddManager(bits, self.threads, self.capacity)

    def wind_down(self) -> None:
        if module := sys.modules.get("umop_backends.oxidd_threads"):
            module.join_retired()


class Autoref(umop.Backend):
    name = "autoref"
    summary = "dd's pure-Python BDDs"
    priority = 10
    install_hint = "Install it with: pip install dd"

    def load(self) -> type[umop.Manager]:
        from umop_backends.autoref import AutorefManager

        return AutorefManager


class Pyeda(umop.Backend):
    name = "pyeda"
    summary = "PyEDA's pure-Python BDDs"
    priority = 20
    install_hint = "Install the extra umop[pyeda], which needs a C compiler"

    def load(self) -> type[umop.Manager]:
        from umop_backends.pyeda import PyedaManager

        return PyedaManager


@umop.hookimpl
def umop_backends() -> list[umop.Backend]:
    return [Cudd(), Oxidd(), Autoref(), Pyeda()]
