"""`umop query`."""

import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umop.base.brackets import json_depth
from umop.base.errors import InputError, UsageError
from umop.base.streams import prints_to_stderr
from umop.cli.options import Json, PlanFile
from umop.cli.output import say, say_json
from umop.model.guarantees import promise_of

if TYPE_CHECKING:
    from umop.api.controller import Controller
    from umop.api.plan import Plan

_MAX_NESTING = 100


def query(
    plan_file: PlanFile,
    state: Annotated[
        str | None,
        typer.Option(help='Such as "pos=0, robot_works"; without it, a state a line on standard input.'),
    ] = None,
    limit: Annotated[int, typer.Option(min=1, help="The most joint actions to list.")] = 20,
    seed: Annotated[int | None, typer.Option(help="For the draws of an adversarial plan.")] = None,
    as_json: Json = False,
) -> int:
    """Say what to do in a state, to a person or (with --json) to a controller."""
    with prints_to_stderr() as results:
        for answer in _answers(plan_file, state, limit, seed, as_json):
            with redirect_stdout(results):
                say_json(answer) if as_json else say(*answer)
            results.flush()
    return 0


def _answers(plan_file: str, state: str | None, limit: int, seed: int | None, as_json: bool) -> Iterator[Any]:
    """For each state, its JSON or its lines."""
    from random import Random

    from umop.api.functions import load_plan
    from umop.base.reading import decode, read_lines

    plan, rng = load_plan(plan_file), Random(seed)
    run = plan.controller()

    def respond(text: str) -> Any:
        if state is None and (text == '"reset"' or (text == "reset" and not as_json)):
            run.reset()
            return {"reset": True} if as_json else ["A new run starts."]
        data = state_from(plan, text, must_be_json=as_json and state is None)
        actions = run.actions(data, limit + (not as_json), rng)
        answer: dict[str, Any] = {"goal": not actions and run.at_goal, "actions": actions}
        if actions and promise_of(plan.guarantee).tiers:
            answer["guarantee"] = run.guarantee
        if as_json:
            return answer
        is_lone = state is not None and plan.has_memory
        return (
            _describe(plan, run, answer, limit)
            + ["The plan has memory: this is for a run that starts here."] * is_lone
        )

    if state is not None:
        yield respond(state)
        return
    if sys.stdin.isatty() and not as_json:
        raise UsageError("no state given", hint="use --state, or --json to serve a controller")
    for line in read_lines():
        try:
            yield respond(decode(line, "the line").text.strip())
        except InputError as error:
            message = error.message + (f"; {error.hint}" if error.hint else "")
            yield {"error": message} if as_json else [f"error: {message}"]


def state_from(plan: "Plan", text: str, must_be_json: bool) -> Any:
    import json

    if not must_be_json and not text.lstrip().startswith(("{", "[")):
        return plan.view.parse_state(text)
    # The JSON parser recurses in C.
    if text.count("[") + text.count("{") > _MAX_NESTING and json_depth(text) > _MAX_NESTING:
        raise InputError(f"a state nests at most {_MAX_NESTING} levels deep")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"not JSON: {error.msg} at column {error.colno}") from None


def _describe(plan: "Plan", run: "Controller", answer: dict[str, Any], limit: int) -> list[str]:
    from umop.cli.report import show_joint

    actions, guarantee = answer["actions"], run.guarantee
    if answer["goal"]:
        return ["This is a goal state: nothing to do."]
    if not actions:
        return ["The plan does not cover this state" + ("." if run.is_safe else ": it breaks `always`.")]
    how = (
        "Draw at random; the first here is a fresh draw:"
        if promise_of(plan.guarantee).draws
        else "Do any one of:"
    )
    return [
        how if len(actions) > 1 else "Do:",
        *(f"  {show_joint(action)}" for action in actions[:limit]),
        *["  and more: raise --limit"] * (len(actions) > limit),
        "The plan does not cover this state: it has no way to the goal from here, and only keeps `always`."
        if guarantee is None
        else f"From here the plan is {guarantee}: it {plan.problem.objective.words(promise_of(guarantee))}.",
    ]
