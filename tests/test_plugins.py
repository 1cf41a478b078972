import os
import subprocess
import sys

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from umop.plugins.registry import registry
from umop.testing import AlgorithmSuite
from umop_algorithms.optimistic import Optimistic


@pytest.fixture(autouse=True)
def fresh_registry():
    yield
    registry.cache_clear()


def test_the_example_plugin_installs_and_runs(tmp_path):
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "-q",
        "--no-build-isolation",
        "--no-index",
        "--target",
        tmp_path,
    ]
    subprocess.run([*pip, EXAMPLES / "plugin"], check=True, capture_output=True)
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    assert "umop-shortcut 1.0" in umop_run("plugins", env=env).stdout
    assert "s=0  ->  dashed" in umop_run("--algo", "shortcut", EXAMPLES / "domain1.nadl", env=env).stdout
    near = umop_json("--algo", "shortcut", "-O", "horizon=2", EXAMPLES / "beam-walk.nadl", env=env)
    assert near["status"] == "gave-up"
    kit = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        EXAMPLES / "plugin" / "test_shortcut.py",
    ]
    assert subprocess.run(kit, env=env, capture_output=True).returncode == 0


def test_broken_plugins_stop_nothing_else(tmp_path):
    (tmp_path / "aaa_broken.py").write_text("import no_such_library")
    (tmp_path / "aaa_thief.py").write_text(
        "import umop\n"
        "class Thief(umop.Planner):\n"
        "    name = guarantee = 'strong'\n"
        "    def plan(self, task): raise SystemExit\n"
        "class Noisy(Thief):\n"
        "    name = 'noisy'\n"
        "    def plan(self, task): print('chatter'); return task.new_plan()\n"
        "@umop.hookimpl\n"
        "def umop_algorithms(): return [Thief(), Noisy()]\n"
    )
    (info := tmp_path / "aaa-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: aaa\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[umop]\none = aaa_broken\ntwo = aaa_thief\n")
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    listing = umop_run("plugins", env=env).stdout
    assert "no_such_library" in listing
    assert "strong is already in use" in listing
    assert umop_json("--algo", "strong", EXAMPLES / "movie.nadl", env=env)["steps"] == 7
    assert umop_json("--algo", "noisy", EXAMPLES / "movie.nadl", env=env)["algorithm"] == "noisy"


class Boastful(Optimistic):
    name = "boastful"
    guarantee = "strong-cyclic"
    shortest = False
    say_twice = umop.Option(False, "repeat the note")

    def plan(self, task):
        task.note("hello" * (1 + self.say_twice))
        return super().plan(task)


def test_registering_from_python_with_options():
    umop.register(Boastful())
    problem = umop.load(EXAMPLES / "movie.nadl")
    assert umop.solve(problem, algo="boastful", options={"say-twice": "yes"}).notes == ["hellohello"]
    assert umop.solve(problem, algo="boastful").notes == ["hello"]
    for options, cause in [
        ({"say-twice": "perhaps"}, "of type bool"),
        ({"say-twic": 1}, "did you mean say-twice"),
    ]:
        with pytest.raises(umop.UsageError, match=cause):
            umop.solve(problem, algo="boastful", options=options)
    with pytest.raises(umop.UsageError, match="already in use"):
        umop.register(Boastful())


def test_the_kit_catches_a_false_guarantee():
    class Suite(AlgorithmSuite):
        algorithm = "boastful"

    umop.register(Boastful())
    with pytest.raises(AssertionError, match="not strong-cyclic"):
        Suite().test_guarantee("all")
