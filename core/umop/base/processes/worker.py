"""A function call in a child process."""

from __future__ import annotations

import os
import pickle
import select
import signal
import socket
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from time import monotonic
from typing import Any

from umop.base.errors import InternalError, UmopError
from umop.base.processes.launch import Process, fork, settle_in, spawn
from umop.base.processes.ownership import address_space_limit, can_fork

_LENGTH_BYTES = 8
_NO_ROOM = ("failed to map segment", "Cannot allocate memory", "can't start new thread", "without setting an")
"""How a full address space shows, where it is no MemoryError."""
_to_parent: socket.socket | None = None


class Worker:
    """Runs `function(*args)`. The child dies with this process, and when the `with` block ends.

    It is a fork where that is safe and `fresh` does not forbid it. Else it is a new interpreter, which gets the
    call pickled: `pickle.PicklingError` says that this cannot be done.
    """

    def __init__(self, function: Callable[..., Any], *args: Any, fresh: bool = False) -> None:
        self.started = monotonic()
        call = None
        if fresh or not can_fork():
            from umop.base.processes.portable import portable

            call = portable((function, args))
        self._channel, childs_end = socket.socketpair()
        self._channel.setblocking(True)  # whatever default time-out the host has set
        with childs_end:
            childs_end.setblocking(True)
            self.process: Process = (
                spawn(childs_end, serve) if call else fork(lambda: serve(childs_end, (function, args)))
            )
        try:
            if call:
                with suppress(OSError):  # `receive` will say how it died
                    _send(self._channel, call)
        except BaseException:
            self.stop()
            raise

    def fileno(self) -> int:
        return self._channel.fileno()

    def receive(self) -> tuple[str, Any]:
        """The next `(kind, content)` that the child sent. Its return value has the kind `result`.

        Raises what the child raised, or an error that says how it died.
        """
        try:
            kind, content = _receive(self._channel)
        except (EOFError, OSError):
            raise _cause_of_death(self.process.wait()) from None
        if kind == "error":
            raise content
        return kind, content

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        self._channel.close()

    def __enter__(self) -> Worker:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


def with_news(workers: Sequence[Worker], timeout: float | None) -> list[Worker]:
    """Those that have sent something, or died, within `timeout` seconds."""
    if sys.platform == "win32":
        return select.select(workers, [], [], timeout)[0] if workers else []
    poll = select.poll()  # select cannot watch the high descriptors of a busy host
    for worker in workers:
        poll.register(worker, select.POLLIN)
    ready = dict(poll.poll(None if timeout is None else 1000 * timeout))
    return [worker for worker in workers if worker.fileno() in ready]


def tell_parent(kind: str, content: Any) -> None:
    if _to_parent:
        _send(_to_parent, pickle.dumps((kind, content)))


def serve(channel: socket.socket, call: tuple[Callable[..., Any], tuple[Any, ...]] | None = None) -> None:
    """The child's whole life. Without a `call`, the parent sends one."""
    global _to_parent
    _to_parent = channel
    try:
        function, args = call or _receive(channel)
        settle_in(channel)
        message = pickle.dumps(("result", function(*args)))
    except BaseException as error:
        message = pickle.dumps(("error", _reportable(error)))
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError, ValueError):
            stream.flush()
    with suppress(OSError):
        _send(channel, message)
    os._exit(0)


def _reportable(error: BaseException) -> BaseException:
    error.__traceback__ = None if isinstance(error, MemoryError) else error.__traceback__  # frees its memory
    if isinstance(error, MemoryError) or (address_space_limit() and any(s in str(error) for s in _NO_ROOM)):
        return MemoryError()
    return error if isinstance(error, UmopError) else InternalError.wrapping(error)


def _cause_of_death(code: int) -> Exception:
    # The kernel kills when memory runs out. At an address-space limit, Rust aborts, CUDD and the loader exit,
    # and a stack cannot grow.
    if code == -9 or (address_space_limit() and code in (-signal.SIGABRT, -signal.SIGSEGV, 1, 127)):
        return MemoryError()
    return InternalError(
        f"the computation crashed with {f'signal {-code}' if code < 0 else f'exit code {code}'}"
    )


def _send(channel: socket.socket, message: bytes) -> None:
    channel.sendall(len(message).to_bytes(_LENGTH_BYTES, "little") + message)


def _receive(channel: socket.socket) -> Any:
    return pickle.loads(_read(channel, int.from_bytes(_read(channel, _LENGTH_BYTES), "little")))


def _read(channel: socket.socket, size: int) -> bytearray:
    data = bytearray(size)
    left = memoryview(data)
    while left:
        if not (count := channel.recv_into(left)):
            raise EOFError
        left = left[count:]
    return data
