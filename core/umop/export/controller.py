"""The `python` format: a module that needs only the standard library."""

from umop.export.payload import pack, template
from umop.plans.table import PlanTable
from umop.view import View


def render(view: View, table: PlanTable) -> str:
    return template("controller.py.txt", promise=table.words, data=pack(view, table))
