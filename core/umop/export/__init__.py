"""A plan in formats that other programs and people read. docs/export.md describes them."""

from importlib import import_module

from umop.plans.table import PlanTable
from umop.view import View

FORMATS = {"json": "rule_list", "dot": "dot", "python": "controller", "c": "c", "html": "page"}
"""The module that has each format's `render`."""


def export(view: View, table: PlanTable, format: str) -> str:
    text: str = import_module(f"{__name__}.{FORMATS[format]}").render(view, table)
    return text
