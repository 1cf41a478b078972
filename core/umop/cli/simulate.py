"""`umop simulate`."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umop.base.errors import UsageError
from umop.cli.options import Json, PlanFile
from umop.cli.output import say, say_json
from umop.cli.supervised import supervised

if TYPE_CHECKING:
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
    return asdict(found) if as_json else list(_describe(found, plan.view))


def _describe(found: "Simulation", view: "View") -> Iterator[str]:
    yield from found.notes
    first_of_each = {trace.ending: trace for trace in reversed(found.traces)}
    for trace in sorted(first_of_each.values(), key=lambda trace: trace.run):
        yield f"Run {trace.run:,}, against a {found.environment.replace('worst', 'worst-case')} environment:"
        yield from _describe_trace(trace, view)
    if len(found.endings) > 1:
        yield ""
        yield f"Success rate: {found.success_rate:.1%} of {len(found.endings):,} runs."
        for ending, count in Counter(found.endings).most_common():
            lengths = [n for n, end in zip(found.lengths, found.endings, strict=True) if end == ending]
            spread = f"least {min(lengths):,}, mean {sum(lengths) / count:,.1f}, most {max(lengths):,}"
            yield f"{count:6,} {_ENDINGS[ending]} (steps: {spread})"


def _describe_trace(trace: "Trace", view: "View") -> Iterator[str]:
    yield f"{0:4}. {view.show_state(view.read_state(trace.start))}"
    length = len(trace.steps)
    shown = trace.steps[:_ENDLESS_STEPS_SHOWN] if trace.ending == "step-limit" else trace.steps
    named = len(view.problem.agents) > 1
    for number, step in enumerate(shown, start=1):
        sides = [
            ", ".join(f"{agent}: " * named + action for agent, action in side.items())
            for side in (step.action, step.environment)
            if side
        ]
        yield f"{number:4}. {' | '.join(sides)}  ->  {step.changed or 'no change'}"
    if length > len(shown):
        yield f"      ... and {length - len(shown):,} more, which --json lists"
    yield f"After {length:,} step{'s' * (length != 1)} the run {_ENDINGS[trace.ending]}."
