"""Starting a child process, on each platform.

`multiprocessing` is not used: it runs the host's main script again, and refuses to work in a daemon process.
"""

from __future__ import annotations

import os
import signal
import socket
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Protocol

from umop.base.processes.ownership import claim_process
from umop.base.streams import forgiving_stderr

_STACK_BYTES = 120 * 2**20
_PR_SET_PDEATHSIG = 1
_BOOTSTRAP = f"import sys; sys.path[:] = sys.argv[5:]; from {__name__} import wake; wake(*sys.argv[1:5])"


class Process(Protocol):
    pid: int

    def kill(self) -> None: ...

    def wait(self) -> int:
        """The exit code, or minus the signal that ended it."""


class _Fork:
    def __init__(self, pid: int) -> None:
        self.pid = pid
        self._code: int | None = None

    def kill(self) -> None:
        if self._code is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)

    def wait(self) -> int:
        if self._code is None:
            self._code = 0
            with suppress(ChildProcessError):  # whoever started us may have left SIGCHLD ignored
                self._code = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
        return self._code


def fork(run: Callable[[], None]) -> Process:
    parent = os.getpid()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError):
            stream.flush()
    with _deaf_to_ctrl_c():
        if pid := os.fork():
            return _Fork(pid)
        try:
            _detach(parent)
            run()
        finally:
            os._exit(1)


def spawn(channel: socket.socket, run: Callable[[socket.socket], None]) -> Process:
    """A new interpreter, which calls `run` with its end of the channel."""
    import subprocess

    if not sys.executable or getattr(sys, "frozen", False):
        raise OSError("this program has no Python interpreter to start")
    arguments = [run.__module__, run.__name__, str(channel.fileno()), str(os.getpid())]
    command = [sys.executable, "-c", _BOOTSTRAP, *arguments, *map(str, sys.path)]
    if sys.platform == "win32":
        process = subprocess.Popen(command, stdin=subprocess.PIPE)
        assert process.stdin
        with process.stdin:
            process.stdin.write(channel.share(process.pid))
        return process
    with _deaf_to_ctrl_c():
        return subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=[channel.fileno()])


def wake(module: str, function: str, descriptor: str, parent: str) -> None:
    """Where a spawned child starts."""
    _detach(int(parent))
    claim_process()
    if sys.platform == "win32":
        channel = socket.fromshare(sys.stdin.buffer.read())
    else:
        channel = socket.socket(fileno=int(descriptor))
    getattr(import_module(module), function)(channel)


def settle_in(channel: socket.socket) -> None:
    """In a child that has heard all that it will from its parent."""
    if sys.platform == "linux":
        import resource

        # With this much stack, hardly any problem needs a thread, which would rule forking out.
        soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
        if 0 <= soft < _STACK_BYTES:
            with suppress(ValueError):
                resource.setrlimit(resource.RLIMIT_STACK, (_STACK_BYTES, hard))
    else:
        import threading

        def die_with_parent() -> None:
            with suppress(OSError):
                channel.recv(1)
            os._exit(1)

        threading.Thread(target=die_with_parent, daemon=True).start()


def _detach(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to act on
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    with suppress(OSError):
        os.dup2(2, 1)  # whatever a library or a plugin prints is no result
        sys.stdout = sys.stderr = forgiving_stderr()
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A child inherits the mask, so Ctrl-C cannot hit it before it is ready."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
