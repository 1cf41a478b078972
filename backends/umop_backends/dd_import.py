"""Importing dd without networkx, which it needs only to draw graphs and which is most of its import time."""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _LazyNetworkx(ModuleType):
    def __getattr__(self, name: str) -> Any:
        return getattr(import_module("networkx"), name)


def import_dd(module: str) -> Any:
    if "networkx" in sys.modules or "dd" in sys.modules:
        return import_module(module)
    # dd keeps this stand-in, which passes every later use on to the real package.
    stand_in = _LazyNetworkx("networkx")
    vars(stand_in)["MultiDiGraph"] = Any  # dd reads this at import, for an annotation
    sys.modules["networkx"] = stand_in
    try:
        return import_module(module)
    finally:
        del sys.modules["networkx"], vars(stand_in)["MultiDiGraph"]
