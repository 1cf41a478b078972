"""Users' names as C identifiers and comments, in which they can only be text."""

from __future__ import annotations

import json
import re
import unicodedata

_KEYWORDS = frozenset(
    """alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await co_return co_yield
    compl concept const const_cast consteval constexpr constinit continue decltype default delete do double
    dynamic_cast else enum explicit export extern false float for friend goto if inline int long mutable namespace new
    noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires restrict
    return short signed sizeof static static_assert static_cast struct switch template this thread_local throw true try
    typedef typeid typename typeof typeof_unqual union unsigned using virtual void volatile while xor xor_eq
    errno i386 linux stderr stdin stdout unix EOF NULL""".split()  # noqa: SIM905
)
_MAY_BE_TAKEN = re.compile(r"\d|(U?INT|PTRDIFF|SIG|SIZE|WCHAR|WINT)\w*_(MIN|MAX|WIDTH|C)$|\w*_t$|(?i:umop)")
"""What is no identifier, and the names of <stdint.h> and of this file."""


class Scope:
    """Gives out identifiers, each once."""

    def __init__(self, prefix: str = "") -> None:
        self._prefix = prefix
        self._given: set[str] = set()

    def name(self, *parts: str) -> str:
        plain = unicodedata.normalize("NFKD", "_".join(parts)).encode("ascii", "ignore").decode()
        stem = re.sub(r"[\W_]+", "_", re.sub(r"(?<=[\[,])-(?=\d)", "minus_", plain)).strip("_") or "x"
        if not self._prefix and (stem in _KEYWORDS or _MAY_BE_TAKEN.match(stem)):
            stem = f"the_{stem}"
        name, copies = self._prefix + stem, 1
        while name in self._given:
            copies += 1
            name = f"{self._prefix}{stem}_{copies}"
        self._given.add(name)
        return name


def quoted(text: str) -> str:
    """For a comment: ASCII on one line, with nothing that opens or ends a comment, and no trigraph."""
    return re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text))
