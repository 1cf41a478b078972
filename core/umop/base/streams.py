"""The standard streams of a process that umop owns. A host program's streams are never touched."""

from __future__ import annotations

import io
import os
import select
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO

_STDOUT, _STDERR = 1, 2


def prepare_streams() -> None:
    """Make a write fail if nobody reads standard output, and pass if nobody reads standard error."""
    if sys.stderr is None or _has_lost_its_reader(_STDERR):
        _discard(_STDERR)  # for libraries and child processes too
    if sys.stdout is None:
        reader, writer = os.pipe()
        os.close(reader)
        _move(writer, _STDOUT)
    sys.stderr = forgiving_stderr()
    # Buffered even under `python -u`, where a write that the reader cuts short would pass for a whole one.
    sys.stdout = open(  # noqa: SIM115
        _STDOUT, "w", encoding=sys.stderr.encoding, errors="backslashreplace", closefd=False
    )


def forgiving_stderr() -> TextIO:
    """Standard error, as a stream that drops what it cannot deliver."""
    raw = _Forgiving(_STDERR, "w", closefd=False)
    encoding = getattr(sys.stdout or sys.stderr, "encoding", None)
    return io.TextIOWrapper(io.BufferedWriter(raw), encoding, "backslashreplace", line_buffering=True)


@contextmanager
def prints_to_stderr() -> Iterator[TextIO]:
    """For running a plugin's code: what it prints, from Python or from C, is no result.

    It gives the real standard output, for results that cannot wait for the end of the block.
    """
    results = sys.stdout
    results.flush()
    saved = os.dup(_STDOUT)
    try:
        os.dup2(_STDERR, _STDOUT)
        with (
            open(saved, "w", encoding=results.encoding, errors=results.errors, closefd=False) as real,
            redirect_stdout(forgiving_stderr()),  # a stream of its own, as a plugin may close it
        ):
            yield real
    finally:
        for stream in (results, sys.__stdout__ or results):  # a plugin may have written to either
            try:
                stream.flush()
            except OSError:
                _discard(_STDOUT)
                stream.flush()
        _move(saved, _STDOUT)


class _Forgiving(io.FileIO):
    def write(self, data: Any) -> int:
        try:
            return super().write(data) or len(data)  # None if it would block
        except OSError:
            return len(data)


def _has_lost_its_reader(descriptor: int) -> bool:
    if sys.platform != "linux":  # elsewhere poll is missing, or unreliable on terminals
        return False
    poll = select.poll()
    poll.register(descriptor, select.POLLERR)
    return bool(poll.poll(0))


def _discard(descriptor: int) -> None:
    _move(os.open(os.devnull, os.O_WRONLY), descriptor)


def _move(source: int, target: int) -> None:
    if source == target:
        os.set_inheritable(target, True)
    else:
        os.dup2(source, target)
        os.close(source)
