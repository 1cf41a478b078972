"""AR, an action language with indirect effects. docs/ar.md is the reference."""

from __future__ import annotations

import re
from collections.abc import Sequence

import umop


class Ar(umop.FrontEnd):
    name = "ar"
    summary = "one agent's actions, with constraints and their indirect effects"
    endings = (".ar",)

    def recognises(self, text: str) -> bool:
        # Statements come in any order, but one of them declares an action.
        declaration = r"(?:\A|;)\s*+action\s[^;():]*+;"
        return re.search(declaration, re.sub(r"%.*", "", text), re.IGNORECASE) is not None

    def parse(self, sources: Sequence[umop.Source]) -> umop.Problem:
        from umop_frontends.ar.parser import parse
        from umop_frontends.ar.translation import translate
        from umop_frontends.lexing import only_source

        source = only_source(sources, "an AR problem")
        return translate(parse(source), source)
