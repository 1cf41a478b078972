"""The runs that a study consists of. Every mistake that can be found beforehand is found here."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product, zip_longest
from typing import Any, NamedTuple, TypeVar

from umop.base.errors import UsageError
from umop.base.options import GivenOptions, options_of
from umop.base.processes.supervisor import Limits, supervise
from umop.base.processes.worker import Worker
from umop.planning.interfaces import FrontEnd
from umop.planning.registry import registry
from umop.study.problems import Instance
from umop.study.rows import AXES, Row
from umop.symbolic.backend import Backend
from umop.symbolic.settings import Settings, partition_of

Value = TypeVar("Value")


class Trial(NamedTuple):
    """All that a run needs, on whatever machine."""

    row: Row
    instance: Instance
    check_limits: Limits | None = None
    """For verifying its plan, if that is wanted."""


def design(
    instances: Sequence[Instance],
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
    readers = [_frontend_that_reads(instance, options, limits) for instance in instances]
    trials = {}
    for repeat, (instance, reader) in product(range(1, repeats + 1), zip(instances, readers, strict=True)):
        digest = instance.digest
        for setup in setups:
            plugins = (reader, backends[setup["backend"]], planners[setup["algorithm"]])
            for chosen in _option_choices(options, plugins):
                known: dict[str, Any] = setup | {"problem": instance.name, "digest": digest}
                row = Row(
                    **known,
                    constants=dict(instance.constants),
                    options=chosen,
                    repeat=repeat,
                    time_limit=limits.seconds,
                    memory_limit=limits.megabytes,
                    status="pending",
                )
                trials[row.key] = Trial(row, instance)
    return list(trials.values())


def settings_of(setup: Mapping[str, str]) -> dict[str, Any]:
    plain = {name: setup[name] for name in ("cover", "order", "reorder")}
    return plain | {"partition": partition_of(setup["partition"])}


def first_values(axes: Mapping[str, Sequence[Value]]) -> dict[str, Value]:
    return {name: values[0] for name, values in axes.items()}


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
    for chosen in zip_longest(*options.values()):
        given = GivenOptions(
            {name: value for name, value in zip(options, chosen, strict=True) if value is not None}
        )
        for plugin in plugins:
            given.configure(plugin)
        given.reject_unused()


def _option_choices(options: Mapping[str, Sequence[str]], plugins: Sequence[object]) -> list[dict[str, str]]:
    names = [name for name in options if any(name in options_of(plugin) for plugin in plugins)]
    return [dict(zip(names, values, strict=True)) for values in product(*(options[name] for name in names))]


def _frontend_that_reads(instance: Instance, options: Mapping[str, Sequence[str]], limits: Limits) -> object:
    """Raises if the input is bad. One that cannot be read within the limits is left for its rows to report."""
    try:
        language = supervise(Worker(_language, instance, first_values(options)), limits)
    except (TimeoutError, MemoryError):
        return None
    entry = registry().entries[FrontEnd].get(language)
    return entry and entry.plugin


def _language(instance: Instance, options: Mapping[str, str]) -> str | None:
    return (
        registry()
        .parse(instance.sources, instance.frontend, GivenOptions(options), instance.constants)
        .language
    )
