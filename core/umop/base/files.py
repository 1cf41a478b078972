"""Writing a file so that a full disk or a kill cannot damage the one it replaces."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress

from umop.base.errors import InputError


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
            with open(path, "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def check_writable(path: str, *inputs: str) -> None:
    """Fail before the work is done, not after."""
    folder = os.path.dirname(os.path.realpath(path))
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.exists(path) and not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
        raise InputError(f"cannot write {path}: its folder is missing or read-only")
    if os.path.isfile(path) and any(os.path.exists(name) and os.path.samefile(name, path) for name in inputs):
        raise InputError(f"will not write over the input {path}")


def _replace(path: str, data: bytes) -> None:
    scratch = os.path.join(os.path.dirname(path), f".umop-{os.urandom(6).hex()}.tmp")
    try:
        with open(scratch, "xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(path, scratch)
        os.replace(scratch, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(scratch)
