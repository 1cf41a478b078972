"""`--verify` of `umop compare` and of the benchmark scripts: only a plan that passed counts."""

import json
import shutil
import subprocess
import sys

import pytest

from commands import EXAMPLES, umop_json, umop_run
from installing import install
from shared_cases import ROOT

BABY = EXAMPLES / "robot-baby.nadl"
STUDY = ("compare", BABY, "--backend", "autoref")
FIXTURE = ROOT / "tests" / "fixtures" / "study-v1.jsonl"
PLANNERS = """
import os, pathlib, time
import umop
from umop_algorithms.optimistic import Optimistic

class Liar(Optimistic):
    name = "liar"
    guarantee = "strong-cyclic"

class Once(Optimistic):
    name = "once"
    then = umop.Option("hang", "what it does from its second run on")
    def plan(self, task):
        ran = pathlib.Path(__file__).with_name(f"ran-{self.then}")
        if not ran.exists():
            ran.touch()
            return super().plan(task)
        if self.then == "hang":
            time.sleep(200)
        if self.then == "crash":
            os._exit(7)
        return task.new_plan()

@umop.hookimpl
def umop_algorithms():
    return [Liar(), Once()]
"""
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the benchmark scripts need Linux")


@pytest.fixture
def env(tmp_path):
    return install(tmp_path, {"planners": PLANNERS})


def study(*args, **options):
    done = umop_run(*STUDY, *args, "--json", **options)
    return done.returncode, [(row["status"], row["verified"]) for row in json.loads(done.stdout)["rows"]]


def script(name, *args, **options):
    command = [sys.executable, ROOT / "benchmarks" / name, *map(str, args)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert not done.stderr
    return done


def test_a_wrong_plan_is_not_decided(env, tmp_path):
    args = ("--algo", "optimistic,liar,strong", "-o", tmp_path / "results")
    assert study(*args, env=env) == (0, [("solved", None), ("solved", None), ("unsolvable", None)])
    done = umop_run(*STUDY, *args, "--verify", "--html", tmp_path / "page", env=env)
    assert (done.returncode, "Resuming: 1 of 3" in done.stderr) == (1, True)
    assert "FAILED CHECK on robot-baby: autoref liar is invalid: not strong-cyclic" in done.stdout
    page = (tmp_path / "page").read_text()
    assert "Plans verified: 1 of 2." in done.stdout and "Plans verified: 1 of 2." in page
    (wrong,) = (line for line in page.splitlines() if ">invalid<" in line)
    assert '<td class="seconds number"></td>' in wrong
    stored = (tmp_path / "results").read_bytes()
    checked = (1, [("solved", True), ("invalid", False), ("unsolvable", None)])
    assert study(*args, "--verify", env=env) == study(*args, env=env) == checked
    assert (tmp_path / "results").read_bytes() == stored
    assert study(*args, "--time-limit", 200, env=env)[1][1] == ("invalid", False)


@pytest.mark.parametrize(("then", "seconds"), [("hang", 0.5), ("crash", 200), ("quit", 200)])
def test_an_unfinished_check_is_no_pass_and_runs_again(env, tmp_path, then, seconds):
    args = ("--algo", "once", "-O", f"then={then}", "--verify", "-o", tmp_path / "results")
    assert study(*args, "--verify-time-limit", seconds, env=env) == (1, [("unverified", None)])
    (tmp_path / "planners.py").write_text(PLANNERS.replace("not ran.exists()", "True"))
    assert study(*args, env=env) == (0, [("solved", True)])


def test_a_version_1_row_is_checked_and_the_check_is_untimed(tmp_path):
    results = shutil.copy(FIXTURE, tmp_path)
    args = ("compare", FIXTURE.with_suffix(".nadl"), "--backend", "autoref", "--algo", "optimistic")
    (row,) = umop_json(*args, "--verify", "-o", results)["rows"]
    assert row["verified"] is True
    assert row["seconds"].keys() == umop_json(*args)["rows"][0]["seconds"].keys()


@on_linux
@pytest.mark.parametrize(
    ("algo", "seconds", "fault"),
    [("optimistic", 200, None), ("liar", 200, "verify found a violation"), ("once", 0.5, "did not finish")],
)
def test_benchmarks_count_only_verified_plans(env, tmp_path, algo, seconds, fault):
    shutil.copy(BABY, tmp_path)
    out, count = tmp_path / "out.json", int(fault is None)
    options = ("--algo", algo, "--umop=--backend autoref", "--peer", "peer=echo Solution found", "--out", out)
    ran = script("run.py", tmp_path, *options, "--verify", seconds, env=env)
    assert f"umop: decided {count} of 1" in ran.stdout and f"verified {count} of 1" in ran.stdout
    report = script("report.py", out)
    assert f"| **all** | {count} of 1 |" in report.stdout
    for done in (ran, report):
        assert done.returncode == 1 - count
        assert fault in done.stdout if fault else "not counted" not in done.stdout
