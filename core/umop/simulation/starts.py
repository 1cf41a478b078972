"""Sampling the state that a run starts in."""

from __future__ import annotations

from collections.abc import Callable
from random import Random

from umop.base.errors import InputError
from umop.base.lazy import lazy
from umop.explicit.stepper import Stepper
from umop.model.formula import eq
from umop.model.variables import State
from umop.planning.registry import registry
from umop.plans.table import PlanTable
from umop.symbolic.backend import Backend, with_bdds
from umop.symbolic.settings import Settings


class Starts:
    """Initial states: for a partial plan, those that it has a rule for, else those in the goal, if any."""

    def __init__(self, table: PlanTable, stepper: Stepper, rng: Random) -> None:
        self._table = table
        self._stepper = stepper
        self._rng = rng
        self.note: str | None = None

    def draw(self) -> State:
        if not self._table.complete:
            if self._draw_covered:
                self.note = "The plan is partial: runs start only in initial states that it covers."
                return self._draw_covered()
            self.note = "The plan is partial, and covers no initial state."
        for state in self._stepper.initial_states(self._rng):
            return state
        raise InputError("no state satisfies the initial condition", hint="give a state to start in")

    @lazy
    def _draw_covered(self) -> Callable[[], State] | None:
        """Covered states may be far too rare to hit by chance, so this takes BDDs."""
        backend = registry().backend("auto")
        return with_bdds(backend, self._table.problem, lambda: self._covered_sampler(backend))

    def _covered_sampler(self, backend: Backend) -> Callable[[], State] | None:
        from umop.plans.transfer import restore
        from umop.symbolic.setup import start_compiler

        table, problem = self._table, self._table.memory.whole
        compiler = start_compiler(problem, backend, Settings())
        manager, layout = compiler.manager, compiler.layout
        initial = compiler.compile(problem.initially) & compiler.states()
        goal = compiler.compile(problem.objective.end)
        nodes = restore(compiler, table.diagram)
        covered = (
            initial
            & ~goal
            & compiler.compile(problem.objective.safe)
            & manager.any_of(
                [
                    nodes[layer.states] & compiler.compile(eq(table.memory.pursued, layer.pursues))
                    for layer in table.layers
                ]
            )
        )
        if covered == manager.false:
            covered = initial & goal

        def draw() -> State:
            values = {bit: self._rng.random() < 0.5 for bit in sorted(layout.state_bits)}
            node = covered
            while node != manager.true:
                bit, low, high = manager.branch(node)
                values[bit] = low == manager.false or (values[bit] and high != manager.false)
                node = high if values[bit] else low
            return layout.state_of(values)

        return None if covered == manager.false else draw
