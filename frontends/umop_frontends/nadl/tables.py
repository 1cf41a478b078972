"""Constant tables, and the values that constants are given from outside."""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import accumulate
from numbers import Integral
from typing import Any

from umop import UsageError, did_you_mean
from umop.formula import MAX_DIGITS
from umop_frontends.lexing import quoted
from umop_frontends.nadl.syntax import Constant
from umop_frontends.nadl.terms import TOO_LARGE

MAX_INDICES = 32


def levels(table: Any) -> list[list[Any]]:
    """The table itself, then its rows, then theirs, for as long as they are all lists."""
    found = [[table]]
    while found[-1] and all(isinstance(row, list) for row in found[-1]):
        found.append([entry for row in found[-1] for entry in row])
    return found


def fault_in(table: Any) -> str | None:
    """Rows may differ in length, but every number takes as many indices."""
    found = levels(table)
    if len(found) > MAX_INDICES + 1:
        return f"is past the limit of {MAX_INDICES} indices"
    return "has both numbers and rows at one level" if list in map(type, found[-1]) else None


def overrides(constants: Sequence[Constant], given: Mapping[str, Any]) -> dict[str, Any]:
    """The numbers and tables in `given`, in the order of the file."""
    declared = {constant.name.text: constant for constant in constants}
    for name in given:
        if name not in declared:
            listing = (
                f"its constants are {', '.join(declared)}" if declared else "it has no constants section"
            )
            raise UsageError(
                f"the model has no constant {name}", hint=did_you_mean(str(name), declared) or listing
            )
    return {name: _value(constant, given[name]) for name, constant in declared.items() if name in given}


def _value(constant: Constant, given: Any) -> Any:
    name, is_table = constant.name.text, constant.body.kind == "table"
    value = _checked(name, _read(given) if isinstance(given, str) else given, 0)
    if value is None or isinstance(value, list) != is_table:
        wanted = "a table of whole numbers, such as [1, 2]" if is_table else "a whole number"
        shown = quoted(given if isinstance(given, str) else repr(given))
        raise UsageError(f"cannot set {name} to {shown}: it must be {wanted}")
    if fault := fault_in(value):
        raise UsageError(f"the table for {name} {fault}")
    return value


def _read(text: str) -> Any:
    text = text.replace("\N{MINUS SIGN}", "-")
    if re.search(rf"(?<![0-9])[0-9]{{{MAX_DIGITS + 1}}}", text):
        return TOO_LARGE
    if re.fullmatch(r"\s*[-+]?[0-9]+\s*", text):
        return int(text)
    with suppress(ValueError):
        depths = accumulate({"[": 1, "]": -1}.get(char, 0) for char in text)
        if "{" not in text and max(depths, default=0) <= 2 * MAX_INDICES:  # json recurses in C
            return json.loads(text)
    return None


def _checked(name: str, value: Any, depth: int) -> Any:
    """In plain ints and lists, or None."""
    if isinstance(value, (list, tuple)):
        if depth == MAX_INDICES:
            raise UsageError(f"the table for {name} is past the limit of {MAX_INDICES} indices")
        entries = [_checked(name, entry, depth + 1) for entry in value]
        return None if None in entries else entries
    if isinstance(value, bool) or not isinstance(value, Integral):
        return None
    if abs(int(value)) >= TOO_LARGE:
        raise UsageError(f"the value for {name} is past the limit of {MAX_DIGITS:,} digits")
    return int(value)
