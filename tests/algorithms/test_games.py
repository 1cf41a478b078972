"""Agents that react to each other through `does`, and plans against an opponent."""

import json
import re
from collections import Counter
from statistics import mean

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from shared_cases import ROOT

BREAKAWAY = EXAMPLES / "breakaway.nadl"
KICK_OFF = {"ball": 0, "sent_off": False}
AMBUSH = """
variables bool home
system agt: Scout
  sneak con: home pre: true eff: home'
  shout con: pre: true eff: true
environment agt: Guard
  doze con: pre: true eff: true
  pounce con: pre: true eff: {pounce}
initially ~home
goal home
"""


@pytest.mark.parametrize("algo", ["strong-cyclic", "adversarial"])
@pytest.mark.parametrize("environment", ["random", "hostile"])
def test_the_worked_example_has_the_figures_in_the_manual(algo, environment):
    plan = umop.solve(umop.load(BREAKAWAY), algo=algo).plan
    runs = plan.simulate(environment=environment, runs=200, max_steps=100)
    goals = runs.endings.count("goal")
    assert goals == (0 if (algo, environment) == ("strong-cyclic", "hostile") else 200)
    row = f"| `{algo}` | `{environment}` | {goals} | {mean(runs.lengths):.1f} |"
    assert row in (ROOT / "docs/guarantees.md").read_text(encoding="utf-8")


def test_check_accepts_the_game():
    assert umop_json("check", BREAKAWAY) == {"status": "ok", "warnings": []}


@pytest.mark.parametrize(
    ("mistake", "meant"), [("does(Defendr, block)", "Defender"), ("does(Defender, blok)", "block")]
)
def test_check_places_a_misspelt_does(mistake, meant):
    done = umop_run("check", stdin=BREAKAWAY.read_text().replace("does(Defender, block)", mistake))
    assert done.returncode == 33
    assert re.search(r":17:\d+: error", done.stderr)
    assert f"did you mean {meant}?" in done.stderr


def test_translate_keeps_does():
    text = umop_run("translate", BREAKAWAY).stdout
    assert "does(Defender, cover-left)" in text
    original, translated = (
        umop.solve(problem, algo="adversarial", cover="all").plan.rules()
        for problem in (umop.load(BREAKAWAY), umop.loads(text))
    )
    assert original == translated != []


def test_query_draws_afresh_for_each_line(tmp_path):
    path = tmp_path / "game.plan"
    umop.solve(umop.load(BREAKAWAY), algo="adversarial").plan.save(path)

    def draws(seed):
        lines = f"{json.dumps(KICK_OFF)}\n" * 600
        done = umop_run("query", path, "--json", "--limit", 1, "--seed", seed, stdin=lines)
        return [json.loads(line)["actions"][0]["Striker"] for line in done.stdout.splitlines()]

    first = draws(1)
    counts = Counter(first)
    assert counts.keys() == {"shoot", "run-left", "run-right"}
    assert all(150 < count < 250 for count in counts.values())
    assert first == draws(1) != draws(2)


@pytest.mark.parametrize(
    ("pounce", "drawn_from"),
    [("does(Scout, shout)", ["sneak"]), ("true", ["sneak", "shout"])],
    ids=["only a shout lets the guard pounce", "a pounce goes with either action"],
)
def test_a_safe_action_is_left_out_only_if_it_enables_a_blocking_pick(pounce, drawn_from):
    result = umop.solve(umop.loads(AMBUSH.format(pounce=pounce)), algo="adversarial")
    assert result.status == "solved"
    assert {action["Scout"] for action in result.plan.actions({"home": False})} == set(drawn_from)
    assert result.plan.verify(method="explicit")
    assert result.plan.verify(method="symbolic")
    assert result.plan.simulate(environment="hostile", runs=20).success_rate == 1


@pytest.mark.parametrize("format", ["ipc", "prp"])
def test_a_drawn_plan_is_no_fixed_policy(format):
    problem = umop.load(EXAMPLES / "courier-domain.pddl", EXAMPLES / "courier-problem.pddl")
    with pytest.raises(umop.UnsupportedError, match="draws at random"):
        umop.solve(problem, algo="adversarial").plan.export(format)
