"""Holding a result against the reference."""

from __future__ import annotations

from functools import partial
from typing import Any

from umop.api.functions import solve
from umop.api.plan import Plan
from umop.api.result import Result
from umop.base.errors import UnsupportedError
from umop.model.agents import Joint
from umop.model.guarantees import Guarantee
from umop.model.problem import Problem
from umop.model.variables import State
from umop.planning.registry import registry
from umop.testing.lasting import Runs
from umop.testing.reference import Reference

_TIERS: tuple[Guarantee, ...] = ("strong", "strong-cyclic", "optimistic")


def check_algorithm(problem: Problem, algo: str, **options: Any) -> Result | None:
    """Solve a small problem and assert that the verdict, the counts and every rule are right.

    Gives None if the algorithm refuses the problem. `options` go to `umop.solve`.
    """
    try:
        result = solve(problem, algo=algo, **options)
    except UnsupportedError:
        return None
    if problem.objective.may_last or problem.objective.first_look_back is not None:
        _check_runs(problem, result)
    else:
        _check_states(problem, algo, result, options.get("cover") == "all")
    for found in (result.plan.verify(method="explicit"), result.plan.verify(method="symbolic")):
        assert found, f"{found.method} verification rejects the plan: {found.violation}"
    return result


def _check_runs(problem: Problem, result: Result) -> None:
    """A guarantee other than `strong` and `strong-cyclic` is left to verification."""
    runs, plan, surely = Runs(problem), result.plan, result.guarantee == "strong"
    states = {position: plan.view.state_data(position[0]) for position in runs.initial}
    covered = {
        position for position, state in states.items() if plan.is_goal(state) or plan.guarantee_in(state)
    }
    assert result.initial_states == len(runs.initial), "the count of initial states is wrong"
    assert result.covered_initial_states == len(covered), "the count differs from the rules"
    assert (result.status == "solved") == (len(covered) == len(states)), "the status differs from the rules"
    if surely or result.guarantee == "strong-cyclic":
        runs.check_controller(plan, covered, surely)
        missed = {state for state, _ in runs.winning(surely).intersection(states) - covered}
        assert not missed or result.status == "gave-up", (
            f"the plan misses states that can be covered: {missed}"
        )


def _check_states(problem: Problem, algo: str, result: Result, covers_all: bool) -> None:
    world = Reference(problem)
    winning = world.winning(result.guarantee)
    covered = _check_rules(world, result.plan)
    assert result.initial_states == len(world.initial), "the count of initial states is wrong"
    assert result.covered_initial_states == len(covered & world.initial), "the count differs from the rules"
    assert (result.status == "solved") == (world.initial <= covered), "the status differs from the rules"
    if result.status != "gave-up":
        wanted = winning if covers_all else winning & world.initial
        assert wanted <= covered, f"the plan misses states that can be covered: {wanted - covered}"
    if result.plan.cost is not None and result.status == "solved":
        least = world.least_costs(problem, result.guarantee)
        assert result.cost == max((least[state] for state in world.initial), default=0), "cost is wrong"
    elif registry().algorithm(algo).shortest and result.status == "solved":
        distances = world.distances(result.guarantee)
        assert result.steps == max((distances[state] for state in world.initial), default=0), "steps is wrong"
    if result.guarantee == "best-effort":
        _check_best_effort(world, result)
    _check_sequence(world, result)


def _check_rules(world: Reference, plan: Plan) -> set[State]:
    """The states that the plan covers, each of which keeps the guarantee that it is promised."""
    joints = {state: _joints(plan, state) for state in world.states}
    for state, allowed in joints.items():
        assert set(allowed) <= world.successors[state].keys(), f"an action does not apply in {state}"
    under_plan = Reference(
        plan.problem, lambda state: joints[state] if plan.guarantee_in(plan.view.state_data(state)) else ()
    )
    guarantees = {state: plan.guarantee_in(plan.view.state_data(state)) for state in world.states}
    promised = {state: guarantee for state, guarantee in guarantees.items() if guarantee and joints[state]}
    _check_always(world, joints, set(promised))
    for guarantee in set(promised.values()):
        broken = {state for state in promised if promised[state] == guarantee} - under_plan.keeping(guarantee)
        assert not broken, f"the plan is not {guarantee} from {broken}"
    broken = promised.keys() - under_plan.keeping(plan.guarantee)
    assert not broken, f"the plan is not {plan.guarantee} from {broken}"
    return world.goal | promised.keys()


def _check_always(world: Reference, joints: dict[State, list[Joint]], covered: set[State]) -> None:
    if world.safe == world.states:
        return
    queue, seen = list(covered), set(covered)
    for state in queue:
        assert state in world.safe, f"the plan covers {state} or leads there, and it breaks `always`"
        assert joints[state] or state in world.goal or not world.successors[state], (
            f"no safe action in {state}"
        )
        queue += (new := {t for joint in joints[state] for t in world.successors[state][joint]} - seen)
        seen |= new


def _check_best_effort(world: Reference, result: Result) -> None:
    plan, best = result.plan, dict[State, str]()
    for guarantee in reversed(_TIERS):
        best |= dict.fromkeys(world.winning(guarantee), guarantee)
    counts = {name: sum(best.get(state) == name for state in world.initial) for name in _TIERS}
    assert result.guarantees == counts, "the counts by guarantee are wrong"
    for state in Reference(plan.problem, partial(_joints, plan)).reachable(world.initial) - world.goal:
        assert plan.guarantee_in(plan.view.state_data(state)) == best.get(state), f"{state} could have more"


def _check_sequence(world: Reference, result: Result) -> None:
    single = len(world.initial) == 1 and result.status == "solved" and result.guarantee != "adversarial"
    if world.safe != world.states:  # an algorithm may judge determinism by the allowed moves alone
        return
    assert result.sequence is not None or not (single and world.deterministic), "the sequence is missing"
    if result.sequence is not None:
        assert world.deterministic, "a problem that is not deterministic has no sequence"
        states = world.initial
        for action in result.sequence:
            joint = _joint(result.plan.problem, action)
            states = {t for state in states for t in world.successors[state].get(joint, ())}
        assert states & world.goal or not world.initial, "the sequence does not reach the goal"


def _joints(plan: Plan, state: State) -> list[Joint]:
    return [_joint(plan.problem, action) for action in plan.iter_actions(plan.view.state_data(state))]


def _joint(problem: Problem, action: dict[str, str]) -> Joint:
    return tuple([a.name for a in agent.actions].index(action[agent.name]) for agent in problem.system)
