"""The results file: a header line, then one JSON object for each run. See docs/compare.md."""

from __future__ import annotations

import json
import os
from dataclasses import asdict
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

from umop.base.errors import InputError, UnsupportedError
from umop.study.rows import Row

HEADER = {"format": "umop-study", "version": 1}
_HEADER_LINE = json.dumps(HEADER).encode() + b"\n"
_FIELD_TYPES = get_type_hints(Row)
_LONGEST_HEADER = 4096


class ResultsFile:
    """Reads the rows so far. Nothing is written before the first `append`."""

    def __init__(self, path: str) -> None:
        self.rows: list[Row] = []
        self._path = path
        self._torn_at: int | None = None
        self._lead = _HEADER_LINE
        """What has to be written before the next row."""
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"{path} is not a regular file, so it cannot hold results")
        try:
            self._read()
        except FileNotFoundError:
            pass
        except OSError as error:
            raise InputError(f"cannot use {path}: {error.strerror}") from None

    def append(self, row: Row) -> None:
        try:
            with open(self._path, "ab") as file:
                if self._torn_at is not None:
                    file.truncate(self._torn_at)
                file.write(self._lead + json.dumps(asdict(row)).encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None
        self._torn_at, self._lead = None, b""

    def _read(self) -> None:
        with open(self._path, "rb") as file:
            first = file.readline(_LONGEST_HEADER)
            if first != _HEADER_LINE and _HEADER_LINE.startswith(first):
                self._torn_at = 0
                return
            self._check_header(_decoded(first))
            self._lead = b"" if first.endswith(b"\n") else b"\n"
            for number, line in enumerate(file, 2):
                if not line.endswith(b"\n"):
                    self._torn_at = file.tell() - len(line)
                elif line.strip():
                    self.rows.append(self._row(_decoded(line), number))

    def _check_header(self, header: dict[str, Any]) -> None:
        if header.get("format") != HEADER["format"]:
            raise InputError(
                f"{self._path} is not a results file of umop compare", hint="choose another name"
            )
        if header.get("version") != HEADER["version"]:
            raise UnsupportedError(
                f"{self._path} has format version {header.get('version')}, and this umop reads {HEADER['version']}",
                hint="upgrade umop, or choose another name",
            )

    def _row(self, data: dict[str, Any], number: int) -> Row:
        known = {name: value for name, value in data.items() if name in _FIELD_TYPES}
        try:
            if all(_fits(value, _FIELD_TYPES[name]) for name, value in known.items()):
                return Row(**known)
        except TypeError:  # a field is missing
            pass
        raise InputError(
            f"{self._path}:{number}: this row is damaged", hint="delete the line to run it again"
        )


def _decoded(line: bytes) -> dict[str, Any]:
    try:
        data = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}


def _fits(value: object, kind: Any) -> bool:
    if isinstance(kind, UnionType):
        return any(_fits(value, member) for member in get_args(kind))
    if get_origin(kind) is dict:
        return isinstance(value, dict) and all(_fits(item, get_args(kind)[1]) for item in value.values())
    return isinstance(value, (int, float) if kind is float else kind)
