"""Files as people save them give the result of the clean file, and the same places in messages."""

import re
import subprocess
import unicodedata

import pytest

from commands import UMOP
from umop.base.reading import decode

CLEAN = """\
variables
  bool fuß, café
  nat(3) x
system
  agt: Zoë
    go
      con: fuß, x
      pre: x != 2 /\\ x <= 1 \\/ ~café
      eff: café -> fuß' <=> ~fuß, x >= 1 => x' = x - 1
initially
  x = 0
goal
  café /\\ fuß
"""
TYPESET = {"<=>": "⇔", "=>": "⇒", "->": "→", "/\\": "∧", "\\/": "\u2228", "~": "¬", "!=": "≠"}
TYPESET |= {"<=": "≤", ">=": "≥", "-": "\u2212", "'": "\u2032"}
KEYWORDS = r"\b(variables|bool|nat|system|agt|con|pre|eff|initially|goal)\b"


def typeset(text):
    """Spaces pad each sign to the width of the plain one, so that columns can be compared."""
    for plain, sign in TYPESET.items():
        text = text.replace(plain, sign.ljust(len(plain)))
    return text


FORMS = {
    "utf-8 with mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace("'", "\u2019").replace(" ", "\xa0").encode("cp1252"),
    "latin-1": lambda text: (text + "% \x81\x8d\x8f\x90\x9d").encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "combining accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "upper-case keywords": lambda text: re.sub(KEYWORDS, lambda word: word[0].upper(), text).encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "typeset": lambda text: typeset(text).encode(),
}


def translate(data, path=None):
    if path:
        path.write_bytes(data)
    command = [*UMOP, "translate", *([str(path)] if path else [])]
    done = subprocess.run(command, input=b"" if path else data, capture_output=True, timeout=60)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


@pytest.mark.parametrize("piped", [False, True], ids=["file", "pipe"])
@pytest.mark.parametrize("form", FORMS)
def test_form(form, piped, tmp_path):
    path = None if piped else tmp_path / "p.nadl"
    assert translate(FORMS[form](CLEAN), path) == (0, CLEAN, "")
    code, out, message = translate(FORMS[form](CLEAN.replace("= x - 1", "= y - 1")), path)
    assert (code, out) == (33, "")
    assert message.startswith(f"{path or '<stdin>'}:9:50: error: unknown variable y")


@pytest.mark.parametrize("name", ["P.NADL", "problem", "my first problem.nadl", "задача.txt"])
def test_file_names_and_non_latin_names(name, tmp_path):
    text = CLEAN.replace("café", "место").replace("Zoë", "机器人")
    assert translate(text.encode(), tmp_path / name) == (0, text, "")


@pytest.mark.parametrize("piped", [False, True], ids=["file", "pipe"])
def test_binary_file(piped, tmp_path):
    code, _, message = translate(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None if piped else tmp_path / "p.nadl")
    assert code == 33
    assert "is not a text file" in message


@pytest.mark.parametrize("text", ["fuß fuß\u2019 fuß\u2019 fuß\u2019\n", "CAFÉ, CAFÉ\u2019 CAFÉ\u2019\n"])
def test_windows_primes_that_look_like_utf8(text):
    assert decode(text.encode("cp1252"), "t").text == text


def test_bytes_that_windows_1252_lacks_keep_their_code():
    assert decode(b"caf\xe9 \x81\x9d\n", "t").text == "caf\xe9 \x81\x9d\n"
