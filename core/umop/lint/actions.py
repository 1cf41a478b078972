"""Mistakes in one action."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import islice

from umop.base.errors import Notice
from umop.lint.ranges import false_for_any_numbers, ranges_to_blame
from umop.lint.survey import Survey, Usage
from umop.model.formula import Formula, subterms
from umop.symbolic.manager import Node

_NAMES_SHOWN = 3


def unused_actions(survey: Survey) -> Iterator[Notice]:
    if survey.translated:
        # Grounding makes idle actions by the thousand, so one line is enough.
        idle = [usage for usage in survey.usages if survey.is_empty(usage.applies)]
        if idle:
            more = f" and {len(idle) - _NAMES_SHOWN:,} more" * (len(idle) > _NAMES_SHOWN)
            names = ", ".join(usage.title for usage in idle[:_NAMES_SHOWN])
            hint = "each needs what nothing brings about, or what cannot hold together"
            yield Notice(f"never applies: {names}{more}", idle[0].action.place, hint)
        return
    for copies in survey.templates:
        # A template's ranges often give more copies than a model needs, so only a plain contradiction counts then.
        some_apply = len(copies) > 1 and any(_why_unused(survey, usage) is None for usage in copies)
        for usage in copies:
            is_ruled_out = usage.action.precondition.op == "const"
            if some_apply and (is_ruled_out or not survey.is_empty(usage.applies & survey.states)):
                continue
            if cause := _why_unused(survey, usage):
                yield Notice(f"{usage.title} never applies: {cause[0]}", usage.action.place, cause[1])
                break


def _why_unused(survey: Survey, usage: Usage) -> tuple[str, str] | None:
    if survey.is_empty(survey.compiler.compile(usage.action.precondition) & survey.states):
        return "no state satisfies its precondition", "look for a contradiction, or a value out of range"
    if survey.is_empty(usage.applies & survey.states):
        cases = usage.allowed & survey.states
        case = None if survey.is_empty(cases) else survey.manager.pick(cases)
        return "its effect has no solution where its precondition holds", _effect_hint(survey, usage, case)
    if not survey.is_empty(usage.applies & survey.reach.states):
        return None
    reach = survey.reach_anyhow
    if reach.complete and survey.is_empty(usage.applies & reach.states):
        return "no reachable state allows it", "check its precondition against the initial condition"
    return None


def unsolvable_effects(survey: Survey) -> Iterator[Notice]:
    for copies in () if survey.translated else survey.templates:
        yield from islice(_unsolvable_effects(survey, copies), 1)


def _unsolvable_effects(survey: Survey, copies: list[Usage]) -> Iterator[Notice]:
    state_bits = survey.compiler.layout.state_bits
    for usage in copies:
        failing = usage.allowed & ~usage.solvable
        if not usage.is_exact or survey.is_empty(failing):
            continue
        # An effect that never goes with some action of another agent rules it out on purpose.
        failing &= survey.manager.and_exists(usage.solvable, survey.states, state_bits)
        # So does one that goes with another action in this state, and fails whatever the next values are.
        failing &= ~(usage.applies & false_for_any_numbers(survey.compiler, usage.action.effect))
        example = survey.example(failing)
        # And ranges are the usual way to keep a family of moves in bounds, unless they leave the agent no action.
        is_family = any(other.agent == usage.agent for other in copies if other is not usage)
        if example and is_family and ranges_to_blame(survey.compiler, usage.action, example.bits):
            example = survey.example(survey.stuck(usage.agent, failing))
        if example:
            yield Notice(
                f"the effect of {usage.title} has no solution, though its precondition holds, in {example.text}",
                usage.action.effect.place or usage.action.place,
                _effect_hint(survey, usage, example.bits),
            )


def _effect_hint(survey: Survey, usage: Usage, case: Mapping[int, bool] | None) -> str:
    blamed = [] if case is None else ranges_to_blame(survey.compiler, usage.action, case)
    if not blamed:
        return "look for a contradiction in eff:, or rule the case out in pre:"
    ranges = ", ".join(
        f"{variable.name} is {variable.low} to {variable.value(variable.size - 1)}"
        for variable in blamed[:_NAMES_SHOWN]
    )
    return f"numbers do not wrap ({ranges}): rule the edge out in pre:, or handle it in eff:"


def free_variables(survey: Survey) -> Iterator[Notice]:
    for usage in () if survey.translated else survey.usages:
        mentions = _mentions(survey, usage.action.effect)
        for name in usage.action.constrains if usage.is_exact else ():
            # Leaving a case open, or `eff: true`, is the usual way to write an environment.
            on_purpose = name in mentions or usage.action.effect.op == "const"
            if on_purpose and usage.agent >= len(survey.problem.system):
                continue
            if witness := survey.witness(survey.without_actions(usage.solvable & ~mentions[name])):
                yield Notice(
                    f"the effect of {usage.title} leaves {name} free to take any value, in {witness}",
                    usage.action.place_of(name),
                    f"a variable in con: keeps its value only if eff: says so; "
                    f"if any value is meant, say that with {name}' in eff:",
                )


def _mentions(survey: Survey, effect: Formula) -> defaultdict[str, Node]:
    """For each variable, when the branches of `effect` that are taken name its next value."""
    manager = survey.manager
    nodes = list(subterms(effect))
    about_next: set[Formula] = set()
    for node in nodes:
        if node.op in ("next", "local") or not about_next.isdisjoint(node.args):
            about_next.add(node)
    mentions: defaultdict[str, Node] = defaultdict(lambda: manager.false)
    taken = defaultdict(lambda: manager.false, {effect: manager.true})
    for node in filter(about_next.__contains__, reversed(nodes)):
        guards = [taken[node]] * len(node.args)
        if node.op == "next":
            mentions[node.value] |= taken[node]
        elif node.op in ("ite", "implies") and node.args[0] not in about_next:
            condition = survey.compiler.compile(node.args[0])
            guards[1:] = taken[node] & condition, taken[node] & ~condition
        for arg, guard in zip(node.args, guards, strict=False):
            taken[arg] |= guard
    return mentions
