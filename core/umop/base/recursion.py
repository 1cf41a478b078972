"""Room for deep recursion, borrowed from the host program and given back."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable
from contextlib import ContextDecorator, suppress
from typing import Any, ClassVar, TypeVar

from umop.base.limits import MAX_EXPANDED_DEPTH

Returned = TypeVar("Returned")

_FRAMES = 5 * MAX_EXPANDED_DEPTH
_FRAMES_A_LEVEL = 3
_STACK_BYTES_A_LEVEL = 512
_SPARE_STACK_BYTES = 2**24
_UNKNOWN_STACK_BYTES = 2**19


class deep_recursion(ContextDecorator):
    """Raises Python's recursion limit until the last thread that needs it is done.

    Since Python 3.11 a call from Python to Python uses no C stack, so this is safe for recursion that does
    not pass through C, as it would through `all`, `map` or a generator.
    """

    _lock: ClassVar[threading.Lock] = threading.Lock()
    _users: ClassVar[list[int]] = []
    _hosts_limit = _our_limit = 0

    def __init__(self, frames: int = 0) -> None:
        self._frames = _FRAMES + frames

    def __enter__(self) -> None:
        shared = deep_recursion
        with shared._lock:
            limit = sys.getrecursionlimit()
            if not shared._users or limit != shared._our_limit:
                shared._hosts_limit = shared._our_limit = limit
            shared._users.append(threading.get_ident())
            if limit < self._frames:
                sys.setrecursionlimit(self._frames)
                shared._our_limit = self._frames

    def __exit__(self, *_: object) -> None:
        with deep_recursion._lock:
            deep_recursion._users.remove(threading.get_ident())
            self._give_back()

    @classmethod
    def _give_back(cls) -> None:
        if not cls._users and sys.getrecursionlimit() == cls._our_limit:
            with suppress(RecursionError):
                sys.setrecursionlimit(cls._hosts_limit)

    @classmethod
    def after_fork(cls) -> None:
        """Only the forking thread lives on."""
        cls._lock = threading.Lock()
        if cls._users:
            cls._users = [user for user in cls._users if user == threading.get_ident()]
            cls._give_back()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=deep_recursion.after_fork)


def with_room(levels: int, function: Callable[[], Returned]) -> Returned:
    """Call `function` where it can recurse over BDDs of so many levels, in Python and in C."""
    needed = levels * _STACK_BYTES_A_LEVEL
    with deep_recursion(levels * _FRAMES_A_LEVEL):
        if 2 * needed <= _stack_bytes():
            return function()
        return _on_larger_stack(needed + _SPARE_STACK_BYTES, function)


def _stack_bytes() -> float:
    if sys.platform != "linux" or threading.get_native_id() != os.getpid():
        return _UNKNOWN_STACK_BYTES
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_STACK)
    return float("inf") if limit == resource.RLIM_INFINITY else limit


_starting = threading.Lock()


def _on_larger_stack(size: int, function: Callable[[], Returned]) -> Returned:
    returned: list[Returned] = []
    raised: list[BaseException] = []
    done = threading.Event()

    def call() -> None:
        try:
            returned.append(function())
        except BaseException as error:
            raised.append(error)
        finally:
            done.set()

    thread = threading.Thread(target=call, name="umop", daemon=True)
    with _starting:
        hosts_size = threading.stack_size(-(-size // 2**20) * 2**20)
        try:
            thread.start()
        except RuntimeError:
            raise MemoryError from None
        finally:
            threading.stack_size(hosts_size)
    try:
        done.wait()
    except BaseException:
        _interrupt(thread)
        done.wait()
        raise
    thread.join()
    if raised:
        raise raised.pop()
    return returned.pop()


def _interrupt(thread: Any) -> None:
    """Ctrl-C reaches only the main thread, so pass it on."""
    import ctypes

    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread.ident), ctypes.py_object(KeyboardInterrupt)
    )
