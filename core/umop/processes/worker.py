"""A function call in a child process."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from umop.errors import InternalError, UmopError

_STACK_BYTES = 120 * 2**20
_PR_SET_PDEATHSIG = 1
_to_parent: Connection | None = None


class Worker:
    """Runs `function(*args)`. The child dies with this process, and when the `with` block ends.

    `fresh` starts a new interpreter; otherwise the child is a fork where that is safe.
    """

    def __init__(self, function: Callable[..., Any], *args: Any, fresh: bool = False) -> None:
        context: Any = multiprocessing.get_context(
            "fork" if sys.platform == "linux" and not fresh else "spawn"
        )
        self.connection, child_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(child_end, os.getpid(), function, args))
        sys.stdout.flush()
        self.process.start()
        child_end.close()

    def receive(self) -> tuple[str, Any]:
        """The next `(kind, content)` that the child sent. Its return value has the kind `result`.

        Raises what the child raised, or an error that says how it died.
        """
        try:
            kind, content = self.connection.recv()
        except (EOFError, OSError):
            self.process.join()
            code = self.process.exitcode
            if code == -9:  # what the kernel does when memory runs out
                raise MemoryError from None
            cause = f"signal {-code}" if code < 0 else f"exit code {code}"
            raise InternalError(f"the computation crashed with {cause}") from None
        if kind == "error":
            raise content
        return kind, content

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()

    def __enter__(self) -> Worker:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


def tell_parent(kind: str, content: Any) -> None:
    if _to_parent:
        _to_parent.send((kind, content))


def _serve(connection: Connection, parent: int, function: Callable[..., Any], args: tuple[Any, ...]) -> None:
    global _to_parent
    _to_parent = connection
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(OSError):
        os.dup2(2, 1)  # whatever a library or a plugin prints is no result
    _die_with(parent)
    _allow_deep_c_recursion()
    try:
        message = "result", function(*args)
    except (UmopError, MemoryError) as error:
        message = "error", error.with_traceback(None)
    except (Exception, SystemExit) as error:
        message = "error", InternalError.wrapping(error)
    sys.stdout.flush()
    with suppress(OSError):
        connection.send(message)
    os._exit(0)


def _die_with(parent: int) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
    else:
        import threading

        def watch() -> None:
            multiprocessing.parent_process().join()
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def _allow_deep_c_recursion() -> None:
    """A BDD library recurses once for each level."""
    if sys.platform == "linux":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
        if 0 <= soft < _STACK_BYTES:
            with suppress(ValueError):
                resource.setrlimit(resource.RLIMIT_STACK, (_STACK_BYTES, hard))
