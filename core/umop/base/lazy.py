"""Attributes that are computed on first use."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Computed = TypeVar("Computed")


class lazy(Generic[Computed]):
    """`functools.cached_property` without its lock.

    Before Python 3.12 all instances share that lock, so threads queue on it and a fork can inherit it held.
    """

    def __init__(self, compute: Callable[[Any], Computed]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> Computed:
        if instance is None:
            return self  # type: ignore[return-value]
        computed = vars(instance)[self._compute.__name__] = self._compute(instance)
        return computed
