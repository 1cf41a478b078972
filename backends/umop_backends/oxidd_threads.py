"""The threads of an OxiDD manager: workers, and a collector that also frees the manager.

OxiDD gives no handle on them, so on Linux they are watched through /proc.
"""

from __future__ import annotations

import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from time import monotonic, sleep

_STACK_VARIABLE = "OXIDD_STACK_SIZE"
_PATIENCE_SECONDS = 1
_starting = threading.Lock()
_retired: list[str] = []


@contextmanager
def starting_threads(owner: object, stack_bytes: int) -> Iterator[None]:
    """A block in which to make a manager. Unless the environment says otherwise, a worker reserves 1 GiB."""
    with _starting:
        before, is_given = _native_threads(), _STACK_VARIABLE in os.environ
        if not is_given:
            os.putenv(_STACK_VARIABLE, str(stack_bytes))  # this leaves os.environ alone
        try:
            yield
        finally:
            if not is_given:
                os.unsetenv(_STACK_VARIABLE)
        started = _native_threads() - before
    # Before the collector first sleeps it would miss the signal to end, and keep the manager for ever.
    _wait(started, lambda status: b") S" in status)
    weakref.finalize(owner, _retired.extend, started)


def join_retired() -> None:
    """Wait for the threads of the managers that have been dropped."""
    with suppress(IndexError):
        while True:
            _wait([_retired.pop()], lambda status: b"(oxidd" not in status)


def _native_threads() -> set[str]:
    try:
        return set(os.listdir("/proc/self/task")) - {
            str(thread.native_id) for thread in threading.enumerate()
        }
    except OSError:
        return set()


def _wait(threads: Iterable[str], is_ready: Callable[[bytes], bool]) -> None:
    deadline = monotonic() + _PATIENCE_SECONDS
    for thread in threads:
        with suppress(OSError):  # it has ended
            while monotonic() < deadline:
                with open(f"/proc/self/task/{thread}/stat", "rb") as status:
                    if is_ready(status.read()):
                        break
                sleep(1e-5)


def _after_fork() -> None:
    global _starting
    _starting = threading.Lock()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_after_fork)
