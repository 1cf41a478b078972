"""PDDL with `oneof`. docs/pddl.md is the reference.

text -> expressions -> lifted task -> ground actions -> mutex groups -> variables -> Problem
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

import umop


class Pddl(umop.FrontEnd):
    name = "pddl"
    summary = "STRIPS and ADL with oneof: a domain file and a problem file"
    endings = (".pddl",)

    def recognises(self, text: str) -> bool:
        return re.match(r"(?:\s|;[^\n]*)*+\(\s*define\b", text, re.IGNORECASE) is not None

    def part(self, source: umop.Source) -> Literal["whole", "domain", "problem"]:
        text = re.sub(";.*", "", source.text).lower()
        defined = set(re.findall(r"\(\s*define\s*\(\s*(domain|problem)\b", text))
        return defined.pop() if len(defined) == 1 else "whole"

    def parse(self, sources: Sequence[umop.Source]) -> umop.Problem:
        from umop_frontends.pddl.assembly import assemble
        from umop_frontends.pddl.reader import read_task

        return assemble(read_task(sources), sources)

    def view(self, problem: umop.Problem) -> umop.View:
        from umop_frontends.pddl.view import PddlView

        return PddlView(problem)
