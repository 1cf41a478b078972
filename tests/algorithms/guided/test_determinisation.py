from random import Random

import pytest

import umop
from treacherous import Solved, solved
from umop import formula as f
from umop.testing import random_problem
from umop_algorithms.guided import circuit, effects
from umop_algorithms.guided.determinisation import determinise


def assert_exact(truth):
    determinised = truth.determinised
    assert {state for state in truth.states if determinised.goal.case_in(state)} == truth.goal
    assert sorted(determinised.initial) == truth.initial
    for state in truth.states:
        cases = [case for operator in determinised.operators if (case := operator.case_in(state))]
        assert sorted(case.operator.joint for case in cases) == sorted(truth.successors[state])
        for case in cases:
            alike = truth.meeting(case.excluded)
            assert state in alike
            assert all(
                case.successors(other) == truth.successors[other][case.operator.joint] for other in alike
            )


def test_each_case_of_an_operator_is_exactly_the_problem_wherever_it_holds(monkeypatch):
    for seed in range(30):
        assert_exact(solved(seed))
    for seed in range(200):
        monkeypatch.setattr(circuit, "_FAN_IN", (1, 8)[seed % 2])
        if truth := Solved.if_suitable(random_problem(Random(seed))):
            assert_exact(truth)


EFFECTS = [
    "(a => x' = 1) /\\ (b => x' = y) /\\ y' = y",
    "(a => x' = x) /\\ (b => x' = 2) /\\ (~a /\\ ~b => x' = 0)",
    "x' > x /\\ y' + x' = 3",
    "~(x' = 2) /\\ (x' = 1 -> y' = 0, y' = y)",
    "x' = y / x \\/ y' = y mod x",
    "x' = (a -> x + 1, y - 1) /\\ x' != y /\\ (a \\/ b)",
    "a -> (x' = 0 \\/ x' = 1 \\/ x' = 2), (b -> false, (y' = 0 \\/ x' = x))",
    "a -> x' = 0, (a /\\ b -> x' = 1, x' = x)",
    "x' = 7 \\/ (x = y /\\ 1 = y')",
]


@pytest.mark.parametrize("effect", EFFECTS)
def test_effects_that_overlap_leave_free_or_fail(effect):
    text = f"""variables bool a, b nat(4) x, y system agt: A act con: x, y pre: true eff: {effect}
        initially x + y = 3 /\\ (a \\/ x = 1) goal x * y >= 4"""
    assert_exact(Solved(umop.loads(text)))


def test_choices_that_never_come_together_are_split_by_a_variable(monkeypatch):
    monkeypatch.setattr(effects, "_MAX_OUTCOMES", 4)
    slips = " /\\ ".join(f"(at = {n} -> true, (w{n}' <=> w{n}))" for n in range(4))
    text = f"""variables nat(4) at bool w0, w1, w2, w3 system agt: A splash con: w0, w1, w2, w3 pre: true eff: {slips}
        initially at = 0 goal w0"""
    truth = Solved(umop.loads(text))
    assert len(truth.determinised.operators) == 4
    assert_exact(truth)


def test_conditions_are_not_multiplied_out():
    lamps = [umop.Variable.boolean(f"lamp{n}") for n in range(60)]
    shifts = [
        f.ite(lamps[n - 1] & ~lamps[n - 2], f.next_var(lamps[n]), ~f.next_var(lamps[n])) for n in range(60)
    ]
    some_pair = f.all_of(lamps[n] | lamps[n + 1] for n in range(0, 60, 2))
    tick = umop.Action("tick", tuple(lamp.name for lamp in lamps), some_pair, f.all_of(shifts))
    problem = umop.Problem(
        variables=lamps, system=[umop.Agent("A", (tick,))], initially=f.all_of(lamps), goal=~some_pair
    )
    (operator,) = determinise(problem, 0, lambda: None).operators
    assert (len(operator.needs), len(operator.effects)) == (30, 1)
