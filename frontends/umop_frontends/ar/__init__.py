"""AR, an action language with indirect effects. docs/ar.md is the reference."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from umop import FrontEnd, InputError

if TYPE_CHECKING:
    from umop import Problem, Source


class Ar(FrontEnd):
    name = "ar"
    summary = "one agent's actions, with constraints and their indirect effects"
    endings = (".ar",)

    def recognises(self, text: str) -> bool:
        # Statements come in any order, but one of them declares an action.
        declaration = r"(?:\A|;)\s*+action\s[^;():]*+;"
        return re.search(declaration, re.sub(r"%.*", "", text), re.IGNORECASE) is not None

    def parse(self, sources: Sequence[Source]) -> Problem:
        if len(sources) != 1:
            names = ", ".join(source.name for source in sources) or "none"
            raise InputError(f"an AR problem is one file, but {len(sources)} were given ({names})")
        from umop_frontends.ar.parser import parse
        from umop_frontends.ar.translation import translate

        return translate(parse(sources[0]), sources[0])
