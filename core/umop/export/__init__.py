"""A plan in formats that other programs and people read. docs/export.md describes them."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from umop.base.errors import UsageError, did_you_mean

if TYPE_CHECKING:
    from umop.api.plan import Plan
    from umop.plans.table import PlanTable

_MODULES = {"json": "rule_list", "dot": "dot", "python": "controller", "html": "page"}


def export(plan: Plan, table: PlanTable, format: str) -> str:
    """The plan as text, in one of the common formats or one of its language."""
    if format in _MODULES:
        text: str = import_module(f"{__name__}.{_MODULES[format]}").render(plan, table)
        return text
    of_language = plan.view.exporters()
    if format in of_language:
        return of_language[format](plan)
    known = [*_MODULES, *of_language]
    message = f"unknown format {format}: this plan can be exported as {', '.join(known)}"
    raise UsageError(message, hint=did_you_mean(format, known))
