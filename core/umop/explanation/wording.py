"""Findings, for a person."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from umop.explanation.conflict import Conjunct, conjuncts_of
from umop.explanation.losing_run import LosingRun
from umop.explanation.results import RUN_HEADING
from umop.explicit.interpreter import Interpreter
from umop.model.guarantees import Promise
from umop.model.memory import Memory
from umop.view import View

_STEPS_AT_EACH_END = 12
_CONJUNCTS_SHOWN = 20
_CHANGES = {
    "never": "{}",
    "assume": "add:  {}",
    "initially": "add to `initially`:  {}",
}


def conflict_lines(conflict: Sequence[dict[str, Any]], least: bool) -> Iterator[str]:
    if not conflict:
        yield "Whatever is asked, the world can stop: it gets to a state in which nothing applies."
    elif not least:
        yield "No plan meets all of these. The search was cut short, so the set may not be least:"
    elif len(conflict) == 1:
        yield "No plan meets this, even if nothing else is asked:"
    else:
        yield "No plan meets these together, though any fewer have one:"
    yield from (f"  {_cited(conjunct)}" for conjunct in conflict[:_CONJUNCTS_SHOWN])
    if len(conflict) > _CONJUNCTS_SHOWN:
        yield f"  and {len(conflict) - _CONJUNCTS_SHOWN:,} more"


def guarantee_line(best: Promise | None, view: View) -> str:
    if best is None:
        weakest = "" if view.problem.objective.may_last else ": there is not even an optimistic plan"
        return f"No other guarantee has a plan{weakest}."
    return f"The strongest guarantee with a plan is {best} (--algo {best}): it {view.problem.objective.words(best)}."


def run_lines(run: LosingRun, view: View, ending: str) -> Iterator[str]:
    problem = view.problem
    states = [state[: len(problem.variables)] for state in (*(step.state for step in run.steps), run.last)]
    yield RUN_HEADING
    yield f"   0. {view.show_state_briefly(states[0])}"
    for number, step in enumerate(run.steps, 1):
        if min(number, len(states) - number) <= _STEPS_AT_EACH_END:
            yield f"{number:4}. {view.show_action(step.action)}"
            if problem.environment:
                yield f"      meanwhile {view.show_action(step.environment[: len(problem.environment)], True)}"
            yield f"        {_difference(view.state_data(states[number - 1]), view.state_data(states[number]))}"
        elif number == _STEPS_AT_EACH_END + 1:
            yield "      ..."
    yield f"  {ending}"


def ending_words(run: LosingRun, view: View, missed: str | None) -> str:
    planned = Memory(view.problem).planned
    if run.ending == "state-repeats":
        aim = "reaches the goal" if missed is None else f"meets {missed}"
        fair = ", meets every assumption" * bool(planned.assumptions)
        return f"That is state {run.loop} again: this can go on for ever{fair}, and never {aim}."
    if run.ending == "goal-out-of-reach":
        return f"From here no run leads to the goal{' and keeps `always`' * bool(planned.always)}."
    if run.ending == "always-breaks":
        return f"This breaks {missed}."
    if len(view.problem.agents) == 1:
        return "No action applies here, so the run stops."
    interpreter = Interpreter(planned)
    stuck = [
        agent.name
        for agent in planned.agents
        if not any(interpreter.holds(action.precondition, run.last) for action in agent.actions)
    ]
    if stuck:
        return (
            f"No precondition of {' or '.join(stuck)} holds here. Every agent must act, so the world stops."
        )
    return "No joint action has a next state here, so the world stops: effects clash, or leave a variable's range."


def what_fails(run: LosingRun, view: View) -> str | None:
    """The `always` that the run breaks, or the `repeatedly` that its loop misses."""
    problem, memory = view.problem, Memory(view.problem)
    interpreter = Interpreter(memory.planned)
    if run.ending == "always-breaks":
        for conjunct in conjuncts_of(problem):
            if conjunct.section == "always" and not interpreter.holds(memory.now(conjunct.formula), run.last):
                return _cited(conjunct.data(problem))
    for number, target in enumerate(problem.repeatedly if run.loop is not None else ()):
        if not any(interpreter.holds(memory.now(target), step.state) for step in run.steps[run.loop :]):
            return _cited(Conjunct("repeatedly", number, target).data(problem))
    return None


def change_line(change: dict[str, Any], promise: Promise) -> str:
    algo = (
        " (and plan with --algo strong)"
        if change["kind"] == "assume" and promise.name not in ("strong", "strong-cyclic")
        else ""
    )
    return f"  {_CHANGES[change['kind']].format(change['text'])}{algo}"


def _cited(conjunct: dict[str, Any]) -> str:
    return (
        f"line {conjunct['line']}: " if conjunct["line"] else ""
    ) + f"{conjunct['section']} {conjunct['text']}"


def _difference(before: Any, after: Any) -> str:
    if isinstance(after, dict):
        changed = [
            (name if value else f"~{name}") if isinstance(value, bool) else f"{name}={value}"
            for name, value in after.items()
            if value != before[name]
        ]
    else:
        changed = [a for a in after if a not in before] + [f"(not {a})" for a in before if a not in after]
    return f"now {', '.join(changed)}" if changed else "nothing changes"
