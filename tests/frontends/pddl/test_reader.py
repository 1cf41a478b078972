"""What the PDDL reader accepts, and how it reports the rest."""

import re
from random import Random

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from umop_frontends.pddl import Pddl

DOMAIN = """(define (domain rooms)
  (:requirements :typing)
  (:types room)
  (:predicates (at ?r - room) (door ?a ?b - room) (done))
  (:action go
    :parameters (?a ?b - room)
    :precondition (and (at ?a) (door ?a ?b))
    :effect (and (not (at ?a)) (at ?b)))
  (:action finish
    :parameters ()
    :precondition (and)
    :effect (done)))
"""
PROBLEM = """(define (problem two)
  (:domain rooms)
  (:objects hall attic - room)
  (:init (at hall) (door hall attic))
  (:goal (and (at attic) (done))))
"""
HERE = "§"  # in a replacement: where the message must point


def edited(old, new):
    assert old in DOMAIN + PROBLEM
    if old in DOMAIN:
        return DOMAIN.replace(old, new, 1), PROBLEM
    return DOMAIN, PROBLEM.replace(old, new, 1)


LENIENT = {
    "no requirements": edited("(:requirements :typing)", ""),
    "no parameters": edited(":parameters ()", ""),
    "no precondition": edited(":precondition (and)", ""),
    "empty precondition": edited(":precondition (and)", ":precondition ()"),
    "upper case": (DOMAIN.upper(), PROBLEM.title()),
    "repeated in init": edited("(at hall)", "(at hall) (at hall)"),
    "repeated in effect": edited("(at ?b)", "(at ?b) (at ?b)"),
    "two actions, one name": edited("(:action finish", "(:action go :parameters (?a ?b))(:action finish"),
    "type and predicate": edited("(:predicates", "(:predicates (room ?r - room)"),
    "either order": (PROBLEM, DOMAIN),
    "one file": (DOMAIN + PROBLEM,),
    "comments": edited("(at hall)", "(at ; the start (\n hall)"),
    "dash against the type": edited("attic - room", "attic -room"),
    "typeset dash": edited("attic - room", "attic \u2013 room"),
    "types in a circle": edited("(:types room)", "(:types room - space space - room)"),
    "false in init": edited("(at hall)", "(at hall) (not (done))"),
    "and in init": edited("(at hall)", "(and (and) () (and (at hall) (not (done)) (= (fuel) 2)))"),
    "a function that nothing reads": edited("(at ?b)", "(at ?b) (increase (visits ?b) (unknown ?a))"),
}


@pytest.mark.parametrize("texts", LENIENT.values(), ids=LENIENT)
def test_lenient_form(texts):
    problem = umop.loads(*texts)
    assert not problem.warnings
    assert umop.solve(problem, algo="strong").as_json()["steps"] == 2


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        (":precondition (and)", ":precondition (at attic)", "does not declare attic"),
        (":precondition (and)", ":precondition (not (at cellar))", "does not declare cellar"),
        (":effect (done)", ":effect (and (done) (increase (total-cost) 9))", "costs are ignored"),
        ("(at ?b)", "(at ?b) (att ?b)", "undeclared predicate att did you mean at?"),
        ("(at hall)", "(at hall) (lit hall)", "undeclared predicate lit"),
        ("(at ?r - room)", "(at ?r - (either room rooom))", "undeclared type rooom, which no object has did"),
        (":precondition (and)", ":precondition (forall (?c - cat) (at ?c))", "undeclared type cat"),
        ("(:types room)", "", "undeclared type room declare it"),
        ("(at hall)", "(and (not (at hall))) (at hall)", "both (at hall) and its negation"),
        ("(at hall)", "(at hall) (not (and (at hall)))", "not takes one atom"),
        ("(at hall)", "(at hall) (= (f) 1) (= (f) 1.0) (= (f) 2)", "(f) is given two values"),
        ("(at hall)", "(at hall) (= hall attic)", "this value is ignored"),
        ("(:goal", "(:metric minimize (total-time)) (:goal", "no action increases total-time"),
        ("(:goal", "(:metric maximize (total-cost)) (:goal", "this metric is ignored"),
        ("(:goal", "(:metric minimize (+ (f) (g))) (:goal", "this metric is ignored"),
        ("(:goal", "(:metric) (:goal", "this metric is ignored"),
        ("(at ?b)", "(at ?b) (increase (total-cost))", "increase takes 2 parts"),
        ("(at ?b)", "(at ?b) (increase (total-cost) (fare ?c))", "ignored: undeclared variable ?c"),
        ("(at ?b)", "(at ?b) (increase (total-cost) (total-cost))", "cannot depend on total-cost"),
    ],
)
def test_lenient_with_a_warning(old, new, warning):
    problem = umop.loads(*edited(old, new))
    assert [warning in f"{notice.message} {notice.hint}" for notice in problem.warnings] == [True]
    assert umop.solve(problem, algo="strong").as_json()["steps"] == 2


@pytest.mark.parametrize("goal", ["", "()", "(and)", "(and () (and))"])
def test_an_empty_goal_holds_at_once(goal):
    problem = umop.loads(*edited("(and (at attic) (done))", goal))
    assert [notice.message for notice in problem.warnings] == [
        "the goal is empty, so it holds from the start"
    ]
    assert umop.solve(problem, algo="strong").steps == 0


MISTAKES = [
    ("(and (at ?a)", "(and (§att ?a)", "undeclared predicate att"),
    ("(at attic)", "(§in attic)", "undeclared predicate in"),
    (":effect (done)", ":effect (§one-of (done) (and))", "did you mean oneof?"),
    (":effect (done)", ":effect (not (§and))", "expected an atom here"),
    ("(at hall)", "(lit hall) (§lit)", "lit takes 1 argument, not 0"),
    (":effect (done)", ":effect (§increase)", "expected a function and an amount"),
    ("attic - room", "attic - §rom", "undeclared type rom"),
    ("(at hall)", "(at §hal)", "unknown object hal"),
    ("(at attic)", "(at §loft)", "unknown object loft"),
    ("(at ?b)", "(at §?c)", "undeclared variable ?c"),
    ("(at ?b)", "(§at ?a ?b)", "at takes 1 argument, not 2"),
    ("(:domain rooms)", "(:domain §blocks)", "for the domain blocks"),
    (":effect (done)", "§:efect (done)", "not a part of an action"),
    (":effect (done)", ":effect (§or (done))", "an effect cannot use or"),
    (":effect (done)", ":effect (§oneof)", "at least one outcome"),
    (":precondition (and)", ":precondition (§oneof (done))", "belongs in an effect"),
    ("(:types room)", "§(:types room", "never closed"),
    ("(at ?r - room)", "§(at ?r - room", "never closed"),
    ("(?a ?b - room)", "§(?a ?b - room", "never closed"),
    ("(and (at ?a) (door ?a ?b))", "§(and (at ?a) (door ?a ?b)", "never closed"),
    ("(and (at ?a) (door", "(and §(at ?a (door", "never closed"),
    ("(not (at ?a))", "§(not (at ?a)", "never closed"),
    ("(at hall)", "§(at hall", "never closed"),
    ("(:init (at hall) (door hall attic))", "§(:init (at hall) (door hall attic)", "never closed"),
    ("(at attic)", "§(at attic", "never closed"),
    ("(done))))", "(done))))§)", "closes nothing"),
    ("(at hall)", "(at §(hall))", "expected a name"),
]
UNSUPPORTED = [
    ("(:action finish", "(§:durative-action finish", "durative actions"),
    ("(:action finish", "(§:axiom (done) (and)) (:action finish", "axioms"),
    (":effect (done)", ":effect (§decrease (fuel) 1)", "numeric fluents"),
    (":precondition (and)", ":precondition (§> (fuel) 1)", "numeric fluents"),
    (":precondition (and)", ":precondition (= §(fuel) 1)", "numeric fluents"),
    (":precondition (and)", ":precondition (= 1 §(fuel))", "numeric fluents"),
    (
        ":effect (done)",
        ":effect (and (increase (wear) 1) (increase (total-cost) §(wear)))",
        "numeric fluents",
    ),
    ("(:goal", "(§:fairness :a (finish)) (:goal", "fairness assumptions"),
    ("(at hall)", "(and (§oneof (at hall) (at attic)))", "uncertain initial state"),
    ("(at hall)", "(§at 10 (done))", "timed initial literals"),
    ("(at hall)", "(§oneof (at hall) (at attic))", "uncertain initial state"),
]


@pytest.mark.parametrize(
    ("old", "new", "cause", "code"),
    [(*case, 33) for case in MISTAKES] + [(*case, 34) for case in UNSUPPORTED],
)
def test_error_has_place_and_cause(old, new, cause, code):
    texts = edited(old, new)
    with pytest.raises(umop.UmopError, match=re.escape(cause)) as caught:
        umop.loads(*[text.replace(HERE, "") for text in texts])
    culprit = int(HERE in texts[1])
    lines = texts[culprit].partition(HERE)[0].split("\n")
    assert str(caught.value.place) == f"<text {culprit + 1}>:{len(lines)}:{len(lines[-1]) + 1}"
    assert caught.value.exit_code == code


def test_exit_codes(tmp_path):
    (tmp_path / "d.pddl").write_text(DOMAIN)
    alone = umop_run("d.pddl", "--algo", "strong", cwd=tmp_path)
    assert alone.returncode == 33
    assert "d.pddl:1:9: error: this is a domain, and the problem file is missing" in alone.stderr
    (tmp_path / "p.pddl").write_text(PROBLEM.replace("(:goal", "(:htn"))
    arguments = "d.pddl", "p.pddl", "--algo", "strong"
    report = umop_json(*arguments, cwd=tmp_path)
    assert (report["file"], report["line"], report["column"]) == ("p.pddl", 5, 4)
    assert umop_run(*arguments, cwd=tmp_path).returncode == 34


CONDITIONS = [
    ["and"],
    ["or", "and"],
    ["or (not (at ?a))", "and (at ?a)"],
    ["not"],
    ["imply (at ?a)"],
    ["forall ()", "exists ()"],
    ["forall (?x - room)"],
    ["exists (?x# - room)"],
]
EFFECTS = [
    ["and"],
    ["oneof"],
    ["oneof (at ?b)"],
    ["when (at ?a)"],
    ["forall (?x - room)"],
    ["forall ()", "when (at ?a)", "oneof", "and (increase (total-cost) (+ 1 2))"],
]
NESTS = [
    *[("(door ?a ?b)", "{}", words) for words in CONDITIONS],
    *[("(at ?b)", "{}", words) for words in EFFECTS],
    ("(at ?a)", "(not (at ?a)) (when {} (increase (total-cost) (/ 1 2)))", CONDITIONS[2]),
    ("(at attic)", "{}", ["forall (?x - room)", "or (at attic)", "exists ()", "and (done)"]),
    ("(at hall)", "{}", ["and"]),
    ("1", "(at ?b) (increase (total-cost) {})", ["+ 1", "-"]),
]


@pytest.mark.parametrize(("core", "frame", "words"), NESTS, ids=[f"{n[0]} in {n[2]}" for n in NESTS])
def test_nesting_limit(core, frame, words):
    def nested(depth):
        opening = "".join(f"({words[n % len(words)].replace('#', str(n))} " for n in range(depth))
        nest = frame.format(f"{opening}{core}{')' * depth}")
        return edited(core, nest) if frame == "{}" else edited("(at ?b)", f"(at ?b) {nest}")

    result = umop.solve(umop.loads(*nested(990)), algo="strong")
    assert result.steps == 2
    assert result.plan.verify()
    with pytest.raises(umop.InputError, match="limit of 1,000"):
        umop.loads(*nested(1002))


def mutated(seed):
    rng = Random(seed)
    texts = [(EXAMPLES / f"courier-{part}.pddl").read_text() for part in ("domain", "problem")]
    which = rng.randrange(2)
    tokens = re.findall(r"\([^()]*\)|[()]|[^\s()]+", re.sub(";.*", "", texts[which]))
    odd = ["()", "(())", "-", "?", "either", "(either)", "=", "forall", "when", "not", "object", "none", "1"]
    if rng.random() < 0.5:
        tokens = re.findall(r"[()]|[^\s()]+", " ".join(tokens))
    for _ in range(rng.randint(1, 2)):
        at = rng.randrange(len(tokens))
        tokens[at : at + rng.randrange(2)] = rng.choices(rng.choice([tokens, odd]), k=rng.randrange(2))
    texts[which] = " ".join(tokens[: rng.randrange(1, len(tokens))] if rng.random() < 0.1 else tokens)
    return texts


def check_mutant(seed):
    try:
        problem = umop.loads(*mutated(seed), frontend="pddl")
    except (umop.InputError, umop.UnsupportedError) as error:
        assert error.place is not None
    else:
        plan = umop.solve(problem, algo="strong-cyclic").plan
        assert plan is None or plan.verify()


def test_damaged_files_get_an_answer_or_a_placed_error():
    for seed in range(250):
        check_mutant(seed)


@pytest.mark.parametrize(
    ("text", "part"),
    [
        (DOMAIN, "domain"),
        (PROBLEM.upper(), "problem"),
        (f"; (define (domain rooms))\n{PROBLEM}", "problem"),
        ("( define ; of rooms\n ( domain rooms))", "domain"),
        (DOMAIN + PROBLEM, "whole"),
        (PROBLEM + DOMAIN, "whole"),
        ("(define (domains rooms))", "whole"),
    ],
)
def test_which_part_a_file_is(text, part):
    assert Pddl().part(umop.Source("t.pddl", text)) == part
