"""What may be done to this process, which depends on whose it is."""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_is_ours = False


def claim_process() -> None:
    """Say that this process is umop's own, and not a host program's."""
    global _is_ours
    _is_ours = True
    # A run makes millions of long-lived objects and hardly any cycles, so collecting often only costs time.
    gc.set_threshold(1_000_000, 20, 100)
    sys.set_int_max_str_digits(0)  # counts are exact at any size


def is_ours() -> bool:
    return _is_ours


def can_fork() -> bool:
    """A host is never forked, and nor is a process with threads: the child would inherit their locks, held."""
    try:
        return _is_ours and sys.platform == "linux" and len(os.listdir("/proc/self/task")) == 1
    except OSError:
        return False


def lower_priority() -> None:
    """For a child: on a core that it has to share, take about a fifth."""
    if sys.platform == "win32":
        import psutil

        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(6)


@contextmanager
def building_to_last() -> Iterator[None]:
    """Spare the garbage collector from going through millions of new objects. A host's collector is left alone."""
    if not _is_ours or not gc.isenabled():
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def address_space_limit() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return None if limit == resource.RLIM_INFINITY else limit
