"""Choosing the order and starting the back end."""

from __future__ import annotations

from typing import TYPE_CHECKING

from umop.encoding.compiler import Compiler
from umop.encoding.layout import Layout
from umop.encoding.order import automatic_order, paper_order
from umop.limits import allow_deep_recursion
from umop.model.problem import Problem
from umop.settings import Settings

if TYPE_CHECKING:
    from umop.plugins.interfaces import Backend


def start_compiler(problem: Problem, backend: Backend, settings: Settings) -> Compiler:
    allow_deep_recursion()
    layout = Layout(problem, (paper_order if settings.order == "paper" else automatic_order)(problem))
    manager = backend.start(layout.size)
    if settings.wants_reordering and manager.can_reorder:
        manager.enable_reordering()
    return Compiler(problem, layout, manager)
