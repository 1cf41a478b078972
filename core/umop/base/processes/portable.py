"""Pickling a call so that a new interpreter can make it, with whatever plugins the host has defined."""

from __future__ import annotations

import io
import pickle
import sys
from importlib.machinery import PathFinder
from threading import Lock
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

_registering = Lock()


def portable(call: object) -> bytes:
    """Raises `pickle.PicklingError`, whatever the reason why it cannot be done."""
    stream = io.BytesIO()
    pickler = _Pickler(stream)
    with _registering:
        try:
            pickler.dump(call)
        except MemoryError:
            raise
        except Exception as error:
            raise pickle.PicklingError(str(error)) from error
        finally:
            for module in pickler.by_value:
                cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also sends the code of modules that were loaded by path, as pytest loads tests."""

    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self.by_value: list[ModuleType] = []
        self._seen = set(cloudpickle.list_registry_pickle_by_value())

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, (type, FunctionType)) and thing.__module__ not in self._seen:
            self._seen.add(thing.__module__)
            module = sys.modules.get(thing.__module__)
            if module and not _is_importable(module):
                cloudpickle.register_pickle_by_value(module)
                self.by_value.append(module)
        return super().reducer_override(thing)


def _is_importable(module: ModuleType) -> bool:
    top = module.__name__.partition(".")[0]
    if top in sys.stdlib_module_names or top == "__main__":  # cloudpickle knows what to do with these
        return True
    finders: list[Any] = [
        PathFinder,
        *(finder for finder in sys.meta_path if "editable" in repr(finder).lower()),
    ]
    return any(finder.find_spec(top, None) for finder in finders)
