"""Planning trusts invariants. `verify` does not, and no plan promises anything where one is broken."""

from dataclasses import replace
from random import Random

import pytest

import umop
from shared_cases import ROOT
from umop import formula as f
from umop.explicit.interpreter import Interpreter
from umop.testing import random_problem
from umop.testing.reference import Reference

FIXTURES = ROOT / "tests/fixtures"
LADDER = """variables nat(8) x system agt: A
    up con: x pre: x < 3 eff: x' = x + 1   slip con: x pre: x = 1 eff: x' = 5   skip con: x pre: x = 6 eff: x' = 7
    back con: x pre: x = 4 eff: x' = 3   initially x = 0 goal x = 3"""
X = f.var("x")


def ladder(*invariants):
    return replace(umop.loads(LADDER), invariants=invariants)


def controller_of(plan):
    exec(plan.export("python"), module := {"__name__": "controller"})
    return module


@pytest.mark.parametrize("method", ["explicit", "symbolic"])
@pytest.mark.parametrize(("invariant", "way"), [(X > 0, [0]), (f.ne(X, 2), [0, 1, 2]), (X < 5, [0, 1, 5])])
def test_a_false_invariant_is_a_violation_even_off_the_plan(invariant, way, method, tmp_path):
    umop.solve(ladder(X < 7, invariant), algo="strong").plan.save(tmp_path / "p")
    found = umop.load_plan(tmp_path / "p").verify(method=method)
    assert (found.holds, [step["state"]["x"] for step in found.trace]) == (False, way)
    assert "invariant 2" in found.violation


@pytest.mark.parametrize("algo", ["strong", "optimistic", "best-effort", "guided"])
@pytest.mark.parametrize("cover", ["initial", "all"])
def test_nothing_is_promised_where_an_invariant_is_broken(algo, cover):
    plan = umop.solve(ladder(X < 7, f.ne(X, 4)), algo=algo, cover=cover).plan  # x < 7 is not inductive
    state = {"x": 4}
    assert (plan.actions(state), plan.guarantee_in(state), plan.distance(state)) == ([], None, None)
    assert controller_of(plan)["actions"](state) == []
    assert plan.verify(method="explicit") and plan.verify(method="symbolic")
    with pytest.raises(umop.InputError, match="invariant"):
        plan.simulate(state=state)


def test_rules_over_partial_states_are_cut_too():
    text = "variables bool a, b system agt: A go con: a pre: true eff: a' initially ~a /\\ ~b goal a"
    plan = umop.solve(replace(umop.loads(text), invariants=[~f.var("b")]), algo="guided").plan
    for actions in (plan.actions, controller_of(plan)["actions"]):
        assert [len(actions({"a": False, "b": b})) for b in (False, True)] == [1, 0]


@pytest.mark.parametrize("saved", [None, "overlapping-groups-v1.plan", "overlapping-groups-v2.plan"])
def test_atoms_that_cannot_occur_together_are_refused(saved):
    problem = umop.load(FIXTURES / "overlapping-groups.pddl")
    plan = umop.load_plan(FIXTURES / saved) if saved else umop.solve(problem, algo="strong", cover="all").plan
    with pytest.raises(umop.InputError, match=r"\((held|clean)\) and \((held|clean)\) are never both true"):
        plan.actions(["(held)", "(clean)"])
    with pytest.raises(ValueError, match="cannot occur"):
        controller_of(plan)["actions"](["(held)", "(clean)"])
    assert plan.actions(["(held)"]) == [{"agent": "(place)"}]
    assert plan.verify(method="explicit") and plan.verify(method="symbolic")


def test_verify_agrees_with_the_reachable_states():
    verdicts = []
    for seed in range(250):
        rng = Random(seed)
        problem = random_problem(rng)
        tests = [(f.var(v.name), v.value(rng.randrange(v.size))) for v in rng.choices(problem.variables, k=4)]
        literals = [(x if value else ~x) if isinstance(value, bool) else f.eq(x, value) for x, value in tests]
        problem = replace(problem, invariants=[~f.all_of(literals[:2]), ~f.all_of(literals[2:])])
        world = Reference(problem)
        verdicts.append(all(map(Interpreter(problem).keeps_invariants, world.reachable(world.initial))))
        plan = umop.solve(problem, algo="strong-cyclic", cover=rng.choice(["initial", "all"])).plan
        assert plan.verify(method=rng.choice(["explicit", "symbolic"])).holds == verdicts[-1], seed
    assert 40 < sum(verdicts) < 210
