"""NADL, the Non-deterministic Agent Domain Language. docs/nadl.md is the reference."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

import umop


class Nadl(umop.FrontEnd):
    name = "nadl"
    summary = "multi-agent domains with concurrent, non-deterministic actions"
    endings = (".nadl",)

    def recognises(self, text: str) -> bool:
        return re.match(r"(?:\s|%[^\n]*)*+(?:variables|constants)\b", text, re.IGNORECASE) is not None

    def parse(self, sources: Sequence[umop.Source]) -> umop.Problem:
        return self.parse_with(sources, {})

    def parse_with(self, sources: Sequence[umop.Source], constants: Mapping[str, Any]) -> umop.Problem:
        from umop_frontends.lexing import only_source
        from umop_frontends.nadl.assembly import assemble
        from umop_frontends.nadl.parser import parse

        return assemble(parse(only_source(sources, "a NADL problem")), constants)
