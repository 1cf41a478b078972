"""A plan for one problem, checked against another with the same world: both methods agree with the explicit runs."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest

import umop
from commands import umop_json, umop_run
from umop.explicit.interpreter import Interpreter
from umop.testing import random_lasting_problem
from umop.testing.lasting import Runs

METHODS = ("explicit", "symbolic")


def is_right(plan, problem):
    runs = Runs(problem)
    try:
        runs.check_controller(plan, runs.initial, surely=plan.guarantee == "strong")
    except AssertionError:
        return False
    return True


def assert_is_a_run(found, plan, problem):
    run, world = plan.controller(), Interpreter(problem)
    for step, following in pairwise(found.trace):
        assert step["action"] in run.actions(step["state"], 100)
        joint = ([a.name for a in problem.system[0].actions].index(step["action"]["S"]),)
        reached = {state for _, state in world.successors(plan.view.read_state(step["state"]), joint)}
        assert plan.view.read_state(following["state"]) in reached


def changes(problem, rng):
    flipped = [~condition for condition in problem.repeatedly]
    yield replace(problem, assumptions=problem.assumptions[1:])
    yield replace(problem, always=(*problem.always, *flipped[:1], *problem.assumptions[:1]))
    if flipped:
        yield replace(problem, repeatedly=(*problem.repeatedly[1:], rng.choice(flipped)))
    (world,) = problem.environment
    yield replace(problem, environment=[world._replace(actions=(umop.Action("a0", ("v2",)),))])


def test_against_changed_problems():
    seen = Counter()
    for seed in range(260):
        problem = random_lasting_problem(rng := Random(seed))
        result = umop.solve(problem, algo=("strong", "auto")[seed % 2]) if problem.goal is None else None
        for changed in changes(problem, rng) if result and result.status == "solved" else ():
            expected = is_right(result.plan, changed)
            for method in METHODS:
                found = result.plan.verify(changed, method=method)
                assert found.holds == expected, (seed, method)
                assert_is_a_run(found, result.plan, changed)
                assert found.loop is not None or "loop" not in (found.violation or "")
            seen["holds" if expected else "loop" if "loop" in found.violation else "path"] += 1
    assert min(seen[kind] for kind in ("holds", "loop", "path")) >= 10, seen


@pytest.mark.parametrize("damage", ["every action", "reversed", "no last layer", "other target"])
def test_the_ranks_prove_nothing_false_of_a_damaged_plan(damage):
    seen = Counter()
    for seed in range(200):
        problem = random_lasting_problem(Random(seed))
        if (
            not problem.repeatedly
            or (result := umop.solve(problem, algo=("strong", "auto")[seed % 2])).status != "solved"
        ):
            continue
        table = result.plan._table
        layers, count = table.layers, len(problem.repeatedly)
        resting = next((layer.rules for layer in layers if not layer.distance), 0)
        layers = {
            "every action": [layer._replace(rules=1 if layer.distance else resting) for layer in layers],
            "reversed": [
                layer._replace(rules=other.rules) for layer, other in zip(layers, layers[::-1], strict=True)
            ],
            "no last layer": layers[:-1],
            "other target": [layer._replace(pursues=(layer.pursues + 1) % count) for layer in layers],
        }[damage]
        layers = tuple(sorted(layers, key=lambda layer: layer.pursues))
        plan = umop.Plan(replace(table, layers=layers), result.plan.view, "auto")
        seen[expected := is_right(plan, problem)] += 1
        assert [plan.verify(method=method).holds for method in METHODS] == [expected] * 2, seed
    assert seen[False] >= 5, seen


SWINGS = """variables nat(3) at bool wind system agt: A
    left con: at pre: true eff: at' = (wind -> at, max(at - 1, 0))  right con: at pre: true eff: at' = min(at + 1, 2)
    environment agt: Weather blow con: wind pre: true eff: true
    initially at = 1 /\\ ~wind assume repeatedly {} repeatedly at = 0 repeatedly at = 2"""


@pytest.mark.parametrize("method", METHODS)
def test_a_starved_target_is_shown_as_a_path_and_a_loop_that_meets_the_assumptions(method, tmp_path):
    (tmp_path / "other.nadl").write_text(SWINGS.format("wind"))
    assert umop_run("-o", tmp_path / "p", stdin=SWINGS.format("~wind")).returncode == 0
    arguments = ["verify", tmp_path / "p", tmp_path / "other.nadl", "--method", method]
    found = umop_json(*arguments)
    assert found["violation"].endswith("with every assumption met, and misses `repeatedly` on line 4: at = 0")
    loop = [step["state"] for step in found["trace"][found["loop"] :]]
    assert loop[0] == loop[-1]
    assert any(state["wind"] for state in loop)
    assert all(state["at"] for state in loop)
    assert f"That is state {found['loop']} again." in umop_run(*arguments).stdout
