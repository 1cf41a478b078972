"""NADL, the Non-deterministic Agent Domain Language. docs/nadl.md is the reference."""

from __future__ import annotations

import re
from collections.abc import Sequence

import umop


class Nadl(umop.FrontEnd):
    name = "nadl"
    summary = "multi-agent domains with concurrent, non-deterministic actions"
    endings = (".nadl",)

    def recognises(self, text: str) -> bool:
        return re.match(r"(?:\s|%[^\n]*)*+variables\b", text, re.IGNORECASE) is not None

    def parse(self, sources: Sequence[umop.Source]) -> umop.Problem:
        from umop_frontends.lexing import only_source
        from umop_frontends.nadl.parser import parse

        return parse(only_source(sources, "a NADL problem"))
