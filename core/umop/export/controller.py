"""The `python` format: a module that needs only the standard library."""

from umop.api.plan import Plan
from umop.export.payload import pack, template
from umop.model.guarantees import PROMISES
from umop.plans.table import PlanTable


def render(plan: Plan, table: PlanTable) -> str:
    return template("controller.py.txt", promise=PROMISES[table.guarantee], data=pack(plan.view, table))
