"""Limits, Ctrl-C and progress. How promptly they act is measured in benchmarks/latency.py."""

import json
import os
import pty
import signal
import subprocess
import time

import psutil
import pytest

import umop
from commands import EXAMPLES, UMOP, umop_run
from models import ENDLESS, LONG


@pytest.mark.parametrize(
    ("option", "value", "code", "status"),
    [("--time-limit", 1, 23, "timeout"), ("--memory-limit", 90, 22, "memout")],
)
@pytest.mark.parametrize("backend", ["cudd", "oxidd"])
def test_limits_hold_inside_the_library(backend, option, value, code, status, tmp_path):
    done = umop_run(
        "--backend",
        backend,
        "--algo",
        "strong",
        "--json",
        option,
        value,
        "-o",
        "p",
        stdin=ENDLESS,
        cwd=tmp_path,
    )
    assert (done.returncode, json.loads(done.stdout)["status"], done.stderr) == (code, status, "")
    assert not list(tmp_path.iterdir())


def test_a_partial_plan_is_saved_at_the_limit(tmp_path):
    done = umop_run("--algo", "strong", "--json", "--time-limit", 4, "-o", tmp_path / "p", stdin=LONG)
    plan = umop.load_plan(tmp_path / "p")
    assert (done.returncode, json.loads(done.stdout)["initial_states"], plan.complete) == (23, 2**40, False)
    assert plan.actions({"x": 5}) == [{"A": "go"}]
    found = plan.verify(method="symbolic")
    assert (found.holds, found.states) == (True, json.loads(done.stdout)["covered_initial_states"])


@pytest.mark.parametrize(
    ("sent", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)]
)
def test_no_process_outlives_the_command(sent, code, tmp_path):
    (tmp_path / "a.nadl").write_text(ENDLESS)
    command = subprocess.Popen(
        [*UMOP, "--algo", "strong", tmp_path / "a.nadl"], stderr=subprocess.PIPE, text=True
    )
    while not (children := psutil.Process(command.pid).children()):
        assert command.poll() is None
        time.sleep(0.05)
    command.send_signal(sent)
    errors = command.communicate(timeout=60)[1]  # returns only once the child has closed the pipe too
    assert command.returncode == code
    assert "Traceback" not in errors
    assert code < 0 or not children[0].is_running()


@pytest.mark.parametrize("no_color", ["", "1"])
def test_progress_on_a_terminal(no_color):
    master, terminal = pty.openpty()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm", "COLUMNS": "100"}
    command = [*UMOP, "--algo", "strong", "--time-limit", "3"]
    subprocess.run(command, input=LONG.encode(), stderr=terminal, stdout=subprocess.DEVNULL, env=environment)
    os.close(terminal)
    shown = os.read(master, 65536).decode()
    os.close(master)
    assert all(word in shown for word in ("search", "iteration", "nodes", "covered"))
    assert ("\x1b" in shown) == (not no_color)


def test_a_closed_pipe_is_quiet():
    command = subprocess.Popen(
        [*UMOP, EXAMPLES / "gripper.nadl"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )
    command.stdout.close()
    assert command.stderr.read() == b""
    command.wait()
