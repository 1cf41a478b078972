"""The finished plan, as its users see it."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING, Any

from umop.api.controller import Controller
from umop.base.errors import UsageError, did_you_mean
from umop.base.lazy import lazy
from umop.base.recursion import deep_recursion
from umop.model.agents import Joint
from umop.model.costs import Cost
from umop.model.guarantees import Guarantee
from umop.model.problem import Problem
from umop.model.variables import State
from umop.planning.registry import registry
from umop.plans.rules import Rule, list_rules
from umop.plans.table import PlanTable
from umop.view import View

if TYPE_CHECKING:
    from umop.explicit.stepper import Stepper
    from umop.planning.proving import Prover
    from umop.simulation import Simulation
    from umop.simulation.results import Environment
    from umop.verification.verdict import Method, Verification


class Plan:
    """What to do in each state. It needs no algorithm and no back end.

    A state is given as in a query: `{"pos": 0, "robot_works": True}`, or for PDDL a list of true atoms.
    A plan with memory takes it as the first state of a run, so follow such a plan with a `controller`.
    """

    def __init__(self, table: PlanTable, view: View, backend: str, prover: Prover | None = None) -> None:
        self._prover = prover
        self._table = table
        self._backend = backend
        self.view = view

    @property
    def problem(self) -> Problem:
        return self._table.problem

    @property
    def algorithm(self) -> str:
        return self._table.algorithm

    @property
    def guarantee(self) -> Guarantee:
        return self._table.promise.name

    @property
    def complete(self) -> bool:
        """Whether it covers every initial state."""
        return self._table.complete

    @property
    def cost(self) -> Cost | None:
        """For a cheapest plan: the most that a run from an initial state costs, or a lucky one if it is optimistic."""
        return self._table.cost

    @property
    def has_memory(self) -> bool:
        return bool(self._table.memory.updates)

    def controller(self) -> Controller:
        """A new run."""
        return Controller(self._table, self.view, self._stepper)

    @deep_recursion()
    def is_goal(self, state: Any) -> bool:
        return self._stepper.is_goal(self._recalling.read_state(state))

    def actions(self, state: Any, limit: int = 20, rng: Random | None = None) -> list[dict[str, str]]:
        """Up to `limit` joint actions, any of which keeps the guarantee: none in a goal or uncovered state.

        Where it knows no way to the goal, a plan that has gambled still lists actions that keep `always`.
        An adversarial plan needs a random choice, so its first action is a fresh draw, from `rng` if given.
        """
        return self.controller().actions(state, limit, rng)

    def iter_actions(self, state: Any, rng: Random | None = None) -> Iterator[dict[str, str]]:
        """All of `actions`, built one at a time."""
        return self.controller().iter_actions(state, rng)

    def guarantee_in(self, state: Any) -> Guarantee | None:
        """What the plan promises from this state, or None where it has no rule."""
        return self._started_in(state).guarantee

    def distance(self, state: Any) -> int | None:
        """The steps from this state to the goal if all goes well, at most, or None where there is no rule."""
        return self._started_in(state).distance

    def joint_action(self, state: State) -> Joint | None:
        """The first of `actions`, in the codes that a Stepper uses."""
        return next(self.controller().joint_actions(state), None)

    def rules(self, limit: int = 100_000) -> list[Rule]:
        """The rules, nearest the goal first. Raises `UnsupportedError` if there are too many."""
        return list_rules(self._table, limit)

    def save(self, path: str | os.PathLike[str]) -> None:
        """The plan of an `unsolvable` run is saved with a proof of that, which takes a search of its own."""
        from umop.base.files import write_atomically
        from umop.plans.file import to_bytes

        write_atomically(path, to_bytes(self._certified))

    def verify(self, problem: Problem | None = None, *, method: Method = "auto") -> Verification:
        """Check the guarantee, against the plan's own problem or a changed one."""
        from umop.verification import verify

        return verify(self._certified, problem or self.problem, self._backend, method)

    @deep_recursion()
    def simulate(
        self,
        *,
        state: Any = None,
        runs: int = 1,
        seed: int = 0,
        environment: Environment = "random",
        max_steps: int | None = None,
    ) -> Simulation:
        """Run the plan from `state`, or else from sampled initial states."""
        from umop.simulation import simulate

        return simulate(self._table, self._recalling, state, runs, seed, environment, max_steps)

    @deep_recursion()
    def export(self, format: str) -> str:
        """The plan as `json`, `dot`, `python`, `c`, `html`, or a format of its language."""
        from umop.export import FORMATS, export

        if format in FORMATS:
            return export(self._recalling, self._table, format)
        of_language = self.view.exporters()
        if format in of_language:
            return of_language[format](self)
        known = [*FORMATS, *of_language]
        message = f"unknown format {format}: this plan can be exported as {', '.join(known)}"
        raise UsageError(message, hint=did_you_mean(format, known))

    def __reduce__(self) -> Any:
        return plan_of, (self._table, self._backend, self._prover)

    def _started_in(self, state: Any) -> Controller:
        controller = self.controller()
        controller.iter_actions(state)
        return controller

    @lazy
    def _certified(self) -> PlanTable:
        return replace(self._table, certificate=self._prover.certificate()) if self._prover else self._table

    @lazy
    def _recalling(self) -> View:
        return self._table.recall.view(self.view)

    @lazy
    def _stepper(self) -> Stepper:
        return self._recalling.stepper()

    def __repr__(self) -> str:
        return f"<Plan: {self.guarantee}, by {self.algorithm}{'' if self.complete else ', partial'}>"


def plan_of(table: PlanTable, backend: str, prover: Prover | None = None) -> Plan:
    return Plan(table, registry().view(table.problem), backend, prover)
