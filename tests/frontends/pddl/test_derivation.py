"""Derived predicates and chances. The formulas are held against a naive fixpoint, and so is the stepper."""

from collections import Counter
from itertools import product
from random import Random

import pytest

import umop
from commands import EXAMPLES
from umop import formula as f
from umop.explicit.interpreter import Interpreter
from umop_frontends.pddl import derivation

PLACES = "abc"
DOMAIN = """(define (domain d) (:predicates (edge ?x ?y) (mark ?x) (p ?x ?y) (q ?x) (r ?x) (seen ?x))
  {} (:action link :parameters (?x ?y) :effect (edge ?x ?y))
  (:action cut :parameters (?x ?y) :effect (not (edge ?x ?y)))
  (:action note :parameters (?x) :precondition (r ?x) :effect (forall (?y) (when (p ?x ?y) (seen ?y)))))"""
PROBLEM = "(define (problem p) (:domain d) (:objects {}) (:init (mark a)) (:goal {}))"
P_RULES = {
    "(or (edge ?x ?y) (exists (?z) (and (edge ?x ?z) (p ?z ?y))))": lambda e, p, x, y, z: (
        (x, z) in e and (z, y) in p
    ),
    "(or (edge ?x ?y) (exists (?z) (and (p ?x ?z) (p ?z ?y))))": lambda e, p, x, y, z: (
        (x, z) in p and (z, y) in p
    ),
    "(or (edge ?x ?y) (exists (?z) (and (p ?z ?x) (p ?z ?y))))": lambda e, p, x, y, z: (
        (z, x) in p and (z, y) in p
    ),
    "(or (edge ?x ?y) (p ?y ?x))": lambda e, p, x, y, z: (y, x) in p,
}
Q_RULE = """(:derived (q ?x) (mark ?x))
  (:derived (q ?x) (and (not (p ?x ?x)) (forall (?y) (imply (edge ?y ?x) (q ?y)))))"""
R_RULE = "(:derived (r ?x) (or (not (q ?x)) (exists (?y) (and (p ?y ?x) (r ?y)))))"


def least(holds, candidates):
    found = set()
    while (more := {candidate for candidate in candidates if holds(found, candidate)}) != found:
        found = more
    return found


def derived(edges, rule):
    p = least(
        lambda p, xy: xy in edges or any(rule(edges, p, *xy, z) for z in PLACES),
        list(product(PLACES, repeat=2)),
    )
    q = least(lambda q, x: x == "a" or ((x, x) not in p and all(y in q for y, z in edges if z == x)), PLACES)
    return p, least(lambda r, x: x not in q or any((y, x) in p and y in r for y in PLACES), PLACES)


@pytest.mark.parametrize("body", P_RULES)
def test_recursion_and_negation_across_it(body):
    problem = umop.loads(
        DOMAIN.format(f"{R_RULE} {Q_RULE} (:derived (p ?x ?y) {body})"), PROBLEM.format("a b c", "(seen a)")
    )
    assert len(problem.variables) <= 12, "no bit is derived"
    view, rng, applied = umop.solve(problem).plan.view, Random(0), 0
    number = {action.name: n for n, action in enumerate(problem.system[0].actions)}
    for edges in ({e for e in product(PLACES, repeat=2) if rng.random() < 0.3} for _ in range(100)):
        atoms, (p, r) = [f"(edge {x} {y})" for x, y in edges], derived(edges, P_RULES[body])
        for stepper, x in product((Interpreter(problem), view.stepper()), PLACES):
            found = list(stepper.outcomes(view.read_state(atoms), (number[f"(note {x})"],), ()))
            assert found == [view.read_state(atoms + [f"(seen {y})" for y in PLACES if (x, y) in p])] * (
                x in r
            )
            applied += len(found)
    assert applied >= 30
    results = [
        umop.solve(p, algo=a)
        for p, a in (
            (problem, "classical"),
            (problem, "strong"),
            (umop.loads(umop.to_nadl(problem)), "strong"),
        )
    ]
    assert len({result.steps for result in results} - {None}) == 1
    assert all(result.plan.verify(method="symbolic") for result in results)


def test_paths_stay_small_and_the_rest_has_a_limit(monkeypatch):
    places = " ".join(["a", *(f"n{n}" for n in range(15))])
    for body in list(P_RULES)[:2]:
        text = (
            DOMAIN.format(f"(:derived (p ?x ?y) {body}) (:derived (r ?x) (mark ?x))"),
            PROBLEM.format(places, "(p a n9)"),
        )
        assert len(list(f.subterms(umop.loads(*text).goal))) < 2 * 16**3
    monkeypatch.setattr(derivation, "_MAX_PARTS", 1000)
    with pytest.raises(umop.UnsupportedError, match="limit of 1,000 parts"):
        umop.loads(text[0].replace("(p ?x ?z)", "(p ?z ?x)"), text[1])


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        (
            "(:derived (q ?x) (not (r ?x))) (:derived (r ?x) (p ?x ?x)) (:derived (p ?x ?y) (q ?x))",
            "q -> not r -> p -> q",
        ),
        ("(:derived (seen ?x) (mark ?x))", "seen is a derived predicate"),
        ("(:derived (mark ?x) (edge ?x ?x))", "mark is a derived predicate"),
        ("(:derived (q ?x ?y) (edge ?x ?y))", "q takes 1 argument, not 2"),
        ("(:derived q)", "expected a predicate and a condition"),
        ("(:action toss :effect (probabilistic 0.6 (mark a) 1/2 (and)))", "add up to 1.1"),
        ("(:action toss :effect (probabilistic -0.1 (mark a)))", "below 0"),
        ("(:action toss :effect (probabilistic 1/0 (mark a)))", "expected a chance"),
        ("(:action toss :effect (probabilistic 0.5))", "pairs"),
    ],
)
def test_mistakes(rules, words):
    with pytest.raises(umop.InputError, match=words) as raised:
        umop.loads(DOMAIN.format(rules), PROBLEM.format("a", "(seen a)"))
    assert raised.value.place


def test_a_derived_atom_is_no_part_of_a_state():
    plan = umop.solve(umop.load(*EXAMPLES.glob("canals-*.pddl"))).plan
    with pytest.raises(umop.InputError, match="no part of a state"):
        plan.actions(["(wet pond)"])


def test_simulation_draws_by_nested_chances_and_rewards_are_ignored():
    problem = umop.loads("""(define (domain d) (:predicates (done) (a) (b) (never))
        (:action toss :effect (and (done) (decrease (reward) 1)
            (probabilistic .8 (probabilistic 1/4 (a) 0 (never)) 0.1 (b)))))
        (define (problem p) (:domain d) (:init) (:goal (and (done) (not (never))))
            (:goal-reward 5) (:metric maximize (reward)))""")
    assert [notice.message for notice in problem.warnings] == ["rewards are ignored"]
    result = umop.solve(problem)
    assert "probability 1" in result.notes[0]
    ends = Counter(tuple(result.plan.simulate(seed=seed).traces[0].steps[-1].state) for seed in range(600))
    shares = [sum(n for atoms, n in ends.items() if atom in atoms) / 600 for atom in ("(a)", "(b)")]
    assert shares == [pytest.approx(0.2, abs=0.05), pytest.approx(0.1, abs=0.04)]
