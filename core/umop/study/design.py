"""The runs that a study consists of. Every mistake that can be found beforehand is found here."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

from umop.base.errors import UsageError, did_you_mean
from umop.base.options import GivenOptions, options_of
from umop.base.processes.supervisor import Limits, supervise
from umop.base.processes.worker import Worker
from umop.cli.options import partition_of
from umop.planning.interfaces import FrontEnd
from umop.planning.registry import registry
from umop.study.problems import Subject
from umop.study.rows import AXES, Row
from umop.symbolic.backend import Backend
from umop.symbolic.settings import Settings


class Trial(NamedTuple):
    """All that a run needs, on whatever machine."""

    row: Row
    subject: Subject
    check_limits: Limits | None = None
    """For verifying its plan, if that is wanted."""


def design(
    subjects: Sequence[Subject],
    axes: Mapping[str, Sequence[str]],
    options: Mapping[str, Sequence[str]],
    repeats: int,
    limits: Limits,
) -> list[Trial]:
    """Every combination, one whole round before the next, so that a slow spell cannot hit all repeats."""
    backends = {backend.name: backend for backend in _backends(axes["backend"])}
    planners = {name: registry().algorithm(name) for name in axes["algorithm"]}
    values = {**axes, "backend": list(backends)}
    setups = [dict(zip(AXES, chosen, strict=True)) for chosen in product(*(values[axis] for axis in AXES))]
    for setup in setups:
        Settings(**settings_of(setup))
    frontends = [entry.plugin for entry in registry().entries[FrontEnd].values()]
    _check_options(options, [*backends.values(), *planners.values(), *frontends])
    readers = [_frontend_that_reads(subject, options, limits) for subject in subjects]
    trials = {}
    for repeat, (subject, reader) in product(range(1, repeats + 1), zip(subjects, readers, strict=True)):
        digest = subject.digest
        for setup in setups:
            plugins = (reader, backends[setup["backend"]], planners[setup["algorithm"]])
            for chosen in _option_choices(options, plugins):
                known: dict[str, Any] = setup | {"problem": subject.name, "digest": digest}
                row = Row(
                    **known,
                    options=chosen,
                    repeat=repeat,
                    time_limit=limits.seconds,
                    memory_limit=limits.megabytes,
                    status="pending",
                )
                trials[row.key] = Trial(row, subject)
    return list(trials.values())


def settings_of(setup: Mapping[str, str]) -> dict[str, Any]:
    plain = {name: setup[name] for name in ("cover", "order", "reorder")}
    return plain | {"partition": partition_of(setup["partition"])}


def _backends(names: Sequence[str]) -> Iterator[Backend]:
    """One that is named need not load: its rows say why. With no names, all that load."""
    known = {backend.name: backend for backend in registry().backends()}
    for name in names:
        yield known.get(name) or registry().backend(name)
    if not names:
        registry().backend("auto")  # says why, if none loads
        for name in known:
            with suppress(UsageError):
                yield registry().backend(name)


def _check_options(options: Mapping[str, Sequence[str]], plugins: Sequence[object]) -> None:
    declared = [item for plugin in plugins for item in options_of(plugin).items()]
    for name in options.keys() - dict(declared).keys():
        hint = did_you_mean(name, dict(declared)) or "umop plugins lists the options"
        raise UsageError(f"no option {name} in the chosen plugins", hint=hint)
    for name, option in declared:
        for value in options.get(name, ()):
            option.convert(name, value)


def _option_choices(options: Mapping[str, Sequence[str]], plugins: Sequence[object]) -> list[dict[str, str]]:
    names = [name for name in options if any(name in options_of(plugin) for plugin in plugins)]
    return [dict(zip(names, values, strict=True)) for values in product(*(options[name] for name in names))]


def _frontend_that_reads(subject: Subject, options: Mapping[str, Sequence[str]], limits: Limits) -> object:
    """Raises if the input is bad. One that cannot be read within the limits is left for its rows to report."""
    first_values = {name: values[0] for name, values in options.items()}
    try:
        language = supervise(Worker(_language, subject, first_values), limits)
    except (TimeoutError, MemoryError):
        return None
    entry = registry().entries[FrontEnd].get(language)
    return entry and entry.plugin


def _language(subject: Subject, options: Mapping[str, str]) -> str | None:
    return registry().parse(subject.sources, subject.frontend, GivenOptions(options)).language
