"""Closed pipes, and plugins that print, for every command."""

import os
import re
import subprocess
from contextlib import contextmanager

import pytest

from commands import EXAMPLES, UMOP, umop_run
from installing import install

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")

QUICK = "--backend autoref --algo optimistic"
STATE = '{"pos":0,"robot_works":true}'
COMMANDS = {
    "plan": f"plan baby.nadl {QUICK}",
    "query": f"query baby.plan --state {STATE}",
    "simulate": "simulate baby.plan",
    "verify": "verify baby.plan baby.nadl",
    "check": "check baby.nadl",
    "explain": f"explain baby.nadl {QUICK}",
    "compare": f"compare baby.nadl {QUICK}",
    "plugins": "plugins",
}
IN_JSON = [f"{line} --json" for line in COMMANDS.values()]
IN_TEXT = [*COMMANDS.values(), "export baby.plan --format json", "translate baby.nadl", "generate gripper"]
NOISY = """
import ctypes, os, sys
import umop, umop_backends

def chatter():
    print("chatter", flush=True)
    print("chatter", file=sys.__stdout__)
    os.write(1, b"chatter\\n")
    ctypes.CDLL(None).puts(b"chatter")
    ctypes.CDLL(None).fflush(None)

def noisily(function):
    return lambda *args: chatter() or function(*args)

chatter()
umop_backends.Autoref.load = noisily(umop_backends.Autoref.load)
umop.View.action_data = noisily(umop.View.action_data)

@umop.hookimpl
def umop_algorithms():
    chatter()
    return []
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """It holds a problem that draws a warning, and its plan."""
    folder = tmp_path_factory.mktemp("streams")
    text = (EXAMPLES / "robot-baby.nadl").read_text()
    (folder / "baby.nadl").write_text(text + " /\\ (pos = 3 \\/ pos / 0 = 1)\n")
    saved = umop_run("baby.nadl", *QUICK.split(), "-o", "baby.plan", cwd=folder)
    assert (saved.returncode, "warning" in saved.stderr) == (0, True)
    return folder


@pytest.fixture(scope="module")
def noisy(tmp_path_factory):
    return install(tmp_path_factory.mktemp("noisy"), {"noisy": NOISY})


@contextmanager
def broken_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as stream:
        yield stream


def run(line, folder, redirection="", **options):
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", *UMOP, *line.split()]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.run(command, cwd=folder, input=STATE, text=True, timeout=300, **options)


def test_every_command_is_tried():
    listed = re.findall(r"^  (\w+)  ", umop_run("--help").stdout, re.MULTILINE)
    assert set(listed) == {line.split()[0] for line in IN_TEXT}


@pytest.mark.parametrize(
    "line",
    [
        *IN_TEXT,
        *IN_JSON,
        *("--help", "--version", "verify --help", "generate", "generate example", "query baby.plan --json"),
        *("missing.nadl --json", "check missing.nadl --json", "export baby.plan --format dot -o /dev/stdout"),
    ],
)
def test_closed_standard_output_is_141(folder, line):
    with broken_pipe() as pipe:
        done = run(line, folder, stdout=pipe)
    assert done.returncode == 141
    assert "Traceback" not in done.stderr and "Broken" not in done.stderr


def test_no_standard_output_at_all(folder):
    assert run("verify baby.plan", folder, ">&-").returncode == 141
    assert run("export baby.plan --format dot -o out.dot", folder, ">&-").returncode == 0


def test_a_reader_that_leaves_half_way():
    command, env = [*UMOP, "generate", "gripper", "500"], os.environ | {"PYTHONUNBUFFERED": "1"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=env) as process:
        process.stdout.read(1)
        process.stdout.close()
        assert process.wait(60) == 141


@pytest.mark.parametrize(
    ("line", "code"),
    [
        *((line, 0) for line in IN_TEXT),
        ("baby.nadl --algo strong", 11),
        ("missing.nadl", 33),
        ("check missing.nadl --json", 33),
        ("--no-such-option", 2),
    ],
)
def test_closed_standard_error_changes_no_exit_code(folder, noisy, line, code):
    with broken_pipe() as pipe:
        runs = [run(line, folder, stderr=pipe, env=noisy), run(line, folder, "2>&-", env=noisy)]
    for done in runs:
        assert done.returncode == code
        assert not re.search("chatter|warning:|error:|crashed|Not loaded", done.stdout)


@pytest.mark.parametrize("line", ["verify baby.plan -", f"plan - {QUICK}", "check -", "translate -"])
def test_standard_error_closes_before_a_warning(folder, line):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen([*UMOP, *line.split()], cwd=folder, **pipes) as process:
        # More than a pipe holds, so the command has started by the time this is written.
        process.stdin.write((folder / "baby.nadl").read_bytes() + b" " * 2**18)
        process.stderr.close()
        process.stdin.close()
        assert process.wait(60) == 0


@pytest.mark.parametrize(
    "line", [*IN_JSON, "query baby.plan --json", "export baby.plan --format json", "translate baby.nadl"]
)
def test_what_a_plugin_prints_is_no_result(folder, noisy, line):
    done = run(line, folder, env=noisy)
    assert (done.returncode, "chatter" in done.stderr) == (0, True)
    assert done.stdout and "chatter" not in done.stdout


def test_a_plugin_that_rewraps_standard_output(tmp_path):
    source = "import io, sys; sys.stdout = io.TextIOWrapper(sys.stdout.buffer); print('chatter')"
    done = umop_run("plugins", env=install(tmp_path, {"wrapper": source}))
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "Back ends")
