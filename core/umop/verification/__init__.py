"""Checking a plan's guarantee. No planning algorithm is involved."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from math import inf, prod
from typing import Literal

from umop.base.errors import UsageError
from umop.base.recursion import deep_recursion
from umop.model.problem import Problem
from umop.planning.registry import registry
from umop.plans.table import PlanTable
from umop.symbolic.backend import Backend, with_bdds
from umop.symbolic.settings import Settings
from umop.verification.sampling import sample_source
from umop.verification.subject import Mismatch, Subject
from umop.verification.verdict import Method, Verification, Violation
from umop.verification.walk import TooLarge, Walk

_WALK_EFFORT = 1_500_000
"""Transitions times variables: a few seconds."""
_WALK_OVERHEAD = 25
_WALK_SECONDS = 5
"""For the problems in which one transition is costly."""
_FEW_MOVES = 1_000
"""States times joint actions, for a plan that may last."""


@deep_recursion()
def verify(table: PlanTable, problem: Problem, backend: str, method: Method) -> Verification:
    if method not in ("auto", "explicit", "symbolic"):
        raise UsageError(f"method must be auto, explicit or symbolic, not {method}")
    unproved: Literal["refuted", "unchecked"] | None = (
        "refuted" if table.certificate else "unchecked" if table.unsolvable else None
    )
    try:
        subject = Subject(table, problem)
    except Mismatch as mismatch:
        name, is_partial = table.promise.name, not table.complete
        return Verification(False, name, "explicit", is_partial, 0, str(mismatch), [], unsolvable=unproved)
    if (broken := _broken_invariant(subject, backend)) is not None:
        return replace(broken, unsolvable=unproved)
    found = _of_the_rules(subject, problem, backend, method)
    if not table.certificate:
        return replace(found, unsolvable=unproved)
    from umop.verification.refutation import refutation

    chosen = registry().backend(backend)
    if flaw := with_bdds(chosen, problem, partial(refutation, subject, table.certificate, chosen)):
        return replace(
            _verification(subject, "symbolic", found.states, flaw) if found else found, unsolvable="refuted"
        )
    return replace(found, unsolvable="proved")


def _broken_invariant(subject: Subject, backend: str) -> Verification | None:
    if not (problem := subject.problem).invariants:
        return None
    from umop.symbolic.setup import start_compiler
    from umop.verification.invariants import broken_invariant

    chosen = registry().backend(backend)
    broken = with_bdds(chosen, problem, lambda: broken_invariant(start_compiler(problem, chosen, Settings())))
    return _verification(subject, "symbolic", len(broken.trace), broken) if broken else None


def _of_the_rules(subject: Subject, problem: Problem, backend: str, method: Method) -> Verification:
    table = subject.table
    if problem.objective.may_last or table.problem.objective.may_last:
        return _lasting(subject, backend, method)
    if method != "symbolic":
        effort = _WALK_OVERHEAD + len(problem.variables) + 10 * len(problem.agents)
        walk = (
            Walk(subject, inf, inf)
            if method == "explicit"
            else Walk(subject, _WALK_EFFORT // effort, _WALK_SECONDS)
        )
        try:
            violation = walk.violation()
            return _verification(
                subject,
                "explicit",
                len({state[: len(problem.variables)] for state in walk.came_from}),
                violation,
            )
        except TooLarge:
            pass
    chosen = registry().backend(backend)
    return with_bdds(chosen, problem, lambda: _symbolically(subject, chosen))


def _lasting(subject: Subject, backend: str, method: Method) -> Verification:
    from umop.symbolic.setup import start_compiler
    from umop.verification.arenas import ExplicitArena, SymbolicArena
    from umop.verification.liveness import check_runs
    from umop.verification.ranks import proved_by_ranks

    problem, memory = subject.problem, subject.memory
    pairs = prod(v.size for v in problem.variables) * prod(len(agent.actions) for agent in problem.agents)
    if method == "explicit" or (method == "auto" and pairs <= _FEW_MOVES):
        arena = ExplicitArena(subject, Walk(subject, inf, inf).start())
        return _verification(subject, "explicit", *check_runs(subject, arena))
    chosen = registry().backend(backend, Settings().wants_reordering(problem))

    def check() -> tuple[int, Violation | None]:
        if subject.has_same_memory:
            states = proved_by_ranks(subject, start_compiler(memory.planned, chosen, Settings()))
            if states is not None:
                return states, None
        return check_runs(subject, SymbolicArena(subject, start_compiler(problem, chosen, Settings())))

    return _verification(subject, "symbolic", *with_bdds(chosen, problem, check))


def _symbolically(subject: Subject, backend: Backend) -> Verification:
    from umop.verification.symbolic import SymbolicCheck

    check = SymbolicCheck(subject, backend)
    return _verification(subject, "symbolic", check.states, check.violation() or sample_source(subject))


def _verification(subject: Subject, method: str, states: int, violation: Violation | None) -> Verification:
    table, view = subject.table, subject.view
    cause, steps = violation or (None, [])
    trace = [
        {"state": view.state_data(state)} | ({} if joint is None else {"action": view.action_data(joint)})
        for state, joint in steps
    ]
    loop = next((number for number, (state, _) in enumerate(steps[:-1]) if state == steps[-1][0]), None)
    return Verification(
        violation is None, table.promise.name, method, not table.complete, states, cause, trace, loop
    )
