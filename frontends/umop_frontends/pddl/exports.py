"""Plans in the formats that the field's tools read."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, product

import umop
from umop_frontends.pddl.atom_view import AtomView

_MAX_RULES = 50_000
_Entry = tuple[list[str], str, int]
"""The literals that must hold, the action, and the distance to the goal."""


def ipc_sequence(plan: umop.Plan) -> str:
    """One action a line, as in the planning competitions."""
    _refuse_random(plan, "a sequence")
    view, stepper = plan.view, plan.view.stepper()
    (state,) = stepper.initial_states()
    lines, run, cost = [], plan.controller(), Fraction()
    while (joint := next(run.joint_actions(state), None)) and run.guarantee:
        lines.append(view.show_action(joint))
        outcomes = list(islice(stepper.outcomes(state, joint, ()), 2))
        if not outcomes:
            raise umop.UnsupportedError(
                f"the plan takes {lines[-1]} where it does not apply", hint="plan again"
            )
        cost += stepper.cost(state, joint, outcomes[0]) or 0
        state, *others = outcomes
        if others:
            raise umop.UnsupportedError(
                f"{lines[-1]} has several outcomes, so the plan is no sequence", hint="use --format prp"
            )
    if not run.at_goal:
        raise umop.UnsupportedError("this plan does not reach the goal from the initial state")
    general = f"{cost if cost.denominator == 1 else float(cost)} (general cost)"
    total = general if plan.problem.states_costs else f"{len(lines)} (unit cost)"
    return "".join(f"{line}\n" for line in [*lines, f"; cost = {total}"])


def prp_policy(plan: umop.Plan, view: AtomView) -> str:
    """The first rule that holds applies. Where the rules are too many, it lists the reachable states instead."""
    _refuse_random(plan, "a prp policy")
    if plan.has_memory:
        raise umop.UnsupportedError(
            "this plan has memory, which a prp policy cannot say", hint="use --format python"
        )
    try:
        entries = _bounded(_rules(plan, view))
    except umop.UnsupportedError:
        entries = sorted(_bounded(_reachable(plan, view)), key=lambda entry: entry[2])
    mark = "SC" if plan.guarantee in ("strong", "strong-cyclic") else "NSC"
    return "Policy:\n\n" + "".join(
        f"If holds: {'/'.join(literals)}\nExecute: {' '.join(_words(action))} / {mark} / d={distance}\n\n"
        for literals, action, distance in entries
    )


def _refuse_random(plan: umop.Plan, form: str) -> None:
    if plan.guarantee == "adversarial":
        raise umop.UnsupportedError(f"an adversarial plan draws at random, which {form} cannot say")


def _bounded(entries: Iterator[_Entry]) -> list[_Entry]:
    listed = list(islice(entries, _MAX_RULES + 1))
    if len(listed) > _MAX_RULES:
        hint = "plan with --algo guided, whose rules are few, or use --format python"
        raise umop.UnsupportedError(f"the policy needs more than {_MAX_RULES:,} rules", hint=hint)
    return listed


def _rules(plan: umop.Plan, view: AtomView) -> Iterator[_Entry]:
    for rule in plan.rules(_MAX_RULES):
        action = view.show_action((rule.choices[0][0],))
        for literals in _conjunctions(view, rule.condition):
            yield literals, action, rule.distance or 0


def _reachable(plan: umop.Plan, view: AtomView) -> Iterator[_Entry]:
    stepper = view.stepper()
    queue = list(stepper.initial_states())
    seen = set(queue)
    for state in queue:
        if joint := plan.joint_action(state):
            (literals,) = _conjunctions(
                view, {index: [range(code, code + 1)] for index, code in enumerate(state)}
            )
            yield literals, view.show_action(joint), plan.distance(view.state_data(state)) or 0
            queue += (fresh := [t for t in stepper.outcomes(state, joint, ()) if t not in seen])
            seen.update(fresh)


def _conjunctions(view: AtomView, condition: umop.Condition) -> Iterator[list[str]]:
    options = []
    for variable, spans in sorted(condition.items()):
        allowed, excluded = view.split(variable, spans)
        if None in allowed or (None not in excluded and len(allowed) > 1):
            options.append([[f"not({_call(atom)})" for atom in excluded if atom]])
        else:
            options.append([[_call(atom)] for atom in allowed if atom])
    for chosen in product(*options):
        yield [literal for literals in chosen for literal in literals]


def _call(atom: str) -> str:
    predicate, *objects = _words(atom)
    return f"{predicate}({', '.join(objects)})"


def _words(call: str) -> list[str]:
    if separator := re.search("[:/,]", call):
        raise umop.UnsupportedError(
            f"a prp policy cannot say {call}, since '{separator[0]}' separates its parts", hint="rename it"
        )
    return call[1:-1].split()
