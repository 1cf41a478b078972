"""Finding plugins, and choosing among them. One that is broken stops nothing else."""

from __future__ import annotations

import os
import threading
from collections.abc import Mapping, Sequence
from importlib.metadata import EntryPoint, entry_points
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from umop.base.errors import InputError, UsageError, did_you_mean
from umop.base.options import GivenOptions
from umop.base.plugin import Plugin
from umop.base.recursion import deep_recursion
from umop.model.guarantees import PROMISES
from umop.planning.interfaces import FrontEnd, Planner
from umop.planning.offers import explain, offers_of
from umop.symbolic.backend import Backend

if TYPE_CHECKING:
    from umop.base.source import Source
    from umop.model.problem import Problem
    from umop.view import View

Kind = TypeVar("Kind", bound=Plugin)

KINDS: dict[type[Any], str] = {Backend: "back end", Planner: "algorithm", FrontEnd: "front end"}


class Entry(NamedTuple):
    plugin: Any
    origin: EntryPoint | None
    """None for a plugin registered from Python."""


class Failure(NamedTuple):
    origin: EntryPoint | None
    reason: str


Entries = dict[type[Any], dict[str, Entry]]


class Registry:
    def __init__(self) -> None:
        self.entries: Entries = {kind: {} for kind in KINDS}
        """Replaced and never changed, so that any thread may read it."""
        self.failures: list[Failure] = []
        self._modules: list[Entry] = []
        self._waiting: list[EntryPoint] | None = None
        self._lock = threading.RLock()
        self._this_thread = threading.local()

    def discover(self) -> None:
        """Load the entry points, once. A plugin that uses umop meanwhile sees those before it."""
        if self._waiting == [] or getattr(self._this_thread, "discovering", False):
            return
        self._this_thread.discovering = True
        try:
            with self._lock:
                if self._waiting is None:
                    self._waiting = _entry_points()
                waiting = self._waiting
            while first := waiting[:1]:
                self._load_first(waiting, *first)
        finally:
            self._this_thread.discovering = False

    def _load_first(self, waiting: list[EntryPoint], point: EntryPoint) -> None:
        module = cause = None
        try:
            # Not under the lock: a thread that is importing this module may be waiting for it.
            module = point.load()
        except (Exception, SystemExit) as error:
            cause = explain(error)
        with self._lock:
            if not waiting or waiting[0] is not point:  # another thread was quicker
                return
            try:
                if cause is None:
                    self.add_hooks(module, point)
            except Exception as error:
                cause = error.message if isinstance(error, UsageError) else explain(error)
            if cause is not None:
                self.failures.append(Failure(point, f"entry point {point.name} = {point.value}: {cause}"))
            del waiting[0]

    def add_hooks(self, module: object, origin: EntryPoint | None = None) -> None:
        """Add what an object with `hookimpl` functions offers, or raise and add nothing."""
        with self._lock:
            for known, first in self._modules:
                if known is module:
                    through = f"entry point {first.name} of " if first else ""
                    raise UsageError(f"it is already registered, by {through}{describe(first)}")
            offers = offers_of(module)
            entries = self.entries
            for plugin in offers:
                try:
                    entries = _with_entry(entries, Entry(plugin, origin))
                except UsageError as error:
                    if origin is None:
                        raise
                    self.failures.append(Failure(origin, error.message))
            self.entries = entries
            self._modules.append(Entry(module, origin))

    def add(self, plugin: object) -> None:
        with self._lock:
            self.entries = _with_entry(self.entries, Entry(plugin, None))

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
            except (Exception, SystemExit) as error:
                reasons.append(f"back end {backend.name} is unavailable: {why_unavailable(backend, error)}")
        if loaded:
            return loaded[0]
        raise UsageError("; ".join(reasons) or "no back end is installed")

    def backends(self) -> list[Backend]:
        return sorted((entry.plugin for entry in self.entries[Backend].values()), key=lambda b: -b.priority)

    @deep_recursion()
    def parse(
        self,
        sources: Sequence[Source],
        frontend: str | None,
        options: GivenOptions | None = None,
        constants: Mapping[str, Any] | None = None,
    ) -> Problem:
        reader = (options or GivenOptions()).configure(self.frontend_for(sources[0], frontend))
        return reader.parse_with(sources, constants) if constants else reader.parse(sources)

    def frontend_for(self, source: Source, name: str | None) -> FrontEnd:
        if name is not None:
            return self._named(FrontEnd, name)  # type: ignore[type-abstract]
        frontends: list[FrontEnd] = [entry.plugin for entry in self.entries[FrontEnd].values()]
        ending = os.path.splitext(source.name)[1].lower()
        found = [frontend for frontend in frontends if ending in frontend.endings]
        found = found or [frontend for frontend in frontends if frontend.recognises(source.text)]
        if not found:
            choices = ", ".join(frontend.name for frontend in frontends)
            raise InputError(
                f"cannot tell the language of {source.name}", hint=f"name it with --frontend: {choices}"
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
            raise UsageError(f"unknown {KINDS[kind]} {name}", hint=hint)
        plugin: Kind = entries[name].plugin
        return plugin


def _entry_points() -> list[EntryPoint]:
    """umop's own come first, so that their names cannot be taken."""
    points = list(entry_points(group="umop"))
    if len({id(point.dist) for point in points}) > 1:  # reading a distribution's name is slow
        points.sort(key=lambda point: (describe(point).split()[0] != "umop", point.value))
    return points


def _with_entry(entries: Entries, entry: Entry) -> Entries:
    plugin = entry.plugin
    kind = next((kind for kind in KINDS if isinstance(plugin, kind)), None)
    name = getattr(plugin, "name", None)
    if kind is None or not isinstance(name, str):
        raise UsageError(f"{plugin!r} is not an instance of Backend, Planner or FrontEnd with a name")
    if kind is Planner and getattr(plugin, "guarantee", None) not in PROMISES:
        raise UsageError(f"algorithm {name} must declare a guarantee, one of {', '.join(PROMISES)}")
    taken = entries[kind].get(name)
    if taken or (kind is Backend and name == "auto"):
        owner = describe(taken.origin) if taken else "umop"
        raise UsageError(f"the {KINDS[kind]} name {name} is already in use, by {owner}")
    return entries | {kind: entries[kind] | {name: entry}}


_registry = Registry()


def registry() -> Registry:
    """The plugins of this process."""
    _registry.discover()
    return _registry


def register(plugin: object) -> None:
    """Add a Backend, Planner or FrontEnd to this process, or all that a module's `hookimpl` functions offer."""
    if isinstance(plugin, (Plugin, type)):
        registry().add(plugin)
        return
    try:
        registry().add_hooks(plugin)
    except UsageError as error:
        name = getattr(plugin, "__name__", repr(plugin))
        raise UsageError(f"cannot register {name}: {error.message}") from error.__cause__


def describe(origin: EntryPoint | None) -> str:
    if origin is None or origin.dist is None:
        return "this program"
    return f"{origin.dist.name} {origin.dist.version}"


def why_unavailable(backend: Backend, error: BaseException) -> str:
    return f"{error}. {backend.install_hint}".strip()
