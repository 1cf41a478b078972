"""`umop compare`, as a user runs it."""

import csv
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

from commands import EXAMPLES, UMOP, umop_json, umop_run
from installing import install
from shared_cases import ROOT
from umop.base.errors import InputError
from umop.study.problems import family_and_size, read_instances

BABY = EXAMPLES / "robot-baby.nadl"
FIXTURE = ROOT / "tests/fixtures" / "study-v1.jsonl"
QUICK = ("--backend", "autoref", "--algo", "optimistic")
FAULTY = """
import os, pathlib, time
import umop
from umop_algorithms.optimistic import Optimistic
from umop_backends import Autoref

class Quitter(Optimistic):
    name = "quitter"
    def plan(self, task):
        return task.new_plan()

class Liar(Optimistic):
    name = "liar"
    guarantee = "strong-cyclic"

class Crasher(Optimistic):
    name = "crasher"
    def plan(self, task):
        os._exit(7)

class Hog(Optimistic):
    name = "hog"
    def plan(self, task):
        self.held = b"x" * 300 * 2**20
        time.sleep(60)

class Waiter(Optimistic):
    name = "waiter"
    def plan(self, task):
        here = pathlib.Path(__file__).parent
        (here / f"{os.getpid()}.pid").touch()
        for _ in range(2400):
            if not (here / "go").exists():
                time.sleep(0.05)
        return super().plan(task)

class Miscounter(Autoref):
    name = "miscounter"
    priority = -1
    def load(self):
        class Manager(super().load()):
            def count(self, node):
                return super().count(node) << 80
        return Manager

class Absent(umop.Backend):
    name = "absent"
    install_hint = "Ask for it nicely"
    def load(self):
        raise ImportError("no such library")

@umop.hookimpl
def umop_algorithms():
    return [Quitter(), Liar(), Crasher(), Hog(), Waiter()]

@umop.hookimpl
def umop_backends():
    return [Miscounter(), Absent()]
"""


@pytest.fixture
def faulty(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", install(tmp_path, {"faulty": FAULTY})["PYTHONPATH"])


def stored(path):
    return [json.loads(line) for line in path.read_text().splitlines()[1:]]


def until(condition):
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def waiters(folder):
    return [int(path.stem) for path in folder.glob("*.pid")]


def gone(pid):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    return True


@contextmanager
def started(*command, **options):
    with subprocess.Popen(list(map(str, command)), start_new_session=True, text=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def test_study_resumes_survives_a_torn_line_and_follows_content(tmp_path):
    problem, results = tmp_path / "baby.nadl", tmp_path / "results"
    shutil.copy(BABY, problem)
    command = ("compare", problem, *QUICK, "--partition", "auto,monolithic", "--jobs", 2, "-o", results)
    rows = umop_json(*command)["rows"]
    alone = umop_json(BABY, *QUICK)
    assert [(row["partition"], row["steps"]) for row in rows] == [
        (partition, alone["steps"]) for partition in ("auto", "monolithic")
    ]
    assert {"umop", "python", "dd"} <= rows[0]["versions"].keys()
    assert min(rows[0]["peak_megabytes"], rows[0]["seconds"]["search"], rows[0]["plan_nodes"]) > 0
    assert umop_json(*command)["rows"] == rows
    results.write_bytes(results.read_bytes()[:-30])
    assert "1 of 2" in umop_run(*command).stderr
    assert len(stored(results)) == 2
    problem.write_text(BABY.read_text().replace("pos", "place"))
    umop_run(*command)
    assert len(stored(results)) == 4


def test_version_1_file_resumes(tmp_path):
    results = Path(shutil.copy(FIXTURE, tmp_path))
    (row,) = umop_json("compare", FIXTURE.with_suffix(".nadl"), *QUICK, "-o", results)["rows"]
    assert row == stored(FIXTURE)[0] | {
        "disagrees": False,
        "verified": None,
        "constants": {},
        "peak_nodes": None,
    }
    assert results.read_bytes() == FIXTURE.read_bytes()


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        ("my notes", 33, "not a results file"),
        ('{"format": "umop-study", "version": 2}\n', 34, "version 2"),
        ('{"format": "umop-study", "version": 1}\n{"problem": 3}\n', 33, ":2: this row is damaged"),
    ],
)
def test_other_files_are_refused_untouched(tmp_path, content, code, words):
    (results := tmp_path / "results").write_text(content)
    done = umop_run("compare", BABY, *QUICK, "-o", results)
    assert (done.returncode, results.read_text()) == (code, content)
    assert words in done.stderr


@pytest.mark.parametrize(
    ("args", "code", "words"),
    [
        (("--backend", "autorf"), 2, "did you mean autoref"),
        (("--algo", "strnog"), 2, "did you mean strong"),
        (("--partition", "0"), 2, "partition must be"),
        (("-O", "colour=red"), 2, "no option colour"),
        (("--verify-time-limit", "5"), 2, "needs --verify"),
        (("--plot", "a.gif"), 2, ".svg or .png"),
        ((__file__, "--frontend", "nadl"), 33, "test_compare.py:1:"),
    ],
)
def test_mistakes_fail_before_any_run(tmp_path, args, code, words):
    done = umop_run("compare", BABY, *QUICK, *args, "-o", "results", cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (code, [])
    assert words in done.stderr


def test_missing_extra_says_how_to_install(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import sys; sys.modules['matplotlib'] = None")
    done = umop_run("compare", BABY, "--html", tmp_path / "r", env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert done.returncode == 2
    assert "umop[plots]" in done.stderr


@pytest.mark.parametrize(
    ("backend", "flag"), [("module://matplotlib_inline.backend_inline", "--html"), ("nonsense", "--plot")]
)
def test_plots_ignore_mplbackend_and_leave_it(tmp_path, backend, flag):
    code = "import os, sys, umop.cli.app as app; print(app.run(sys.argv[1:]), os.environ['MPLBACKEND'])"
    command = [sys.executable, "-c", code, "compare", BABY, *QUICK, flag, tmp_path / "r.svg"]
    done = subprocess.run(command, env=os.environ | {"MPLBACKEND": backend}, capture_output=True, text=True)
    assert done.stdout.endswith(f"0 {backend}\n"), done.stderr
    assert "svg" in (tmp_path / "r.svg").read_text()


def test_failures_are_rows(faulty):
    def outcomes(*args):
        rows = umop_json("compare", BABY, "--jobs", 2, *args)["rows"]
        return [row["status"] for row in rows], " ".join(row["message"] or "" for row in rows)

    statuses, said = outcomes(
        "--backend", "autoref", "--algo", "crasher,hog,classical", "--memory-limit", 200
    )
    assert statuses == ["crashed", "memout", "unsupported"]
    assert "exit code 7" in said
    statuses, said = outcomes("--backend", "absent")
    assert statuses == ["unavailable"]
    assert "Ask for it nicely" in said
    assert outcomes("--backend", "autoref", "--algo", "waiter", "--time-limit", 0.5)[0] == ["timeout"]


def test_wrong_verdict_is_a_disagreement(faulty):
    done = umop_run("compare", BABY, *QUICK, "--algo", "quitter", "--jobs", 2)
    assert done.returncode == 1
    assert "solved (autoref optimistic) against unsolvable (autoref quitter)" in done.stdout


def test_wrong_count_is_a_disagreement_and_names_stay_text(faulty, tmp_path):
    names = [f"=<b>$x^^$-{size}" for size in (1, 2)]
    for size, name in enumerate(names):
        (tmp_path / f"{name}.nadl").write_text(BABY.read_text() + "\n" * size)
    outputs = ("--csv", "r.csv", "--html", "r.html", "--plot", "r.png", "--jobs", 2)
    files = (f"{name}.nadl" for name in names)
    done = umop_run("compare", *files, *QUICK, "--backend", "miscounter", *outputs, cwd=tmp_path)
    assert done.returncode == 1
    right, wrong, *_ = csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines())
    assert (right["problem"], wrong["disagrees"], wrong["versions.extra"]) == (f"'{names[0]}", "True", "1.5")
    assert wrong["initial_states"] == f"'{int(right['initial_states']) << 80}"
    page = (tmp_path / "r.html").read_text()
    assert "=&lt;b&gt;$x" in page and "=<b>" not in page
    assert (tmp_path / "r.png").read_bytes().startswith(b"\x89PNG")


def test_pddl_files_are_paired(tmp_path):
    kinds = {"a/p1": "problem", "a/z": "domain", "b/domain": "domain", "c/p1": "problem"}
    for name, kind in kinds.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.pddl").write_text(f"; (define (domain old))\n(DEFINE\n ({kind} x))")
    files = [str(tmp_path / f"{name}.pddl") for name in kinds]
    pairs = [(instance.name, instance.sources[0].name) for instance in read_instances(files, None)]
    assert pairs == [("a/p1", files[1]), ("c/p1", files[2])]
    with pytest.raises(InputError, match="no domain"):
        read_instances(files[:1], None)


def test_families():
    assert family_and_size("domain1-016-big") == ("domain1-N-big", 16)
    assert family_and_size("set2/movie") is None


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_ctrl_c_keeps_rows_and_leaves_no_process(faulty, tmp_path):
    results = tmp_path / "results"
    command = (*UMOP, "compare", BABY, *QUICK, "--algo", "waiter", "-o", results)
    with started(*command, stderr=subprocess.PIPE) as study:
        until(lambda: waiters(tmp_path) and results.exists() and results.read_text().count("\n") == 2)
        children = psutil.Process(study.pid).children(recursive=True)
        os.killpg(study.pid, signal.SIGINT)
        assert "Traceback" not in study.communicate(timeout=60)[1]
        assert study.returncode == 130
        until(lambda: all(gone(child.pid) for child in children))
    assert [row["status"] for row in stored(results)] == ["solved"]


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
def test_cluster_survives_the_loss_of_a_worker(faulty, tmp_path):
    contact, results = tmp_path / "scheduler.json", tmp_path / "results"
    dask, local = (sys.executable, "-m", "dask"), ("--host", "127.0.0.1", "--no-dashboard")
    local += ("--dashboard-address", "127.0.0.1:0", "--scheduler-file", contact)
    worker = (*dask, "worker", *local, "--nthreads", 1, "--local-directory", tmp_path)
    with started(*dask, "scheduler", *local, "--port", 0), started(*worker) as doomed, started(*worker):
        address = json.loads(until(lambda: contact.exists() and contact.read_text()))["address"]
        command = (*UMOP, "compare", BABY.name, "--backend", "autoref", "--algo", "waiter", "--repeat", 5)
        command += ("--scheduler", address, "-o", results)
        with started(*command, cwd=EXAMPLES) as study:
            until(lambda: waiters(tmp_path))
            study.send_signal(signal.SIGINT)
            assert study.wait(60) == 130
            until(lambda: all(map(gone, waiters(tmp_path))))
        with started(*command, cwd=EXAMPLES) as study:
            until(lambda: sum(not gone(pid) for pid in waiters(tmp_path)) == 2)
            os.killpg(doomed.pid, signal.SIGKILL)
            (tmp_path / "go").touch()
            assert study.wait(120) == 0
        checked = umop_json("compare", BABY, *QUICK, "--algo", "liar", "--verify", "--scheduler", address)
        assert [row["verified"] for row in checked["rows"]] == [True, False]
    assert sorted((row["repeat"], row["status"]) for row in stored(results)) == [
        (repeat, "solved") for repeat in range(1, 6)
    ]


def test_unreachable_scheduler():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = umop_run("compare", BABY, *QUICK, "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}")
    assert done.returncode == 2
    assert "cannot reach a Dask scheduler" in done.stderr
