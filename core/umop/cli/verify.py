"""`umop verify`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from umop.cli.options import BackendName, FrontEndName, Json, PlanFile, ProblemFile, read_sources
from umop.cli.output import say, say_json, warn
from umop.cli.supervised import supervised
from umop.model.guarantees import promise_of

if TYPE_CHECKING:
    from umop.base.source import Source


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
    as_json: Json = False,
) -> int:
    """Check the guarantee that a plan claims."""
    sources = [] if file is None else read_sources(file, problem_file)
    report, lines = supervised(_verify, plan_file, sources, frontend, backend, method)
    if as_json:
        say_json(report)
    else:
        say(*lines)
    return 0 if report["holds"] else 1


def _verify(
    plan_file: str, sources: "list[Source]", frontend: str | None, backend: str, method: Any
) -> tuple[dict[str, Any], list[str]]:
    from dataclasses import asdict

    from umop.api.functions import load_plan
    from umop.cli.report import show_joint
    from umop.planning.registry import registry

    plan = load_plan(plan_file, backend=backend)
    problem = registry().parse(sources, frontend) if sources else plan.problem
    warn(problem.warnings)
    found, view = plan.verify(problem, method=method), registry().view(problem)
    if found.holds:
        lines = [
            f"Verified: the plan is {found.guarantee}. It {problem.objective.words(promise_of(found.guarantee))}."
        ]
    else:
        lines = [f"Violation: the plan is not {found.guarantee}."]
        for number, step in enumerate(found.trace):
            lines.append(f"{number:4}. {view.show_state(view.read_state(step['state']))}")
            if "action" in step:
                lines.append(f"        {show_joint(step['action'])}")
        lines.append(f"Cause: {found.violation}.")
    if found.partial:
        lines.append("The plan is partial: only the states that it claims to cover were checked.")
    how = "explicit, one state at a time" if found.method == "explicit" else "symbolic, with BDDs"
    return asdict(found), [*lines, f"Method: {how}; {found.states:,} states."]
