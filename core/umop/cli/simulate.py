"""`umop simulate`."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umop.base.errors import UmopError, UsageError
from umop.cli.options import Json, PlanFile
from umop.cli.output import say, say_json
from umop.cli.supervised import supervised

if TYPE_CHECKING:
    from umop.model.problem import Problem
    from umop.simulation import Simulation, Trace
    from umop.view import View

_ENDINGS = {
    "goal": "reached the goal",
    "uncovered": "ended in a state that the plan does not cover",
    "unsafe": "broke `always`",
    "stuck": "got stuck: the plan's action had no transition",
    "step-limit": "hit the step limit",
}
_ENDLESS_STEPS_SHOWN = 20
_AGENTS_SHOWN = 3
"""In a larger environment, agents that have no choice are left out."""


def simulate(
    plan_file: PlanFile,
    state: Annotated[
        str | None,
        typer.Option(help='Start here, such as "pos=0, robot_works"; else in a sampled initial state.'),
    ] = None,
    runs: Annotated[int, typer.Option(min=1, help="How many runs.")] = 1,
    seed: Annotated[int, typer.Option(help="The same seed gives the same runs.")] = 0,
    environment: Annotated[
        str | None,
        typer.Option(metavar="random|worst|hostile", help="How the world answers; random by default."),
    ] = None,
    worst_case: Annotated[bool, typer.Option("--worst-case", help="Short for --environment worst.")] = False,
    max_steps: Annotated[int | None, typer.Option(min=1, help="End a run after this many steps.")] = None,
    as_json: Json = False,
) -> int:
    """Run a plan against a random, worst-case or hostile environment."""
    if worst_case and environment not in (None, "worst"):
        raise UsageError(f"--worst-case contradicts --environment {environment}")
    environment = "worst" if worst_case else environment or "random"
    options = {"runs": runs, "seed": seed, "environment": environment, "max_steps": max_steps}
    answer = supervised(_simulate, plan_file, state, options, as_json)
    if as_json:
        say_json(answer)
    else:
        say(*answer)
    return 0


def _simulate(plan_file: str, state: str | None, options: dict[str, Any], as_json: bool) -> Any:
    from dataclasses import asdict

    from umop.api.functions import load_plan
    from umop.cli.query import state_from

    plan = load_plan(plan_file)
    start = None if state is None else state_from(plan, state, must_be_json=False)
    found = plan.simulate(state=start, **options)
    return asdict(found) if as_json else list(_describe(found, plan.view, _repeatedly_names(plan.problem)))


def _repeatedly_names(problem: "Problem") -> list[str]:
    """A plan file has no places, but has the text that they are in."""
    from umop.api.constants import parse_offering
    from umop.verification.safety import quoted

    conditions = problem.repeatedly
    if conditions and problem.sources:
        with suppress(UmopError):
            constants = {name: problem.constants[name] for name in problem.overridden}
            again = parse_offering(problem.sources, problem.language, constants, {}).repeatedly
            conditions = again if len(again) == len(conditions) else conditions
    return [quoted("`repeatedly`", number, condition.place) for number, condition in enumerate(conditions, 1)]


def _describe(found: "Simulation", view: "View", names: list[str]) -> Iterator[str]:
    yield from found.notes
    endings = _ENDINGS | ({"step-limit": "was still going"} if view.problem.goal is None else {})
    first_of_each = {trace.ending: trace for trace in reversed(found.traces)}
    for trace in sorted(first_of_each.values(), key=lambda trace: trace.run):
        yield f"Run {trace.run:,}, against a {found.environment.replace('worst', 'worst-case')} environment:"
        yield from _describe_trace(trace, view, endings[trace.ending])
        if found.costs:
            yield f"It cost {found.costs[trace.run - 1]:,}."
    if len(found.endings) > 1:
        yield ""
        yield f"Success rate: {found.success_rate:.1%} of {len(found.endings):,} runs."
        for ending, count in Counter(found.endings).most_common():
            lengths = [n for n, end in zip(found.lengths, found.endings, strict=True) if end == ending]
            spread = f"least {min(lengths):,}, mean {sum(lengths) / count:,.1f}, most {max(lengths):,}"
            yield f"{count:6,} {endings[ending]} (steps: {spread})"
    if costs := found.costs[1:] and found.costs:
        yield f"Cost: least {min(costs):,}, mean {sum(costs) / len(costs):,.2f}, most {max(costs):,}."
    if found.met:
        yield from (
            "",
            f"Each `repeatedly`, and in how many states it held{' (the fewest in a run)' * bool(found.met[1:])}:",
        )
        for number, counts in enumerate(zip(*found.met, strict=True)):
            yield f"{min(counts):6,} {names[number]}"


def _describe_trace(trace: "Trace", view: "View", ending: str) -> Iterator[str]:
    yield f"{0:4}. {view.show_state(view.read_state(trace.start))}"
    length = len(trace.steps)
    shown = trace.steps[:_ENDLESS_STEPS_SHOWN] if trace.ending == "step-limit" else trace.steps
    named = len(view.problem.agents) > 1
    silent = {agent.name for agent in view.problem.environment if len(agent.actions) == 1}
    silent = silent if len(view.problem.environment) > _AGENTS_SHOWN else set()
    for number, step in enumerate(shown, start=1):
        environment = {agent: action for agent, action in step.environment.items() if agent not in silent}
        sides = [
            ", ".join(f"{agent}: " * named + action for agent, action in side.items())
            for side in (step.action, environment)
            if side
        ]
        yield f"{number:4}. {' | '.join(sides)}  ->  {step.changed or 'no change'}"
    if length > len(shown):
        yield f"      ... and {length - len(shown):,} more, which --json lists"
    yield f"After {length:,} step{'s' * (length != 1)} the run {ending}."
