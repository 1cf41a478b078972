"""The one way in for text: whatever editor saved a file, it reads like the clean one."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from typing import cast

from umop.base import limits
from umop.base.errors import InputError
from umop.base.source import Source

_STDIN_NAME = "<stdin>"
_SAMPLE = 4096
# The UTF-32 LE mark starts with the UTF-16 LE one, so it goes first.
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LINE_BREAKS = "\r\x85\u2028\u2029"
# In Windows-1252, an accented letter before a curly prime or a non-breaking space can pass for UTF-8.
_UTF8_BY_CHANCE = re.compile(rb"[\xc2-\xdf]\x92|[\xc4-\xdf]\xa0|[\xe0-\xef]\x92\xa0")


def read_source(path: str | os.PathLike[str]) -> Source:
    """The text of a file or a named pipe, or of standard input if `path` is "-"."""
    name = os.fspath(path)
    if name == "-":
        if sys.stdin is None:
            raise InputError("cannot read standard input: it is closed")
        name = _STDIN_NAME
    elif os.path.isdir(name):
        raise InputError(f"{name} is a folder, not a file")
    try:
        if name is _STDIN_NAME:
            data = sys.stdin.buffer.read(limits.MAX_FILE_BYTES + 1)
        else:
            with open(name, "rb") as file:
                data = file.read(limits.MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{name}: no such file") from None
    except OSError as error:
        raise InputError(f"cannot read {name}: {(error.strerror or str(error)).lower()}") from None
    except ValueError as error:
        raise InputError(f"cannot read {name}: {error}") from None
    return decode(data, name)


def read_lines() -> Iterator[bytes]:
    """The lines of standard input, each as soon as it has come, ready for `decode`."""
    stream = cast(io.BufferedReader, sys.stdin.buffer)
    is_wide = stream.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    for line in io.TextIOWrapper(stream, "utf-16" if is_wide else "latin-1", errors="replace"):
        yield line.encode("utf-8" if is_wide else "latin-1")


def decode(data: bytes, name: str) -> Source:
    """The text in `data`, which may be UTF-8, UTF-16, UTF-32 or Windows-1252."""
    _check_size(len(data), name)
    if data.startswith(b"umop-plan "):
        raise InputError(
            f"{name} is a saved plan, not a problem", hint="use umop query, simulate, verify or export"
        )
    encoding = _wide_encoding(data)
    if encoding is None:
        return clean(_decode_narrow(data), name)
    if len(data) % 2:  # DOS tools append Ctrl-Z as one byte, whatever the encoding
        data = data.removesuffix(b"\x1a")
    try:
        return clean(data.decode(encoding), name)
    except UnicodeDecodeError:
        raise _not_text(name) from None


def clean(text: str, name: str) -> Source:
    """`text` in NFC, with plain line feeds and spaces and nothing invisible.

    A tab or any other kind of space becomes one space, so a column counts characters as they are seen.
    """
    _check_size(len(text), name)
    text = text.replace("\r\n", "\n")
    for char in set(text):
        plain = _plain(char)
        if plain != char:
            text = text.replace(char, plain)
    content = text.rstrip("\x1a \n")
    if "\x1a" in text[len(content) :]:
        text = content
    if not content:
        raise InputError(f"{name} is empty")
    if _looks_binary(text):
        raise _not_text(name)
    text = unicodedata.normalize("NFC", text)
    return Source(name, text if text.endswith("\n") else text + "\n")


def is_invisible(char: str) -> bool:
    """Whether reading drops `char`: a variation selector or a formatting character."""
    return "\ufe00" <= char <= "\ufe0f" or unicodedata.category(char) == "Cf"


def _plain(char: str) -> str:
    if char == "\n" or char in _LINE_BREAKS:
        return "\n"
    if char.isspace():
        return " "
    return "" if is_invisible(char) else char


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as the zero half of every ASCII character.
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) * 32 <= len(sample):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_narrow(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        escaped = data.decode("utf-8", "surrogateescape")
    stray_bytes = len(escaped) - len(data.decode("utf-8", "ignore"))
    valid = _UTF8_BY_CHANCE.sub(b"", data).decode("utf-8", "ignore")
    valid_non_ascii = len(valid) - len(valid.encode("ascii", "ignore"))
    # Five bytes that Windows-1252 lacks keep their Latin-1 meaning, so that a message can name them.
    windows = {n: bytes([n]).decode("cp1252", "ignore") or chr(n) for n in range(128, 256)}
    if valid_non_ascii < stray_bytes and not data.startswith(codecs.BOM_UTF8):
        return data.decode("latin-1").translate(windows)
    # Mostly UTF-8, with a few bytes pasted in from a Windows-1252 file.
    return escaped.translate({0xDC00 + n: char for n, char in windows.items()})


def _looks_binary(text: str) -> bool:
    """A stray control character is left to the parser, which can show where it is."""
    sample = text[:_SAMPLE]
    controls = len(re.findall("[\x01-\x08\x0e-\x1b\x7f]", sample))
    return "\0" in text or controls * 25 > len(sample)


def _check_size(size: int, name: str) -> None:
    if size > limits.MAX_FILE_BYTES:
        raise InputError(f"{name} is past the limit of {limits.MAX_FILE_BYTES // 2**20} MiB for one file")


def _not_text(name: str) -> InputError:
    return InputError(f"{name} is not a text file", hint="save it as plain text, in UTF-8")
