"""`umop verify`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from umop.base.errors import UsageError
from umop.cli.options import (
    BackendName,
    Constants,
    FrontEndName,
    Json,
    PlanFile,
    ProblemFile,
    constants_of,
    read_sources,
)
from umop.cli.output import say, say_json, warn
from umop.cli.supervised import supervised
from umop.model.guarantees import promise_of

if TYPE_CHECKING:
    from umop.base.source import Source
    from umop.model.costs import Cost
    from umop.model.problem import Problem
    from umop.verification.verdict import Verification


def verify(
    plan_file: PlanFile,
    file: Annotated[
        str | None, typer.Argument(metavar="FILE", help="A changed domain to check against.")
    ] = None,
    problem_file: ProblemFile = None,
    method: Annotated[
        str, typer.Option(metavar="auto|explicit|symbolic", help="auto walks the states if they are few.")
    ] = "auto",
    backend: BackendName = "auto",
    frontend: FrontEndName = None,
    define: Constants = None,
    as_json: Json = False,
) -> int:
    """Check the guarantee that a plan claims."""
    sources = [] if file is None else read_sources(file, problem_file)
    report, lines = supervised(_verify, plan_file, sources, frontend, constants_of(define), backend, method)
    if as_json:
        say_json(report)
    else:
        say(*lines)
    return 0 if report["holds"] else 1


def _verify(
    plan_file: str,
    sources: "list[Source]",
    frontend: str | None,
    constants: dict[str, str],
    backend: str,
    method: Any,
) -> tuple[dict[str, Any], list[str]]:
    from dataclasses import asdict

    from umop.api.functions import load_plan

    plan = load_plan(plan_file, backend=backend)
    problem = _problem(plan.problem, sources, frontend, constants)
    warn(problem.warnings)
    found = plan.verify(problem, method=method)
    report = {name: value for name, value in asdict(found).items() if name != "unsolvable" or value}
    return report, list(_describe(found, problem, plan.cost))


def _describe(found: "Verification", problem: "Problem", cost: "Cost | None") -> Iterator[str]:
    from umop.cli.report import show_constants, show_joint
    from umop.model.costs import as_number
    from umop.planning.registry import registry

    view, promise = registry().view(problem), promise_of(found.guarantee)
    if found.unsolvable == "proved":
        yield f"Proved: no {promise} plan covers every initial state."
        if found.holds and not found.states:
            yield from show_constants(problem)
            return
    if found.holds:
        yield f"Verified: the plan is {promise}. It {problem.objective.words(promise)}."
        if cost is not None and problem.costs:
            yield f"A {'run' if promise.closed else 'lucky run'} costs at most {as_number(cost):,}."
    else:
        if found.unsolvable == "refuted":
            yield f"Refuted: the certificate does not show that there is no {promise} plan."
        else:
            yield f"Violation: the plan is not {promise}."
        for number, step in enumerate(found.trace):
            yield f"{number:4}. {view.show_state(view.read_state(step['state']))}"
            if "action" in step:
                yield f"        {show_joint(step['action'])}"
        if found.loop is not None:
            yield f"That is state {found.loop} again."
        yield f"Cause: {found.violation}."
    if found.partial:
        yield "The plan is partial: only the states that it claims to cover were checked."
    if found.unsolvable == "unchecked":
        yield f"Unchecked: the file has no proof that there is no {promise} plan for the other initial states."
    yield from show_constants(problem)
    how = "explicit, one state at a time" if found.method == "explicit" else "symbolic, with BDDs"
    yield f"Method: {how}; {found.states:,} states."


def _problem(
    own: "Problem", sources: "list[Source]", frontend: str | None, constants: dict[str, str]
) -> "Problem":
    """What to check against. The constants that were set for the plan stay set, unless -D says otherwise."""
    from umop.api.constants import parse_offering

    if not sources and not constants:
        return own
    if not sources and not own.sources:
        raise UsageError("-D needs FILE, as this plan holds no text of its problem")
    inherited = {name: own.constants[name] for name in own.overridden}
    return parse_offering(sources or own.sources, frontend if sources else own.language, inherited, constants)
