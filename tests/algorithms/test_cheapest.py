"""Costs, from the algorithms to `verify` and `simulate`."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from treacherous import treacherous_problem
from umop.testing import check_algorithm, random_problem, random_problem_with_always
from umop.testing.problems import with_random_costs

CANALS = sorted(EXAMPLES.glob("canals-*.pddl"))
TOLL = """(define (domain toll) (:predicates (paid) (over) (peak)) (:functions (total-cost))
  (:action pay :effect (and (paid) (peak) (increase (total-cost) 2)))
  (:action cross :precondition (paid) :effect (and (over) {})))
  (define (problem p) (:domain toll) (:init) (:goal (over)) (:metric minimize (total-cost)))"""


def test_the_least_worst_and_best_cases_and_their_claims():
    seen = Counter()
    for seed in range(150):
        make = (random_problem, random_problem_with_always, lambda rng: treacherous_problem(rng, small=True))[
            seed % 3
        ]
        problem = with_random_costs(make(rng := Random(seed)), rng)
        results = [check_algorithm(problem, algo) for algo in ("strong", "optimistic")]
        seen["worst is dearer"] += results[0].cost is not None and results[0].cost > results[1].cost
        for result in filter(lambda result: result.cost, results):
            seen["longer"] += (
                result.steps > umop.solve(problem, algo=result.algorithm, minimize="steps").steps
            )
            modest = replace(result.plan._table, cost=result.cost - Fraction(1, 1000))
            for method in ("explicit", "symbolic"):
                assert (
                    "that the plan claims"
                    in umop.Plan(modest, result.plan.view, "auto").verify(method=method).violation
                )
    assert min(seen.values()) >= 3, seen


def test_fractions_are_exact_and_survive_the_file(tmp_path):
    assert umop.solve(umop.load(*CANALS), algo="strong").cost == Fraction(38, 10)
    report = umop_json(*CANALS, "--algo", "strong", "-o", tmp_path / "p")
    assert (report["cost"], report["steps"]) == (3.8, 3)
    assert "A run costs at most 3.8." in umop_run("verify", tmp_path / "p").stdout
    assert umop_json("simulate", tmp_path / "p")["costs"] == [3.8]
    assert umop_json(*CANALS, "--algo", "optimistic")["cost"] == 1
    assert umop.solve(umop.loads(umop.to_nadl(umop.load(*CANALS))), algo="strong").cost == 38


@pytest.mark.parametrize(
    ("more", "why", "cost"),
    [
        ("(when (peak) (increase (total-cost) 5))", "depends on the state", 7),
        ("(increase (total-cost) -1)", "is negative", 1),
        ("(oneof (increase (total-cost) 1) (increase (total-cost) 3))", "depends on the outcome", 3),
    ],
)
def test_costs_that_cannot_be_minimised_are_refused_only_on_demand(more, why, cost):
    text = TOLL.format(more)
    done = umop_run("--algo", "strong", stdin=text)
    assert done.returncode == 0
    assert f"costs are not minimised, because the cost of (cross) {why}" in done.stderr
    assert f"Cost: {cost}." in done.stdout
    assert not umop_run("--algo", "strong", "--minimize", "steps", stdin=text).stderr
    assert umop_run("--algo", "strong", "--minimize", "cost", stdin=text).returncode == 34


def test_costs_without_a_goal_are_not_minimised():
    problem = umop.loads(
        "variables bool a system agt: A go con: pre: true eff: true cost: 1 initially a always a"
    )
    assert "costs are not minimised" in umop.solve(problem, algo="strong").notes[0]
    with pytest.raises(umop.UnsupportedError):
        umop.solve(problem, algo="strong", minimize="cost")


def test_guided_search_takes_costs_as_advice_and_reports_its_own():
    text = """variables nat(3) at system agt: A fly con: at pre: at = 0 eff: at' = 2 cost: 50
        walk con: at pre: true eff: at' = at + 1 cost: 1 initially at = 0 goal at = 2"""
    assert [umop.solve(umop.loads(text), minimize=way).cost for way in ("auto", "steps")] == [2, 50]
