"""`umop verify`."""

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
    from umop.model.problem import Problem

_UNSOLVABLE = {
    "proved": "Proved: no {} plan covers every initial state.",
    "refuted": "Refuted: the certificate does not show that there is no {} plan.",
    "unchecked": "Unchecked: the file has no proof that there is no {} plan for the other initial states.",
}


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
    from umop.cli.report import show_constants, show_joint
    from umop.model.costs import as_number
    from umop.planning.registry import registry

    plan = load_plan(plan_file, backend=backend)
    problem = _problem(plan.problem, sources, frontend, constants)
    warn(problem.warnings)
    found, view = plan.verify(problem, method=method), registry().view(problem)
    if found.holds:
        lines = [
            f"Verified: the plan is {found.guarantee}. It {problem.objective.words(promise_of(found.guarantee))}."
        ]
        if plan.cost is not None and problem.costs:
            run = "run" if promise_of(found.guarantee).closed else "lucky run"
            lines.append(f"A {run} costs at most {as_number(plan.cost):,}.")
    else:
        is_refuted = found.unsolvable == "refuted"
        lines = [
            _UNSOLVABLE["refuted"].format(found.guarantee)
            if is_refuted
            else f"Violation: the plan is not {found.guarantee}."
        ]
        for number, step in enumerate(found.trace):
            lines.append(f"{number:4}. {view.show_state(view.read_state(step['state']))}")
            if "action" in step:
                lines.append(f"        {show_joint(step['action'])}")
        if found.loop is not None:
            lines.append(f"That is state {found.loop} again.")
        lines.append(f"Cause: {found.violation}.")
    if found.partial:
        lines.append("The plan is partial: only the states that it claims to cover were checked.")
    if found.unsolvable in ("proved", "unchecked"):
        lines.insert(
            0 if found.holds and found.unsolvable == "proved" else len(lines),
            _UNSOLVABLE[found.unsolvable].format(found.guarantee),
        )
    how = "explicit, one state at a time" if found.method == "explicit" else "symbolic, with BDDs"
    report = {name: value for name, value in asdict(found).items() if name != "unsolvable" or value}
    return report, [*lines, *show_constants(problem), f"Method: {how}; {found.states:,} states."]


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
