"""Inputs that once got a wrong answer, a wrong message or none, run as a user would."""

import json

import pytest

from commands import umop_run
from shared_cases import ROOT

FOLDER = ROOT / "tests" / "fixtures" / "reported"
CASES = [
    ("undefined-cost", 0, 2, None),
    ("renamed-cost", 0, 2, None),
    ("goal-never-added", 11, None, "nothing adds (folded)"),
    ("contradictory-init", 0, 1, "both (plugged) and its negation"),
    ("empty-goal", 0, 0, "the goal is empty"),
    ("init-and", 0, 1, None),
    ("undeclared-predicate", 0, 3, "undeclared predicate boiling"),
    ("undeclared-type-in-predicate", 0, 1, "undeclared type furniture"),
    ("fairness-section", 34, None, "fairness assumptions are not supported"),
    ("veto.nadl", 0, 2, "go of Robot forbids the environment's action step-in of Person"),
    ("false-warning.nadl", 0, 1, None),
]


def files_of(name):
    return sorted((FOLDER / name).glob("*.pddl")) or [FOLDER / name]


@pytest.mark.parametrize(("name", "code", "steps", "message"), CASES, ids=[case[0] for case in CASES])
def test_plan_and_check(name, code, steps, message):
    planned = umop_run(*files_of(name), "--algo", "optimistic", "--json")
    assert (planned.returncode, json.loads(planned.stdout).get("steps")) == (code, steps)
    for done in (planned, umop_run("check", *files_of(name))):
        assert done.stderr.count(message) == 1 if message else not done.stderr
        assert "contradict each other" not in done.stderr


@pytest.mark.parametrize("algo", ["auto", "strong", "best-effort", "classical"])
def test_the_report_names_the_atom_and_advises_nothing(algo):
    report = umop_run(*files_of("goal-never-added"), "--algo", algo).stdout
    assert "nothing adds (folded)" in report
    assert "Try" not in report
