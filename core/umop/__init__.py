"""Universal plans for non-deterministic, multi-agent worlds.

The public API is `__all__` here and in `umop.formula`. Names load on first use, so that
`umop --help` does not pay for the planner.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from umop.api.controller import Controller as Controller
    from umop.api.functions import load as load, load_plan as load_plan, loads as loads, solve as solve
    from umop.api.plan import Plan as Plan
    from umop.api.result import Result as Result
    from umop.base.errors import (
        InputError as InputError,
        Notice as Notice,
        UmopError as UmopError,
        UnsupportedError as UnsupportedError,
        UsageError as UsageError,
        did_you_mean as did_you_mean,
    )
    from umop.base.options import Option as Option
    from umop.base.source import Place as Place, Source as Source
    from umop.explanation import explain as explain
    from umop.explanation.results import Explanation as Explanation
    from umop.explicit.stepper import Stepper as Stepper
    from umop.explicit.values import solutions as solutions
    from umop.lint import check as check, vetoes as vetoes
    from umop.model.agents import Action as Action, Agent as Agent, Joint as Joint
    from umop.model.costs import Prices as Prices
    from umop.model.families import Family as Family
    from umop.model.guarantees import Guarantee as Guarantee
    from umop.model.objective import GoalKind as GoalKind
    from umop.model.problem import Problem as Problem
    from umop.model.variables import (
        Condition as Condition,
        State as State,
        Value as Value,
        Variable as Variable,
    )
    from umop.planning.hookspecs import hookimpl as hookimpl
    from umop.planning.interfaces import FrontEnd as FrontEnd, Planner as Planner
    from umop.planning.registry import register as register
    from umop.planning.task import Task as Task
    from umop.plans.builder import PlanBuilder as PlanBuilder
    from umop.plans.certificate import DeadEnd as DeadEnd
    from umop.plans.draft import Draft as Draft
    from umop.plans.lasting import LastingPlan as LastingPlan, Ranking as Ranking
    from umop.plans.rule_list import RuleList as RuleList
    from umop.plans.rules import Rule as Rule
    from umop.plans.stages import StagedPlan as StagedPlan
    from umop.simulation import Simulation as Simulation
    from umop.symbolic.backend import Backend as Backend
    from umop.symbolic.manager import Manager as Manager, Node as Node
    from umop.symbolic.pricing import RuleQueue as RuleQueue
    from umop.symbolic.sets import SymbolicSet as SymbolicSet
    from umop.symbolic.system import TransitionSystem as TransitionSystem
    from umop.translation import to_nadl as to_nadl
    from umop.verification.verdict import Verification as Verification
    from umop.view import View as View

_HOMES = {
    "api.controller": ("Controller",),
    "api.functions": ("load", "load_plan", "loads", "solve"),
    "api.plan": ("Plan",),
    "api.result": ("Result",),
    "base.errors": ("InputError", "Notice", "UmopError", "UnsupportedError", "UsageError", "did_you_mean"),
    "base.options": ("Option",),
    "base.source": ("Place", "Source"),
    "explanation": ("explain",),
    "explanation.results": ("Explanation",),
    "explicit.stepper": ("Stepper",),
    "explicit.values": ("solutions",),
    "lint": ("check", "vetoes"),
    "model.costs": ("Prices",),
    "model.families": ("Family",),
    "model.agents": ("Action", "Agent", "Joint"),
    "model.guarantees": ("Guarantee",),
    "model.objective": ("GoalKind",),
    "model.problem": ("Problem",),
    "model.variables": ("State", "Value", "Variable", "Condition"),
    "planning.hookspecs": ("hookimpl",),
    "planning.interfaces": ("FrontEnd", "Planner"),
    "planning.registry": ("register",),
    "planning.task": ("Task",),
    "plans.builder": ("PlanBuilder",),
    "plans.certificate": ("DeadEnd",),
    "plans.draft": ("Draft",),
    "plans.lasting": ("LastingPlan", "Ranking"),
    "plans.rule_list": ("RuleList",),
    "plans.stages": ("StagedPlan",),
    "plans.rules": ("Rule",),
    "simulation": ("Simulation",),
    "symbolic.backend": ("Backend",),
    "symbolic.manager": ("Manager", "Node"),
    "symbolic.pricing": ("RuleQueue",),
    "symbolic.sets": ("SymbolicSet",),
    "symbolic.system": ("TransitionSystem",),
    "translation": ("to_nadl",),
    "verification.verdict": ("Verification",),
    "view": ("View",),
}

if not TYPE_CHECKING:  # a visible __getattr__ would hide misspelt names from type checkers
    __all__ = sorted(name for names in _HOMES.values() for name in names)

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"umop.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'umop' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
