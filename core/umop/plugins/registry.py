"""Finding plugins, and choosing among them. One that is broken stops nothing else."""

from __future__ import annotations

import os
from collections.abc import Sequence
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import pluggy

from umop.errors import InputError, UsageError, did_you_mean
from umop.guarantees import PROMISES
from umop.limits import allow_deep_recursion
from umop.plugins import hookspecs
from umop.plugins.interfaces import Backend, FrontEnd, Planner, Plugin
from umop.plugins.options import GivenOptions

if TYPE_CHECKING:
    from umop.model.problem import Problem
    from umop.source import Source
    from umop.view import View

Kind = TypeVar("Kind", bound=Plugin)

KINDS: dict[type[Any], tuple[str, str]] = {
    Backend: ("back end", "umop_backends"),
    Planner: ("algorithm", "umop_algorithms"),
    FrontEnd: ("front end", "umop_frontends"),
}


class Entry(NamedTuple):
    plugin: Any
    origin: EntryPoint | None
    """None for a plugin registered from Python."""


class Failure(NamedTuple):
    origin: EntryPoint | None
    reason: str


class Registry:
    def __init__(self) -> None:
        self.entries: dict[type[Any], dict[str, Entry]] = {kind: {} for kind in KINDS}
        self.failures: list[Failure] = []
        self._hooks = pluggy.PluginManager("umop")
        self._hooks.add_hookspecs(hookspecs)

    def discover(self) -> None:
        """Load the entry points. umop's own come first, so that their names cannot be taken."""
        points = list(entry_points(group="umop"))
        if len({id(point.dist) for point in points}) > 1:  # reading a distribution's name is slow
            points.sort(key=lambda point: (describe(point).split()[0] != "umop", point.value))
        for point in points:
            try:
                self.add_hooks(point.load(), point)
            except (Exception, SystemExit) as error:
                self.failures.append(Failure(point, f"{point.value} failed to load: {explain(error)}"))

    def add_hooks(self, hooks: object, origin: EntryPoint | None = None) -> None:
        """Add what an object with `hookimpl` functions offers."""
        self._hooks.register(hooks, name=str(id(hooks)))
        others = self._hooks.get_plugins() - {hooks}
        for _, hook in KINDS.values():
            for offered in self._hooks.subset_hook_caller(hook, others)():
                for plugin in offered:
                    try:
                        self.add(plugin, origin)
                    except UsageError as error:
                        if origin is None:
                            raise
                        self.failures.append(Failure(origin, error.message))

    def add(self, plugin: object, origin: EntryPoint | None = None) -> None:
        kind = next((kind for kind in KINDS if isinstance(plugin, kind)), None)
        name = getattr(plugin, "name", None)
        if kind is None or not isinstance(name, str):
            raise UsageError(f"{plugin!r} is not an instance of Backend, Planner or FrontEnd with a name")
        if kind is Planner and getattr(plugin, "guarantee", None) not in PROMISES:
            raise UsageError(f"algorithm {name} must declare a guarantee, one of {', '.join(PROMISES)}")
        taken = self.entries[kind].get(name)
        if taken or (kind is Backend and name == "auto"):
            owner = describe(taken.origin) if taken else "umop"
            raise UsageError(f"the {KINDS[kind][0]} name {name} is already in use, by {owner}")
        self.entries[kind][name] = Entry(plugin, origin)

    def algorithm(self, name: str) -> Planner:
        return self._named(Planner, name)  # type: ignore[type-abstract]

    def backend(self, name: str, reordering: bool = False) -> Backend:
        """A back end that loads. `auto` takes the first by priority or, for `reordering`, the first that can."""
        reasons, loaded = [], []
        for backend in self.backends() if name == "auto" else [self._named(Backend, name)]:  # type: ignore[type-abstract]
            try:
                if backend.load().can_reorder or not reordering:
                    return backend
                loaded.append(backend)
            except Exception as error:
                reasons.append(f"back end {backend.name} is unavailable: {why_unavailable(backend, error)}")
        if loaded:
            return loaded[0]
        raise UsageError("; ".join(reasons) or "no back end is installed")

    def backends(self) -> list[Backend]:
        return sorted((entry.plugin for entry in self.entries[Backend].values()), key=lambda b: -b.priority)

    def parse(
        self, sources: Sequence[Source], frontend: str | None, options: GivenOptions | None = None
    ) -> Problem:
        allow_deep_recursion()
        return (options or GivenOptions()).configure(self._frontend_for(sources, frontend)).parse(sources)

    def _frontend_for(self, sources: Sequence[Source], name: str | None) -> FrontEnd:
        if name is not None:
            return self._named(FrontEnd, name)  # type: ignore[type-abstract]
        frontends: list[FrontEnd] = [entry.plugin for entry in self.entries[FrontEnd].values()]
        ending = os.path.splitext(sources[0].name)[1].lower()
        found = [frontend for frontend in frontends if ending in frontend.endings]
        found = found or [frontend for frontend in frontends if frontend.recognises(sources[0].text)]
        if not found:
            choices = ", ".join(frontend.name for frontend in frontends)
            raise InputError(
                f"cannot tell the language of {sources[0].name}", hint=f"name it with --frontend: {choices}"
            )
        return found[0]

    def view(self, problem: Problem) -> View:
        """The view of the problem's own front end or, without that, the plain one."""
        from umop.view import View

        entry = self.entries[FrontEnd].get(problem.language or "")
        return entry.plugin.view(problem) if entry else View(problem)

    def _named(self, kind: type[Kind], name: str) -> Kind:
        entries = self.entries[kind]
        if name not in entries:
            hint = did_you_mean(name, entries) or f"choose from {', '.join(entries)}"
            if self.failures:
                hint += " (a plugin failed to load: see umop plugins)"
            raise UsageError(f"unknown {KINDS[kind][0]} {name}", hint=hint)
        plugin: Kind = entries[name].plugin
        return plugin


@cache
def registry() -> Registry:
    """The plugins of this process."""
    found = Registry()
    found.discover()
    return found


def register(plugin: object) -> None:
    """Add a Backend, Planner or FrontEnd to this process, or all that a module's `hookimpl` functions offer."""
    if isinstance(plugin, (Plugin, type)):
        registry().add(plugin)
    else:
        registry().add_hooks(plugin)


def describe(origin: EntryPoint | None) -> str:
    if origin is None or origin.dist is None:
        return "this program"
    return f"{origin.dist.name} {origin.dist.version}"


def explain(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def why_unavailable(backend: Backend, error: Exception) -> str:
    return f"{error}. {backend.install_hint}".strip()
