"""The `python` format: a module that needs only the standard library."""

from umop.export.payload import pack, template
from umop.guarantees import PROMISES
from umop.plans.plan import Plan
from umop.plans.table import PlanTable


def render(plan: Plan, table: PlanTable) -> str:
    return template("controller.py.txt", promise=PROMISES[table.guarantee], data=pack(plan.view, table))
