"""PDDL 3's constraints, against their definitions on whole sequences."""

from itertools import groupby, product
from random import Random

import pytest

import umop

DOMAIN = """(define (domain ring) (:types place) (:predicates (at ?p - place) (next ?a ?b - place))
  (:action go :parameters (?a ?b - place) :precondition (and (at ?a) (or (next ?a ?b) (next ?b ?a)))
    :effect (and (not (at ?a)) (at ?b))) {})"""
PROBLEM = """(define (problem p) (:domain ring) (:objects p0 p1 p2 p3 - place)
  (:init (at p0) (next p0 p1) (next p1 p2) (next p2 p3) (next p3 p0)) (:goal {}) (:constraints {}))"""
DEFINITIONS = {
    "always": lambda a: all(a),
    "sometime": lambda a: any(a),
    "at end": lambda a: a[-1],
    "at-most-once": lambda a: sum(truth for truth, _ in groupby(a)) <= 1,
    "sometime-before": lambda a, b: all(any(b[:i]) for i, truth in enumerate(a) if truth),
    "sometime-after": lambda a, b: all(any(b[i:]) for i, truth in enumerate(a) if truth),
}
LONGEST = 8


def shortest(constraints, end):
    for length in range(LONGEST + 1):
        for moves in product((1, -1), repeat=length):
            path = [sum(moves[:i]) % 4 for i in range(length + 1)]
            truths = [(kind, [[place in s for place in path] for s in sets]) for kind, sets in constraints]
            if path[-1] == end and all(DEFINITIONS[kind](*conditions) for kind, conditions in truths):
                return length
    return None


def test_the_shortest_plan_is_the_shortest_sequence_that_meets_them():
    lengths = []
    for seed in range(80):
        rng = Random(seed)
        kinds = rng.choices(list(DEFINITIONS), weights=(1, 6, 1, 3, 2, 3), k=3)
        sizes = {"always": 3, "at end": 3}
        constraints = [
            (k, [rng.sample(range(4), sizes.get(k, rng.randint(1, 2))) for _ in range(1 + ("e-" in k))])
            for k in kinds
        ]
        first, *others = [
            f"({kind} {' '.join('(or ' + ' '.join(f'(at p{p})' for p in s) + ')' for s in sets)})"
            for kind, sets in constraints
        ]
        problem = umop.loads(
            DOMAIN.format(f"(:constraints {first})"),
            PROBLEM.format(f"(at p{seed % 4})", f"(and {' '.join(others)})"),
        )
        result = umop.solve(problem, algo="classical")
        assert result.steps == shortest(constraints, seed % 4), seed
        guided = umop.solve(problem)
        assert guided.status == result.status
        assert guided.plan.verify() and result.plan.verify(method="symbolic")
        assert umop.solve(umop.loads(umop.to_nadl(problem)), algo="classical").steps == result.steps
        if result.steps:
            assert result.plan.export("ipc").count("(go") == result.steps
        lengths.append(result.steps)
    assert lengths.count(None) >= 10
    assert sum(steps > 2 for steps in filter(None, lengths)) >= 10


def test_forall_gives_one_for_each_object_and_a_breach_names_it():
    tour = umop.loads(
        DOMAIN.format(""), PROBLEM.format("(at p0)", "(forall (?p - place) (sometime (at ?p)))")
    )
    plan = umop.solve(tour, algo="classical").plan
    assert plan.distance(["(at p0)"]) == 4
    once = "(and (sometime (at p2)) (forall (?p - place) (at-most-once (at ?p))))"
    found = plan.verify(umop.loads(DOMAIN.format(""), PROBLEM.format("(at p0)", once)))
    assert found.violation.endswith("(at-most-once (at ?p)), with ?p = p0")
    with pytest.raises(umop.UnsupportedError, match="memory"):
        plan.export("prp")


@pytest.mark.parametrize(
    ("constraint", "error", "words"),
    [
        ("(within 3 (at p1))", umop.UnsupportedError, "constraints with a time"),
        ("(preference a (always (at p1)))", umop.UnsupportedError, "preferences"),
        ("(sometimes (at p1))", umop.InputError, "expected a constraint"),
        ("(sometime-after (at p1))", umop.InputError, "takes 2 conditions, not 1"),
        ("(always (at ?x))", umop.InputError, "undeclared variable"),
    ],
)
def test_what_is_refused(constraint, error, words):
    with pytest.raises(error, match=words) as raised:
        umop.loads(DOMAIN.format(""), PROBLEM.format("(at p0)", constraint))
    assert raised.value.place.line == 2
