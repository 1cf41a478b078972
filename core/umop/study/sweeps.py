"""`-D` in a study: each combination of the constants' values is a problem of its own."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from math import prod

from umop.api.constants import parse_offering
from umop.base.brackets import split_outside_brackets
from umop.base.errors import UsageError, did_you_mean
from umop.base.options import GivenOptions
from umop.base.processes.supervisor import Limits, supervise
from umop.base.processes.worker import Worker
from umop.study.design import first_values
from umop.study.problems import Instance, constants_suffix

Sweeps = Mapping[str, Sequence[int | str]]
"""The values of each constant. What is no whole number stays as typed, for the front end to read."""

MAX_COMBINATIONS = 10_000
_NUMBER = r"[-+]?[0-9]{1,100}"


def sweeps_of(given: Iterable[tuple[str, str]]) -> Sweeps:
    """From names, each with a text such as `2..6` or `4,8`."""
    sweeps: dict[str, dict[int | str, None]] = {}
    for name, text in given:
        for part in split_outside_brackets(text, ","):
            sweeps.setdefault(name, {}).update(dict.fromkeys(_values(name, part.strip())))
            _limit(prod(map(len, sweeps.values())))
    return {name: list(values) for name, values in sweeps.items()}


def swept(
    instances: Sequence[Instance], sweeps: Sweeps, options: Mapping[str, Sequence[str]], limits: Limits
) -> list[Instance]:
    """Each instance, with every combination of values for those of the constants that it has."""
    if not sweeps:
        return list(instances)
    declared = [
        _declared(instance, first_values(sweeps), first_values(options), limits) for instance in instances
    ]
    known = {name for names in declared for name in names}
    for name in sweeps:
        if name not in known:
            raise UsageError(
                f"cannot set {name}: no problem has that constant", hint=did_you_mean(name, known)
            )
    found = []
    for instance, names in zip(instances, declared, strict=True):
        own = {name: values for name, values in sweeps.items() if name in names}
        for values in product(*own.values()):
            constants = dict(zip(own, values, strict=True))
            found.append(
                instance._replace(name=instance.name + constants_suffix(constants), constants=constants)
            )
    return found


def _values(name: str, text: str) -> Sequence[int | str]:
    if span := re.fullmatch(rf"({_NUMBER})\s*\.\.\s*({_NUMBER})", text):
        low, high = int(span[1]), int(span[2])
        if low > high:
            raise UsageError(f"-D {name}={text} gives no values", hint=f"write {high}..{low}")
        _limit(high - low + 1)
        return range(low, high + 1)
    return [int(text) if re.fullmatch(_NUMBER, text) else text]


def _limit(combinations: int) -> None:
    if combinations > MAX_COMBINATIONS:
        raise UsageError(f"-D gives more than {MAX_COMBINATIONS:,} combinations of values")


def _declared(
    instance: Instance, offered: Mapping[str, int | str], options: Mapping[str, str], limits: Limits
) -> list[str]:
    """One that cannot be read within the limits is taken to have them all, and its rows say what went wrong."""
    try:
        names: list[str] = supervise(Worker(_constants_in, instance, offered, options), limits)
    except (TimeoutError, MemoryError):
        return list(offered)
    return names


def _constants_in(
    instance: Instance, offered: Mapping[str, int | str], options: Mapping[str, str]
) -> list[str]:
    return list(
        parse_offering(instance.sources, instance.frontend, offered, {}, GivenOptions(options)).constants
    )
