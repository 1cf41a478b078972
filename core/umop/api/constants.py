"""Setting constants in a text that may have only some of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from umop.base.errors import UsageError
from umop.base.options import GivenOptions
from umop.base.source import Source
from umop.model.problem import Problem
from umop.planning.registry import registry


def parse_offering(
    sources: Sequence[Source],
    frontend: str | None,
    offered: Mapping[str, Any],
    required: Mapping[str, Any],
    options: GivenOptions | None = None,
) -> Problem:
    """The problem with the `required` constants set, and those of the `offered` ones that it has."""
    parse = registry().parse
    try:
        return parse(sources, frontend, options, {**offered, **required})
    except UsageError:
        if not offered:
            raise
    problem = parse(sources, frontend, options, required)
    known = {name: value for name, value in offered.items() if name in problem.constants}
    return parse(sources, frontend, options, {**known, **required}) if known else problem
