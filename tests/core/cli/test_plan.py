import subprocess
import sys

import pytest

from commands import EXAMPLES, umop_json, umop_run
from shared_cases import ROOT

ROBOT = EXAMPLES / "robot-baby.nadl"


@pytest.mark.parametrize(
    "args",
    [
        ["--backend", "cudd", "--algo", "optimistic", ROBOT],
        [ROBOT, "--algo", "optimistic"],
        ["plan", "--algo=optimistic", ROBOT],
        ["--algo", "optimistic", "plan", ROBOT],
        ["--algo", "optimistic"],
    ],
)
def test_plan_is_the_default_command(args):
    done = umop_run(*args, stdin=ROBOT.read_text())
    assert done.returncode == 0
    assert "Covered: 1 of 1" in done.stdout
    assert "pos=0..2, robot_works  ->  Robot: Lift-Block" in done.stdout


def test_no_plan_shows_a_state_and_what_to_try():
    done = umop_run("--algo", "strong", ROBOT)
    assert done.returncode == 11
    assert "pos=0, robot_works" in done.stdout
    assert "--algo strong-cyclic" in done.stdout


def test_json_report():
    report = umop_json("--algo", "classical", EXAMPLES / "movie.nadl")
    assert (report["status"], report["steps"], len(report["sequence"])) == ("solved", 7, 7)
    assert report["seconds"]["total"] > 0


@pytest.mark.parametrize(
    ("args", "code", "cause"),
    [
        (["missing.nadl"], 33, "missing.nadl"),
        ([EXAMPLES], 33, "folder"),
        (["verfy", "x.plan"], 2, "did you mean verify?"),
        ([ROOT / "tests/fixtures/robot-baby-v1.plan"], 33, "saved plan"),
        ([], 33, "empty"),
        ([ROBOT, "--algo", "optimistc"], 2, "did you mean optimistic?"),
        ([ROBOT, "--backend", "nope"], 2, "unknown back end nope"),
        ([ROBOT, "--frontend", "nope"], 2, "unknown front end nope"),
        ([ROBOT, "--partition", "0"], 2, "partition must be"),
        ([ROBOT, "--cover", "most"], 2, "cover must be"),
        ([ROBOT, "--fast"], 2, "--fast"),
        ([ROBOT, "--algo", "classical"], 34, "--algo strong"),
    ],
)
def test_failures_get_one_line(args, code, cause):
    done = umop_run(*args)
    assert (done.returncode, done.stdout, len(done.stderr.splitlines())) == (code, "", 1)
    assert cause in done.stderr
    assert umop_json(*args)["status"] == "error"


def test_json_error_has_the_place():
    report = umop_json(stdin="variables bool a system agt: A\n go con: a pre: b eff: a' initially a goal a")
    assert (report["file"], report["line"], report["column"]) == ("<stdin>", 2, 17)


def test_no_initial_state_is_solved_with_a_warning():
    done = umop_run(
        "--json", stdin="variables bool a system agt: A go con: pre: a eff: a initially false goal a"
    )
    assert done.returncode == 0
    assert '"initial_states": 0' in done.stdout
    assert "vacuously" in done.stderr


def test_counts_are_exact_at_any_size():
    names = ", ".join(f"x{n}" for n in range(300))
    text = (
        f"variables nat({10**18}) {names} system agt: A go con: pre: true eff: true initially true goal true"
    )
    assert f'"initial_states": 1{"0" * 5400},' in umop_run("--json", stdin=text).stdout


def test_help_imports_no_planner():
    code = "import sys; from umop.cli.app import run; run(['--help']); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "typer" in modules
    assert not {"dd", "lark", "pluggy", "rich", "umop.formula"} & set(modules)


def test_dd_keeps_its_graph_export():
    code = (
        "import sys, umop_backends.cudd, dd.bdd; assert 'networkx' not in sys.modules;"
        "b = dd.bdd.BDD(); b.declare('x'); print(type(dd.bdd.to_nx(b, {b.var('x')})).__name__)"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
        == "MultiDiGraph\n"
    )
