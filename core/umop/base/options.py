"""Options that a plugin declares for itself."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from typing import Any, Generic, TypeVar

from umop.base.errors import UsageError, did_you_mean

Setting = TypeVar("Setting", bool, int, float, str)
Configurable = TypeVar("Configurable")

_TRUTH = {
    "true": True,
    "on": True,
    "yes": True,
    "1": True,
    "false": False,
    "off": False,
    "no": False,
    "0": False,
}


class Option(Generic[Setting]):
    """A class attribute of a plugin, set with `-O name=value`. Read on `self`, it is the value in force."""

    def __init__(self, default: Setting, help: str, minimum: float | None = None) -> None:
        self.default: Setting = default
        self.help = help
        self._minimum = minimum

    def __get__(self, plugin: object, owner: type) -> Setting:
        return self.default

    def convert(self, name: str, given: object) -> Any:
        kind = type(self.default)
        try:
            value: Any = _TRUTH[str(given).lower()] if kind is bool else kind(str(given))
        except (KeyError, ValueError):
            raise UsageError(f"option {name} is of type {kind.__name__}, which {given} is not") from None
        if self._minimum is not None and not value >= self._minimum:
            raise UsageError(f"option {name} is at least {self._minimum}, not {given}")
        return value


def options_of(plugin: object) -> dict[str, Option[Any]]:
    members = {
        name: member for owner in reversed(type(plugin).__mro__) for name, member in vars(owner).items()
    }
    return {name.replace("_", "-"): member for name, member in members.items() if isinstance(member, Option)}


class GivenOptions:
    """What the user set. Each goes to the chosen plugins that declare it, and none may be left over."""

    def __init__(self, given: Mapping[str, object] | None = None) -> None:
        self._given = {name.replace("_", "-"): value for name, value in (given or {}).items()}
        self._declared: set[str] = set()

    def configure(self, plugin: Configurable) -> Configurable:
        """A copy of the plugin with its options set."""
        declared = options_of(plugin)
        self._declared |= declared.keys()
        chosen = {
            name: declared[name].convert(name, self._given[name]) for name in declared.keys() & self._given
        }
        if chosen:
            plugin = copy(plugin)
            vars(plugin).update({name.replace("-", "_"): value for name, value in chosen.items()})
        return plugin

    def reject_unused(self) -> None:
        for name in self._given.keys() - self._declared:
            hint = did_you_mean(name, self._declared) or "umop plugins lists the options"
            raise UsageError(f"no option {name} in the chosen plugins", hint=hint)
