"""Choosing the order and starting the back end."""

from __future__ import annotations

from umop.model.problem import Problem
from umop.symbolic.backend import Backend
from umop.symbolic.compiler import Compiler
from umop.symbolic.layout import Layout
from umop.symbolic.order import automatic_order, paper_order
from umop.symbolic.settings import Settings


def start_compiler(problem: Problem, backend: Backend, settings: Settings) -> Compiler:
    layout = Layout(problem, (paper_order if settings.order == "paper" else automatic_order)(problem))
    manager = backend.start(layout.size)
    if manager.can_reorder and settings.wants_reordering(problem):
        manager.enable_reordering()
    return Compiler(problem, layout, manager)
