import io
import os
import random
import threading
import unicodedata

import pytest

from umop import InputError
from umop.base import limits
from umop.base.reading import clean, decode, read_source

TEXT = "variables\n bool café\ngoal café\u2019\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("ending", [b"", b"\x1a"])
def test_encodings(mark, encoding, ending):
    assert decode((mark + TEXT).encode(encoding) + ending, "t").text == TEXT


@pytest.mark.parametrize(
    "data",
    [
        ("\ufeff" + TEXT).encode("utf-32-le"),
        ("\ufeff" + TEXT).encode("utf-32-be"),
        TEXT.encode("cp1252"),
        TEXT.encode().replace("é".encode(), b"\xe9", 1),
    ],
)
def test_other_encodings(data):
    assert decode(data, "t").text == TEXT


@pytest.mark.parametrize(
    "text",
    [
        *(TEXT.replace("\n", ending) for ending in ("\r\n", "\r", "\u2028")),
        *(TEXT.replace(" ", space) for space in "\t\xa0\u2009\u3000"),
        *(TEXT.replace("a", "a" + hidden) for hidden in "\u200b\u200d\xad\u202e"),
        unicodedata.normalize("NFD", TEXT),
        TEXT.rstrip(),
    ],
)
def test_untidy_text_reads_like_the_clean_file(text):
    assert clean(text, "t").text == TEXT


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf \r\n", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (random.Random(0).randbytes(2000), "not a text file"),
        (random.Random(0).randbytes(2000).replace(b"\0", b""), "not a text file"),
    ],
    ids=["empty", "blank", "image", "noise", "noise without NUL"],
)
def test_refused_content(data, words):
    with pytest.raises(InputError, match=words):
        decode(data, "t")


def test_refused_paths(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**20)
    big = tmp_path / "big"
    big.write_bytes(b"a" * (2**20 + 1))
    cases = {tmp_path: "folder", tmp_path / "no": "no such file", big: "1 MiB", big / "x": "cannot read"}
    for path, words in cases.items():
        with pytest.raises(InputError, match=words) as caught:
            read_source(path)
        assert "\n" not in str(caught.value)


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_source("-") == ("<stdin>", TEXT)


def test_named_pipe(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=(TEXT.encode(),), daemon=True).start()
    assert read_source(pipe) == (str(pipe), TEXT)
