"""Model checking a plan whose runs may last: a path to where it is unsafe or stops, or to a loop that starves a target.

Emerson and Lei, 1986, "Efficient Model Checking in Fragments of the Propositional Mu-Calculus".
"""

from __future__ import annotations

from collections.abc import Sequence

from umop.model.agents import Joint
from umop.model.formula import TRUE, Formula
from umop.model.problem import Problem
from umop.model.variables import State
from umop.verification import verdict
from umop.verification.arenas import Arena, States
from umop.verification.safety import broken_always, quoted
from umop.verification.subject import Subject
from umop.verification.verdict import Trace, Violation


def check_runs(subject: Subject, arena: Arena[States]) -> tuple[int, Violation | None]:
    """How many states were checked, and what is wrong."""
    problem, objective = subject.problem, subject.problem.objective
    rings, reached = [arena.start], arena.start
    while rings[-1]:
        if violation := _fault(problem, arena, rings):
            return arena.count(reached), violation
        rings.append(arena.successors(rings[-1]) - reached)
        reached |= rings[-1]
    for number, target in enumerate(objective.targets):
        starving = reached - arena.satisfying(target, reached)
        looping = arena if subject.table.promise.is_bounded else _withholding_nothing(arena, starving)
        fairness = objective.assumptions or (TRUE,)
        if trap := _fair_cycles(looping, starving, fairness):
            nearest = next(distance for distance, ring in enumerate(rings) if ring & trap)
            path = _path(arena, rings[: nearest + 1], trap)
            loop = _lasso(looping, trap, fairness, arena.only(path[-1][0]))
            return arena.count(reached), Violation(_starved(problem, number), path[:-1] + loop)
    return arena.count(reached), None


def _fault(problem: Problem, arena: Arena[States], rings: list[States]) -> Violation | None:
    ring = rings[-1]
    if unsafe := ring - arena.satisfying(problem.objective.safe, ring):
        trace = _path(arena, rings, unsafe)
        return Violation(broken_always(problem, trace[-1][0]), trace)
    if stopped := ring - arena.ruled - arena.satisfying(problem.objective.end, ring):
        return Violation(
            verdict.STOPS if problem.goal is None else verdict.NOT_COVERED, _path(arena, rings, stopped)
        )
    stuck: list[tuple[State, Joint]] = arena.inapplicable(ring)
    if not stuck:
        return None
    return Violation(verdict.NOT_APPLICABLE, [*_path(arena, rings, arena.only(stuck[0][0]))[:-1], stuck[0]])


def _withholding_nothing(arena: Arena[States], states: States) -> Arena[States]:
    """The actions by which a run stays among `states` for ever, though every outcome occurs."""
    while (arena := arena.confined_to(states)).ruled != states:
        states = arena.ruled
    return arena


def _fair_cycles(arena: Arena[States], states: States, fairness: Sequence[Formula]) -> States:
    """Those from which a run can stay among them for ever, and meet each of `fairness` again and again."""
    before = None
    while states and states != before:
        before = states
        for condition in fairness:
            leading = frontier = states & arena.predecessors(arena.satisfying(condition, states))
            while frontier := (states & arena.predecessors(frontier)) - leading:
                leading |= frontier
            states = leading
    return states


def _lasso(arena: Arena[States], trap: States, fairness: Sequence[Formula], here: States) -> Trace:
    """Go round the conditions in turn, until a round starts where an earlier one did."""
    trace: Trace = []
    starts = here - here
    while not here & starts:
        starts |= here
        for condition in fairness:
            rings = [here, seen := arena.successors(here) & trap]
            while not (met := arena.satisfying(condition, rings[-1])):
                rings.append((arena.successors(rings[-1]) & trap) - seen)
                seen |= rings[-1]
            *leg, (state, _) = _path(arena, rings, met & starts or met)
            trace, here = trace + leg, arena.only(state)
    return [*trace, (arena.pick(here), None)]


def _path(arena: Arena[States], rings: list[States], ends: States) -> Trace:
    """One state of each ring, the last of them among the `ends`."""
    trace: Trace = [(arena.pick(rings[-1] & ends), None)]
    for ring in reversed(rings[:-1]):
        trace.append(arena.step_into(trace[-1][0], ring))
    return trace[::-1]


def _starved(problem: Problem, target: int) -> str:
    missed = "the goal"
    if problem.goal is None:
        missed = quoted("`repeatedly`", target + 1, problem.repeatedly[target].place)
    fairly = ", with every assumption met" * bool(problem.assumptions)
    return f"this loop can go on for ever{fairly}, and misses {missed}"
