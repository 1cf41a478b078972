"""Typed text with lists in it."""

import re
from itertools import accumulate

_STEPS = {"[": 1, "{": 1, "]": -1, "}": -1}


def split_outside_brackets(text: str, separator: str) -> list[str]:
    """Like `re.split`, but `[1, 2]` stays in one piece."""
    parts, start, depth = [], 0, 0
    for found in re.finditer(rf"[][]|{separator}", text):
        if found[0] in _STEPS:
            depth += _STEPS[found[0]]
        elif depth <= 0:
            parts.append(text[start : found.start()])
            start = found.end()
    return [*parts, text[start:]]


def json_depth(text: str) -> int:
    tokens = re.findall(r'"(?:[^"\\]|\\.)*"?|[][{}]', text)
    return max(accumulate(_STEPS.get(token, 0) for token in tokens), default=0)
