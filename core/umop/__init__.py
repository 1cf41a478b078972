"""Universal plans for non-deterministic, multi-agent worlds.

The public API is `__all__` here and in `umop.formula`. Names load on first use, so that
`umop --help` does not pay for the planner.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from umop.api.functions import load, load_plan, loads, solve
    from umop.api.plan import Plan
    from umop.api.result import Result
    from umop.base.errors import InputError, Notice, UmopError, UnsupportedError, UsageError, did_you_mean
    from umop.base.options import Option
    from umop.base.source import Place, Source
    from umop.explicit.stepper import Stepper
    from umop.explicit.values import solutions
    from umop.lint import check, vetoes
    from umop.model.agents import Action, Agent, Joint
    from umop.model.families import Family
    from umop.model.guarantees import Guarantee
    from umop.model.problem import Problem
    from umop.model.variables import Condition, State, Value, Variable
    from umop.planning.hookspecs import hookimpl
    from umop.planning.interfaces import FrontEnd, Planner
    from umop.planning.registry import register
    from umop.planning.task import Task
    from umop.plans.builder import PlanBuilder
    from umop.plans.draft import Draft
    from umop.plans.rule_list import RuleList
    from umop.plans.rules import Rule
    from umop.plans.stages import StagedPlan
    from umop.simulation import Simulation
    from umop.symbolic.backend import Backend
    from umop.symbolic.manager import Manager, Node
    from umop.symbolic.sets import SymbolicSet
    from umop.symbolic.system import TransitionSystem
    from umop.translation import to_nadl
    from umop.verification.verdict import Verification
    from umop.view import View

_HOMES = {
    "api.functions": ("load", "load_plan", "loads", "solve"),
    "api.plan": ("Plan",),
    "api.result": ("Result",),
    "base.errors": ("InputError", "Notice", "UmopError", "UnsupportedError", "UsageError", "did_you_mean"),
    "base.options": ("Option",),
    "base.source": ("Place", "Source"),
    "explicit.stepper": ("Stepper",),
    "explicit.values": ("solutions",),
    "lint": ("check", "vetoes"),
    "model.families": ("Family",),
    "model.agents": ("Action", "Agent", "Joint"),
    "model.guarantees": ("Guarantee",),
    "model.problem": ("Problem",),
    "model.variables": ("State", "Value", "Variable", "Condition"),
    "planning.hookspecs": ("hookimpl",),
    "planning.interfaces": ("FrontEnd", "Planner"),
    "planning.registry": ("register",),
    "planning.task": ("Task",),
    "plans.builder": ("PlanBuilder",),
    "plans.draft": ("Draft",),
    "plans.rule_list": ("RuleList",),
    "plans.stages": ("StagedPlan",),
    "plans.rules": ("Rule",),
    "simulation": ("Simulation",),
    "symbolic.backend": ("Backend",),
    "symbolic.manager": ("Manager", "Node"),
    "symbolic.sets": ("SymbolicSet",),
    "symbolic.system": ("TransitionSystem",),
    "translation": ("to_nadl",),
    "verification.verdict": ("Verification",),
    "view": ("View",),
}

__all__ = [
    "Action",
    "Agent",
    "Backend",
    "Condition",
    "Draft",
    "Family",
    "FrontEnd",
    "Guarantee",
    "InputError",
    "Joint",
    "Manager",
    "Node",
    "Notice",
    "Option",
    "Place",
    "Plan",
    "PlanBuilder",
    "Planner",
    "Problem",
    "Result",
    "Rule",
    "RuleList",
    "Simulation",
    "Source",
    "StagedPlan",
    "State",
    "Stepper",
    "SymbolicSet",
    "Task",
    "TransitionSystem",
    "UmopError",
    "UnsupportedError",
    "UsageError",
    "Value",
    "Variable",
    "Verification",
    "View",
    "check",
    "did_you_mean",
    "hookimpl",
    "load",
    "load_plan",
    "loads",
    "register",
    "solutions",
    "solve",
    "to_nadl",
    "vetoes",
]

if not TYPE_CHECKING:  # a visible __getattr__ would hide misspelt names from type checkers

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"umop.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'umop' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
