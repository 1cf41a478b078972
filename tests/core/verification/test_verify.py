"""Plans broken on purpose, and changed domains. Both methods must catch the same things."""

from dataclasses import replace
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given, settings, strategies as st

import umop
from commands import EXAMPLES, umop_json, umop_run
from umop.model.guarantees import promise_of
from umop.planning.registry import registry
from umop.plans.table import Layer, PlanTable
from umop.plans.transfer import to_diagram
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.settings import Settings
from umop.symbolic.setup import start_compiler
from umop.symbolic.system import TransitionSystem
from umop.testing.problems import random_problem
from umop.testing.reference import Reference

METHODS = ["explicit", "symbolic"]
ROAD = """
variables nat(6) s
system agt: A
  on    con: s pre: s < 3 eff: s' = s + 1
  back  con: s pre: s > 0 /\\ s < 3 eff: s' = s - 1
  slip  con: s pre: s < 3 eff: s' = s \\/ s' = s + 1
  risk  con: s pre: s < 3 eff: s' = 3 \\/ s' = 4
initially s = 0
goal s = 3
"""
ON, BACK, SLIP, RISK = range(4)


def forged(problem, guarantee, layers):
    """A complete plan with these layers, each a list of (state, joint action)."""
    compiler = start_compiler(problem, registry().backend("auto"), Settings())
    system = TransitionSystem(compiler, "auto")
    sets = []
    for layer in layers:
        rules = SymbolicSet(
            compiler.manager, compiler.manager.any_of(system.singleton(*rule).node for rule in layer)
        )
        sets += [system.states_of(rules), rules]
    diagram, roots = to_diagram(compiler, sets)
    promised = "optimistic" if guarantee == "best-effort" else guarantee
    stored = tuple(
        Layer(states, rules, promise_of(promised), 1)
        for states, rules in zip(roots[::2], roots[1::2], strict=True)
    )
    table = PlanTable(problem, "forged", promise_of(guarantee), "initial", True, diagram, stored, 0)
    return umop.Plan(table, umop.View(problem), "auto")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("guarantee", "rules", "cause", "states"),
    [
        ("strong", [(2, ON), (1, ON), (0, ON)], None, []),
        ("strong", [(0, ON), (1, ON), (2, ON)], None, []),
        ("strong", [(2, ON), (0, ON)], "no rule", [0, 1]),
        ("strong", [(2, ON), (1, ON)], "no rule", [0]),
        ("strong", [(2, ON), (1, SLIP), (0, ON)], "not bounded", [0, 1, 1]),
        ("strong-cyclic", [(2, ON), (1, SLIP), (0, ON)], None, []),
        ("strong-cyclic", [(2, ON), (1, RISK), (0, ON)], "no rule", [0, 1, 4]),
        ("strong-cyclic", [(2, BACK), (1, ON), (0, ON)], "out of reach", [0, 1, 2, 1]),
        ("strong-cyclic", [(0, BACK)], "no successor", [0]),
        ("optimistic", [(0, RISK)], None, []),
        ("optimistic", [(0, ON)], "out of reach", [0, 1]),
        ("best-effort", [(0, RISK)], None, []),
    ],
)
def test_broken_plans_are_caught(method, guarantee, rules, cause, states):
    found = forged(umop.loads(ROAD), guarantee, [[((s,), (a,))] for s, a in rules]).verify(method=method)
    assert (found.holds, found.method) == (cause is None, method)
    assert cause is None or cause in found.violation
    assert [step["state"]["s"] for step in found.trace] == states


@pytest.mark.parametrize("method", METHODS)
def test_every_listed_action_must_make_progress(method):
    layers = [[((2,), (ON,))], [((1,), (ON,)), ((1,), (BACK,))], [((0,), (ON,))]]
    assert not forged(umop.loads(ROAD), "strong-cyclic", layers).verify(method=method)


@pytest.mark.parametrize("method", METHODS)
def test_best_effort_may_not_abandon_a_hopeful_state(method):
    problem = umop.loads(ROAD.replace("s' = 4", "s' = 1"))
    found = forged(problem, "best-effort", [[((0,), (RISK,))]]).verify(method=method)
    assert "can still be reached" in found.violation


@settings(max_examples=250)
@given(
    rng=st.integers(0, 2**32).map(Random),
    guarantee=st.sampled_from(["strong", "strong-cyclic", "optimistic", "adversarial"]),
)
def test_both_methods_agree_with_the_reference(rng, guarantee):
    problem = random_problem(rng)
    world = Reference(problem)
    distance = world.distances("strong" if guarantee == "strong" else "optimistic")
    start = rng.choice(sorted(distance, key=lambda state: (distance[state], state))[-4:] or [None])
    if start is None:
        return
    tests = map(
        umop.View(problem).has_value, problem.variables, map(umop.Variable.value, problem.variables, start)
    )
    initially = umop.formula.all_of(
        umop.formula.eq(umop.formula.var(v.name), code) if test is None or v.kind == "nat" else test
        for v, code, test in zip(problem.variables, start, tests, strict=True)
    )
    problem = replace(problem, initially=initially)
    allowed = {
        state: [
            joint
            for joint, successors in sorted(world.successors[state].items())
            if rng.random()
            < (0.9 if any(distance.get(t, 99) < distance[state] for t in successors) else 0.05)
        ]
        for state in sorted(distance, key=lambda state: (distance[state], state))
        if state not in world.goal
    }
    under_plan = Reference(problem, lambda state: allowed.get(state, []))
    ruled = {state for state in under_plan.reachable({start}) if allowed.get(state)}
    expected = {start} | ruled <= under_plan.keeping(guarantee)
    plan = forged(problem, guarantee, [[(state, joint) for joint in allowed[state]] for state in allowed])
    for method in METHODS:
        found = plan.verify(method=method)
        assert found.holds == expected
        states = [plan.view.read_state(step["state"]) for step in found.trace]
        assert expected or states[0] == start
        assert all(any(b in ts for ts in under_plan.successors[a].values()) for a, b in pairwise(states))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("nat(6) s", "bool lamp nat(9) s", None),
        ("  on ", "  idle con: pre: true eff: true\n  on ", None),
        ("  back ", "  retreat ", None),
        ("  on ", "  forward ", "no successor"),
        ("s < 3 eff: s' = s + 1", "s < 3 eff: s' = s + 1 \\/ s' = 5", "no rule"),
        ("initially s = 0", "initially s = 0 \\/ s = 4", "no rule"),
        ("agt: A", "agt: B", "system agents"),
    ],
)
def test_changed_domain(method, old, new, cause):
    found = umop.solve(umop.loads(ROAD), algo="strong").plan.verify(
        umop.loads(ROAD.replace(old, new)), method=method
    )
    assert found.holds == (cause is None)
    assert cause is None or cause in found.violation


@pytest.mark.parametrize("method", METHODS)
def test_named_values_are_matched_by_name(method):
    text = "variables enum({}) p system agt: A go con: p pre: p = a eff: p' = b initially {} goal p = b"
    plan = umop.solve(umop.loads(text.format("a, b", "p = a")), algo="strong").plan
    assert plan.verify(umop.loads(text.format("c, b, a", "p = a")), method=method)
    assert not plan.verify(umop.loads(text.format("c, b, a", "p != b")), method=method)


def test_command(tmp_path):
    plan, changed = tmp_path / "road.plan", tmp_path / "changed.nadl"
    umop_run("--algo", "strong", "-o", plan, stdin=ROAD)
    assert umop_run("verify", plan).returncode == 0
    changed.write_text(ROAD.replace("pre: s < 3 eff: s' = s + 1", "pre: s < 2 eff: s' = s + 1"))
    done = umop_run("verify", plan, changed)
    assert done.returncode == 1
    assert "2. s=2" in done.stdout


def test_a_large_partial_plan_is_checked_symbolically(tmp_path):
    domain = umop_run("generate", "soccer", 3).stdout
    assert umop_run("--algo", "strong", "-o", tmp_path / "p", stdin=domain).returncode == 11
    report = umop_json("verify", tmp_path / "p")
    assert (report["holds"], report["partial"], report["method"]) == (True, True, "symbolic")


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.nadl")), ids=lambda path: path.name)
def test_examples_verify(path):
    algo = "strong" if (problem := umop.load(path)).assumptions else "strong-cyclic"
    assert umop.solve(problem, algo=algo).plan.verify(method="symbolic")
