import os
import subprocess
import sys
from types import ModuleType

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from installing import install
from umop.planning.registry import Registry, registry
from umop.testing import AlgorithmSuite
from umop_algorithms.optimistic import Optimistic


@pytest.fixture(autouse=True)
def fresh_registry(monkeypatch):
    monkeypatch.setattr("umop.planning.registry._registry", Registry())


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


GOOD_HOOK = """
import umop
from umop_backends import Autoref
class Mine(Autoref):
    name = "mine"
@umop.hookimpl
def umop_backends(): return [Mine()]
"""
MARK = "@umop.hookimpl\n"
FAULTY_HOOKS = {
    MARK + "def umop_algorithm(): return []": "no hook umop_algorithm; did you mean umop_algorithms?",
    MARK + "def planners(): return []": "no hook planners; choose from umop_backends, ",
    MARK
    + "def umop_algorithms(config): return []": "umop_algorithms must take no arguments, but takes config",
    MARK + "def umop_algorithms(*, x): return []": "umop_algorithms must take no arguments, but takes x",
    MARK + "def umop_frontends(): return 1 / 0": "hook umop_frontends raised ZeroDivisionError",
    MARK + "def umop_frontends(): yield Mine(); exit(3)": "hook umop_frontends raised SystemExit: 3",
    MARK + "def umop_frontends(): return Mine()": "hook umop_frontends must return a list",
    "@umop.hookimpl(wrapper=True)\ndef umop_frontends(): return []": "a hook must be a plain function",
    "def umop_algorithms(): return []": "umop_algorithms lacks the mark @umop.hookimpl",
    "del umop_backends": "it has no hook",
}


def module_of(source):
    module = ModuleType("mine")
    exec(source, vars(module))
    return module


def test_a_module_with_a_faulty_hook_is_listed_and_adds_nothing(tmp_path):
    modules = {f"faulty{at:02}": GOOD_HOOK + source for at, source in enumerate(FAULTY_HOOKS)}
    listing = umop_json("plugins", env=install(tmp_path, modules))
    assert "mine" not in [plugin["name"] for plugin in listing["plugins"]]
    for name, cause, failure in zip(modules, FAULTY_HOOKS.values(), listing["failures"], strict=True):
        assert failure["from"] == "extra 1.5"
        assert name in failure["reason"] and cause in failure["reason"]


@pytest.mark.parametrize(
    ("source", "cause"),
    [*FAULTY_HOOKS.items(), (MARK + "def umop_frontends(): return [3]", "3 is not an instance")],
)
def test_registering_a_faulty_module_adds_nothing(source, cause):
    with pytest.raises(umop.UsageError, match="cannot register mine: ") as caught:
        umop.register(module_of(GOOD_HOOK + source))
    assert cause in caught.value.message
    umop.register(module_of(GOOD_HOOK))  # so the name is still free
    assert registry().backend("mine").name == "mine"


def test_pluggy_marks_for_renamed_and_optional_hooks():
    source = GOOD_HOOK.replace("hookimpl\ndef umop_backends", "hookimpl(specname='umop_backends')\ndef offer")
    umop.register(module_of(source + "@umop.hookimpl(optionalhook=True)\ndef umop_later(x): pass"))
    assert registry().backend("mine").name == "mine"


def test_a_module_is_registered_once(tmp_path):
    listing = umop_json("plugins", env=install(tmp_path, {"mine": GOOD_HOOK}, ["one = mine", "two = mine"]))
    assert [plugin["name"] for plugin in listing["plugins"]].count("mine") == 1
    assert [failure["reason"] for failure in listing["failures"]] == [
        "entry point two = mine: it is already registered, by entry point one of extra 1.5"
    ]
    umop.register(module := module_of(GOOD_HOOK))
    with pytest.raises(umop.UsageError, match="mine: it is already registered, by this program"):
        umop.register(module)


def test_a_back_end_that_exits_on_loading_is_unavailable(tmp_path):
    env = install(
        tmp_path, {"mine": GOOD_HOOK + "Mine.priority = 99\nMine.load = lambda _: exit('no licence')"}
    )
    assert "UNAVAILABLE: no licence" in umop_run("plugins", env=env).stdout
    assert umop_json(EXAMPLES / "movie.nadl", "--algo", "strong", env=env)["status"] == "solved"


SLOW_PLUGIN = """
import time, umop, __main__ as host
host.importing.set()
time.sleep(0.3)  # for the other threads to come into discovery
umop.loads(host.text)
@umop.hookimpl
def umop_algorithms():
    host.calls.append(1)
    time.sleep(0.1)
    return [host.Mine()]
"""
THREADED_HOST = """
import sys, threading, umop
from concurrent.futures import ThreadPoolExecutor
from umop.planning.registry import registry
from umop_algorithms.optimistic import Optimistic
class Mine(Optimistic):
    name = "mine"
importing, calls, text, stdout = threading.Event(), [], sys.stdin.read(), sys.stdout
def use(number):
    own = Mine()
    own.name = f"own{number}"
    umop.register(own)
    return registry().algorithm("mine")
with ThreadPoolExecutor(4) as pool:
    assert len(set(pool.map(use, range(4)))) == 1
assert all(registry().algorithm(f"own{number}") for number in range(4))
assert (calls, registry().failures, sys.stdout) == ([1], [], stdout)
"""
IMPORTING_HOST = """
import sys, threading, umop
importing, text = threading.Event(), sys.stdin.read()
thread = threading.Thread(target=lambda: importing.wait() and umop.loads(text))
thread.start()
import slow
thread.join()
"""


@pytest.mark.parametrize("host", [THREADED_HOST, IMPORTING_HOST], ids=["discovering", "importing"])
def test_discovery_among_threads(tmp_path, host):
    options = {
        "env": install(tmp_path, {"slow": SLOW_PLUGIN}),
        "input": (EXAMPLES / "movie.nadl").read_text(),
    }
    done = subprocess.run(
        [sys.executable, "-c", host], capture_output=True, text=True, timeout=120, **options
    )
    assert (done.returncode, done.stderr) == (0, "")
