"""`-D`, on each command that reads a model."""

import csv
import json

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run

WALK = """constants N = 3, STEP = 1, COST = [1, 1]
variables nat(N + 1) x
system agt: A up con: x pre: x + STEP <= N eff: x' = x + STEP * COST[0]
initially x = 0 goal x = N"""
QUICK = ("--backend", "autoref", "--algo", "strong")


@pytest.fixture
def walk(tmp_path):
    (tmp_path / "walk.nadl").write_text(WALK)
    return tmp_path / "walk.nadl"


def test_plan_check_and_translate(walk):
    assert umop_json("-DN=6", "-D", "STEP=2", "plan", walk, *QUICK)["steps"] == 3
    assert "Constants set: N=5.\n" in umop_run(walk, "-D", "N=5").stdout
    assert "Constants" not in umop_run(walk).stdout
    assert "nat(8) x" in umop_run("-D", "N=7", "translate", walk).stdout
    assert "no reachable state" in umop_json("check", walk, "-D", "STEP=2")["warnings"][0]["message"]


@pytest.mark.parametrize(
    ("command", "given", "said"),
    [("plan", "N", "NAME=VALUE"), ("check", "=1", "NAME=VALUE"), ("plan", "STP=1", "STEP")],
)
def test_mistakes_are_reported_in_json(walk, command, given, said):
    done = umop_run(command, walk, "-D", given, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (2, "error")
    assert said in done.stdout


def test_verify_reads_a_file_with_the_plans_constants(walk):
    plan, flat = walk.with_name("plan"), walk.with_name("flat.nadl")
    umop_run(walk, "-D", "N=6", "-D", "STEP=2", "-o", plan)
    done = umop_run("verify", plan, walk)
    assert (done.returncode, "Constants set: N=6, STEP=2." in done.stdout) == (0, True)
    assert umop_run("verify", plan, walk, "-D", "STEP=4").returncode == 1
    assert umop_run("verify", plan, "-D", "STEP=4").returncode == 1
    assert umop_run("verify", plan, walk, "-D", "M=4").returncode == 2
    flat.write_text(WALK.replace(", STEP = 1", "").replace("STEP", "2"))
    assert "Constants set: N=6.\n" in umop_run("verify", plan, flat).stdout
    flat.write_text(umop.to_nadl(umop.load_plan(plan).problem))
    assert umop_run("verify", plan, flat).returncode == 0


def test_a_study_sweeps_constants_and_resumes(walk):
    baby, folder = EXAMPLES / "robot-baby.nadl", walk.parent
    study = ("compare", walk, baby, *QUICK, "-o", folder / "results", "-D", "COST=[1,0]")
    rows = umop_json(*study, "-D", "N=2..3,6", "--csv", folder / "r.csv")["rows"]
    assert [(row["problem"], row["constants"], row["steps"]) for row in rows] == [
        ("robot-baby", {}, None),
        *((f"walk COST=[1,0] N={n}", {"COST": "[1,0]", "N": n}, n) for n in (2, 3, 6)),
    ]
    lines = csv.DictReader((folder / "r.csv").read_text("utf-8-sig").splitlines())
    assert [line["constants.N"] for line in lines] == ["", "2", "3", "6"]
    done = umop_run(*study, "-D", "N=06", "-D", "N=4", "--plot", folder / "r.svg")
    assert "Resuming: 2 of 3 runs" in done.stderr
    assert (
        "<!-- N -->" in (picture := (folder / "r.svg").read_text()) and "<!-- walk COST=[1,0] -->" in picture
    )


@pytest.mark.parametrize(
    ("given", "said"),
    [("STP=1,2", "did you mean STEP"), ("N=5..2", "no values"), (f"N=1..{10**30}", "10,000"), ("N=2,x", "x")],
)
def test_a_bad_sweep_runs_nothing(walk, given, said):
    done = umop_run("compare", walk, *QUICK, "-D", given)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr
