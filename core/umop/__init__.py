"""Universal plans for non-deterministic, multi-agent worlds.

The public API is `__all__` here and in `umop.formula`. Names load on first use, so that
`umop --help` does not pay for the planner.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from umop.api import load, load_plan, loads, solve
    from umop.bdd import Manager, Node
    from umop.encoding.sets import SymbolicSet
    from umop.encoding.system import TransitionSystem
    from umop.errors import InputError, Notice, UmopError, UnsupportedError, UsageError, did_you_mean
    from umop.explicit.stepper import Stepper
    from umop.explicit.values import solutions
    from umop.guarantees import Guarantee
    from umop.lint import check, vetoes
    from umop.model.problem import Action, Agent, Joint, Problem, State, Value, Variable
    from umop.plans.builder import PlanBuilder
    from umop.plans.draft import Draft
    from umop.plans.plan import Plan
    from umop.plans.rule_list import RuleList
    from umop.plans.rules import Rule
    from umop.plugins.hookspecs import hookimpl
    from umop.plugins.interfaces import Backend, FrontEnd, Planner
    from umop.plugins.options import Option
    from umop.plugins.registry import register
    from umop.result import Result
    from umop.simulation import Simulation
    from umop.source import Place, Source
    from umop.task import Task
    from umop.translation import to_nadl
    from umop.verification.verdict import Verification
    from umop.view import Condition, View

_HOMES = {
    "api": ("load", "load_plan", "loads", "solve"),
    "bdd": ("Manager", "Node"),
    "encoding.sets": ("SymbolicSet",),
    "encoding.system": ("TransitionSystem",),
    "errors": ("InputError", "Notice", "UmopError", "UnsupportedError", "UsageError", "did_you_mean"),
    "explicit.stepper": ("Stepper",),
    "explicit.values": ("solutions",),
    "guarantees": ("Guarantee",),
    "lint": ("check", "vetoes"),
    "model.problem": ("Action", "Agent", "Joint", "Problem", "State", "Value", "Variable"),
    "plans.builder": ("PlanBuilder",),
    "plans.draft": ("Draft",),
    "plans.plan": ("Plan",),
    "plans.rule_list": ("RuleList",),
    "plans.rules": ("Rule",),
    "plugins.hookspecs": ("hookimpl",),
    "plugins.interfaces": ("Backend", "FrontEnd", "Planner"),
    "plugins.options": ("Option",),
    "plugins.registry": ("register",),
    "result": ("Result",),
    "simulation": ("Simulation",),
    "source": ("Place", "Source"),
    "task": ("Task",),
    "translation": ("to_nadl",),
    "verification.verdict": ("Verification",),
    "view": ("Condition", "View"),
}

__all__ = [
    "Action",
    "Agent",
    "Backend",
    "Condition",
    "Draft",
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
