"""Asking a module's hooks what it offers, and saying in its author's terms what is wrong with them."""

from __future__ import annotations

import inspect
from collections.abc import Iterable

import pluggy

from umop.base.errors import UsageError, did_you_mean
from umop.planning import hookspecs

_HOOKS = ("umop_backends", "umop_algorithms", "umop_frontends")


def offers_of(module: object) -> list[object]:
    """All that the hooks return, or a UsageError if any of them is at fault."""
    manager = pluggy.PluginManager("umop")  # one for each module, so that a faulty one leaves nothing behind
    manager.add_hookspecs(hookspecs)
    _check_hooks(module, manager)
    try:
        manager.register(module)
    except pluggy.PluginValidationError:
        raise UsageError("a hook must be a plain function that returns a list") from None
    return [plugin for hook in _HOOKS for plugin in _call(hook, manager)]


def explain(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def _check_hooks(module: object, manager: pluggy.PluginManager) -> None:
    """pluggy's own checks name neither the module nor a remedy."""
    marked = {
        name: options
        for name in dir(module)
        if (options := manager.parse_hookimpl_opts(module, name)) is not None
    }
    for name, options in marked.items():
        hook = options.get("specname") or name
        if hook in _HOOKS:
            signature = inspect.signature(getattr(module, name))
            try:
                signature.bind()
            except TypeError:
                given = ", ".join(signature.parameters)
                raise UsageError(f"hook {name} must take no arguments, but takes {given}") from None
        elif not options.get("optionalhook"):
            hint = did_you_mean(hook, _HOOKS) or f"choose from {', '.join(_HOOKS)}"
            raise UsageError(f"umop has no hook {hook}; {hint}")
    for hook in _HOOKS:
        if hook not in marked and inspect.isroutine(getattr(module, hook, None)):
            raise UsageError(f"{hook} lacks the mark @umop.hookimpl")
    if not marked:
        raise UsageError(f"it has no hook; mark one of {', '.join(_HOOKS)} with @umop.hookimpl")


def _call(hook: str, manager: pluggy.PluginManager) -> list[object]:
    try:
        answers = getattr(manager.hook, hook)()
        if all(isinstance(answer, Iterable) for answer in answers):
            return [plugin for answer in answers for plugin in answer]
    except (Exception, SystemExit) as error:
        raise UsageError(f"hook {hook} raised {explain(error)}") from error
    raise UsageError(f"hook {hook} must return a list, even of one plugin")
