"""Spot checks against a front end's own stepper, which the symbolic method does not use."""

from __future__ import annotations

from random import Random

from umop.explicit.interpreter import Interpreter
from umop.verification import verdict
from umop.verification.subject import Subject
from umop.verification.verdict import Trace, Violation

_RUNS = 20
_STEPS = 5_000


def sample_source(subject: Subject) -> Violation | None:
    """Run the plan on the source text, from its initial states, and look for what no translation may hide."""
    table, source, rng = subject.table, subject.view.stepper(), Random(0)
    if isinstance(subject.stated_view.stepper(), Interpreter) or not table.complete:
        return None
    steps = _STEPS
    for _ in range(_RUNS):
        trace: Trace = []
        state = next(source.initial_states(rng), None)
        while state is not None and steps and not source.is_goal(state):
            steps -= 1
            known = subject.plan_state(state)
            layer = None if known is None else table.layer_of(known)
            if known is None or layer is None:
                if table.promise.closed or not trace:
                    return Violation(verdict.NOT_COVERED, [*trace, (state, None)])
                break
            trace.append((state, joint := table.choices(known, layer).draw(rng)))
            _, state = next(source.successors(state, joint, rng), (None, None))
            if state is None:
                return Violation(verdict.NOT_APPLICABLE, trace)
    return None
