"""A result, for a person."""

from collections.abc import Iterator

from umop.api.result import Result
from umop.base.errors import UnsupportedError
from umop.model.costs import as_number
from umop.model.formula import shown
from umop.model.guarantees import promise_of
from umop.model.problem import Problem
from umop.plans.draft import SMALL_PLAN_NODES
from umop.plans.rules import join_neighbours
from umop.symbolic.settings import Settings
from umop.view import View

_SMALL_PLAN_PATHS = 400
_RULES_SHOWN = 30


def describe(result: Result, view: View, settings: Settings) -> Iterator[str]:
    initial_states = result.initial_states or 0
    promise = promise_of(result.guarantee)
    several = initial_states > 1
    yield _verdict(result)
    yield from show_constants(view.problem)
    if result.covered_initial_states or result.status == "solved":
        yield f"Guarantee: from every covered state, the plan {view.problem.objective.words(promise)}."
    yield f"Covered: {result.covered_initial_states:,} of {_count(initial_states, 'initial state')}."
    if result.guarantees:
        yield "By guarantee: " + ", ".join(f"{n:,} {name}" for name, n in result.guarantees.items()) + "."
    case = " in the best case" if not promise.closed else "" if result.sequence else " at worst"
    start = ", from the farthest initial state" if several else ""
    if result.steps is not None:
        yield f"Steps: {result.steps:,}{case}{start}."
    if result.cost is not None:
        yield f"Cost: {as_number(result.cost):,}{case}{start}."
    if result.uncovered_state is not None:
        yield f"Not covered, for example: {view.show_state(view.read_state(result.uncovered_state))}"
        yield _advice(result, view)
        if result.status == "unsolvable":
            yield "To see why, and what would give a plan, run umop explain with the same arguments."
    strays = promise.strays and settings.cover == "initial" and not view.problem.always
    if strays and result.covered_initial_states:
        yield "An optimistic plan can stray from the states it covers: --cover all gives rules for the rest."
    if result.plan.has_memory and result.covered_initial_states:
        yield "The plan has memory: give a controller the states of a run in their order."
    yield from (f"Note: {note}." for note in result.notes)
    if result.sequence:
        yield from ("", "Sequence:")
        for number, joint in enumerate(result.sequence, 1):
            yield f"{number:4}. {show_joint(joint)}"
    if not result.sequence or several or settings.cover == "all":
        yield from _rules(result, view)
    yield ""
    size, seconds = _count(result.plan_nodes, "node"), result.seconds["total"]
    inner_loop = f" ({result.inner_loop} inner loop)" if result.inner_loop else ""
    yield f"{result.algorithm} on {result.backend}: {size}, {seconds:.2f} s{inner_loop}"


def show_joint(joint: dict[str, str]) -> str:
    return ", ".join(f"{agent}: {action}" if len(joint) > 1 else action for agent, action in joint.items())


def show_constants(problem: Problem) -> Iterator[str]:
    if problem.overridden:
        values = ", ".join(f"{name}={shown(problem.constants[name])}" for name in problem.overridden)
        yield f"Constants set: {values}."


def _verdict(result: Result) -> str:
    if result.status == "solved":
        return f"Solved: found {promise_of(result.guarantee).with_article} plan."
    if result.status == "gave-up":
        return f"Gave up: no {result.guarantee} plan was found for every initial state, though one may exist."
    return f"Unsolvable: no {result.guarantee} plan covers every initial state."


def _advice(result: Result, view: View) -> str:
    from umop.lint.hopeless import is_hopeless, why_goal_is_false

    if reason := why_goal_is_false(view.problem):
        return f"No algorithm can help, because {reason.message}."
    if (objective := view.problem.objective).may_last:
        if objective.kind == "repeatedly" and promise_of(result.guarantee).is_bounded:
            return "Try --algo strong-cyclic, or say with `assume` what the environment does not do for ever."
        return "From that state the environment can break `always`, stop the world, or keep the plan from its aim."
    weaker = promise_of(result.guarantee).weaker
    gave_up = result.status == "gave-up"
    is_weakest = weaker is None or result.algorithm == "classical"
    if (is_weakest and not gave_up) or is_hopeless(view, view.read_state(result.uncovered_state)):
        return "No run of events leads from that state to the goal, so no other algorithm can help."
    if gave_up:
        return "Try a complete algorithm, such as --algo strong-cyclic."
    return f"Try --algo best-effort for the most that each state allows, or the weaker --algo {weaker}."


def _rules(result: Result, view: View) -> Iterator[str]:
    if result.plan_nodes > SMALL_PLAN_NODES:
        return
    try:
        rules = result.plan.rules(_SMALL_PLAN_PATHS)
    except UnsupportedError:
        return
    covering = join_neighbours(rule for rule in rules if rule.distance is not None)
    fallback = join_neighbours(rule for rule in rules if rule.distance is None)
    if len(covering) + len(fallback) > _RULES_SHOWN:
        return
    for heading, listed in (
        ("Rules:" if view.problem.goal is None else "Rules, nearest the goal first:", covering),
        ("Where the plan has no way to the goal, rules that only keep `always`:", fallback),
    ):
        yield from ("", heading) if listed else ()
        for rule in listed:
            yield f"  {view.show_condition(rule.condition)}  ->  {view.show_choices(rule.choices)}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
