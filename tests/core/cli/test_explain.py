import json
from dataclasses import replace

import pytest

import umop
from commands import umop_run
from shared_cases import ROOT, expectations

EXAMPLES = ROOT / "examples"
FOOTBRIDGE = (EXAMPLES / "footbridge.nadl").read_text()
DOMAIN = """(define (domain cellar) (:constants a b) (:predicates (full ?x) (match) (lit) (never))
  (:action light :precondition (match) :effect (and (not (match)) (oneof (lit) (and))))
  (:action fill :parameters (?x) :precondition (not (full a)) :effect (and (full ?x) (not (full b)))))"""
PROBLEM = "(define (problem p) (:domain cellar) (:init (match))\n(:goal (and (full a)\n{})))"


def cited(found):
    return [(one["line"], one["text"]) for one in found.conflict]


def test_a_template_is_cited_with_its_values():
    found = umop.explain(umop.loads(FOOTBRIDGE.replace("<= 2", "< 1")))
    assert cited(found) == [
        (35, "at[i] = PLANKS + 1 - home(i), with i = 0"),
        (33, "count(i in 0..WALKERS - 1: on_bridge(at[i])) < 1"),
    ]
    assert (found.best_guarantee, found.ending, len(found.trace)) == (None, "goal-out-of-reach", 1)


def test_a_conjunct_that_the_constants_make_false_is_cited_alone():
    found = umop.explain(umop.loads(FOOTBRIDGE + "  /\\ % a slip\n WALKERS % many\n > 5"))
    assert cited(found) == [(37, "WALKERS > 5")]


def test_the_agent_that_stops_the_world_is_named():
    stuck = FOOTBRIDGE.replace("con: gale\n      pre: true", "con: gale\n      pre: ~gale")
    assert "No precondition of Weather holds" in str(umop.explain(umop.loads(stuck)))


def test_an_assumption_is_offered_in_words_that_can_be_pasted():
    found = umop.explain(umop.loads(FOOTBRIDGE), algo="strong")
    assert (found.best_guarantee, found.ending) == ("strong-cyclic", "state-repeats")
    assert len(found.trace) <= 4
    assert found.changes == [{"kind": "assume", "text": "assume repeatedly ~gale"}]
    assert umop.solve(umop.loads(FOOTBRIDGE + found.changes[0]["text"]), algo="strong").status == "solved"


def test_an_action_and_fewer_initial_states_are_offered():
    text = """variables nat(6) water  bool done
    system agt: Crew  work  con: done  pre: true  eff: done' <=> water < 4
    environment agt: Sea
      calm  con:  pre: true  eff: true
      surge  con: water  pre: water = 0  eff: water' = 5
    initially ~done /\\ water < {}
    always water < 5
    goal done"""
    assert [c["text"] for c in umop.explain(umop.loads(text.format(4))).changes] == [
        "water != 0",
        "Sea never does surge (line 5)",
    ]
    assert [c["text"] for c in umop.explain(umop.loads(text.format(6))).changes] == [
        "water >= 1 /\\ water <= 3"
    ]


@pytest.mark.parametrize(
    ("goal", "conflict", "best"),
    [
        ("(lit)", [(3, "(lit)")], "optimistic"),
        ("(never)", [(3, "(never)")], None),
        ("(forall (?x) (or (never) ; why\n (= ?x a)))", [(3, "(or (never) (= ?x a)), with ?x = b")], None),
    ],
)
def test_pddl(goal, conflict, best):
    found = umop.explain(umop.loads(DOMAIN, PROBLEM.format(goal)))
    assert (cited(found), found.best_guarantee) == (conflict, best)
    assert found.trace[0]["state"] == ["(match)"]


def test_a_problem_that_a_program_changed_is_not_read_again():
    problem = umop.loads(DOMAIN, PROBLEM.format(""))
    assert umop.explain(problem).status == "solved"
    assert umop.explain(replace(problem, goal=umop.formula.FALSE)).status == "unsolvable"


def test_ar():
    text = "fluent p, q; action a; a causes p; initially ~p /\\ ~q;\ngoal p /\\ q;"
    assert cited(umop.explain(umop.loads(text, frontend="ar"))) == [(2, "q")]


def test_the_command(tmp_path):
    page = tmp_path / "run.html"
    done = umop_run("explain", EXAMPLES / "robot-baby.nadl", "--json", "-o", page)
    report = json.loads(done.stdout)
    assert (done.returncode, report["status"], report["best_guarantee"]) == (0, "unsolvable", "optimistic")
    assert report["trace"] == [
        {
            "state": {"pos": 0, "robot_works": True},
            "action": {"Robot": "Lift-Block"},
            "environment": {"Baby": "Hit-Robot"},
        },
        {"state": {"pos": 1, "robot_works": False}},
    ]
    assert page.read_text().lower().startswith("<!doctype html")
    umop_run("explain", EXAMPLES / "robot-baby.nadl", "-o", tmp_path / "p.plan")
    assert umop.load_plan(tmp_path / "p.plan").verify().unsolvable == "proved"
    solved = json.loads(umop_run("explain", EXAMPLES / "footbridge.nadl", "--json").stdout)
    assert (solved["status"], solved["best_guarantee"], "trace" in solved) == (
        "solved",
        "strong-cyclic",
        False,
    )
    missing = umop_run("explain", tmp_path / "none.nadl", "--json")
    assert (missing.returncode, json.loads(missing.stdout)["status"]) == (33, "error")


def test_at_a_limit_it_gives_what_it_has(monkeypatch):
    def out_of_memory(*_):
        raise MemoryError

    monkeypatch.setattr("umop.explanation.trials.Trials.has_plan", out_of_memory)
    found = umop.explain(umop.loads(FOOTBRIDGE), algo="strong")
    assert (found.status, found.least, len(found.conflict)) == ("unsolvable", False, 11)
    assert "may not be least" in str(found)
    assert "best_guarantee" not in found.as_json()
    assert umop.explain(umop.loads(FOOTBRIDGE), time_limit=1e-3).status == "timeout"


CASES = {
    path: algo
    for folder in ("nadl", "games", "lasting", "pddl", "richer")
    for path, algo, fields in expectations(f"cases/{folder}")
    if fields.get("status") == "unsolvable"
}


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_shared_cases(path):
    found = umop.explain(umop.load(*(sorted(path.glob("*.pddl")) or [path])), algo=CASES[path])
    assert (found.status, found.least, found.unfinished) == ("unsolvable", True, ())
    assert all(one["line"] for one in found.conflict)
