"""umop inside someone else's program. Each host is a script in a process of its own."""

import subprocess
import sys
import textwrap

import pytest

from commands import EXAMPLES, umop_run
from models import ENDLESS, parity_puzzle

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these read /proc and set limits")

PRELUDE = f"""
import gc, os, resource, sys, threading, umop
from umop.formula import *
EXAMPLES = {str(EXAMPLES)!r}
baby = umop.load(EXAMPLES + "/robot-baby.nadl")
def threads(): return len(os.listdir("/proc/self/task"))
def megabytes(field): return int(open("/proc/self/statm").read().split()[field]) * resource.getpagesize() >> 20
def check_alone(): assert threads() == 1, threads()
def confine(megabytes): resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)
"""


def host(code, tmp_path, quiet=True):
    script = tmp_path / "host.py"
    script.write_text(PRELUDE + textwrap.dedent(code))
    done = subprocess.run(
        [sys.executable, "-W", "error::DeprecationWarning:umop", script],
        capture_output=True,
        text=True,
        timeout=250,
        cwd=tmp_path,
    )
    assert (done.returncode, done.stderr if quiet else "") == (0, ""), done.stderr
    return done.stdout


@pytest.mark.parametrize("algo", ["optimistic", "strong-cyclic", "adversarial", "best-effort"])
def test_kept_results_hold_no_manager(algo, tmp_path):
    code = f"""
    gc.disable()
    confine(8000)
    movie = umop.load(EXAMPLES + "/movie.nadl")
    kept = [umop.solve(problem, algo={algo!r}, backend="oxidd") for problem in [baby] * 20 + [movie]]
    assert kept[0].plan.verify(method="symbolic") and umop.check(baby) is not None
    kept[0].plan.simulate()
    check_alone()
    assert megabytes(0) < 1500, megabytes(0)
    """
    host(code, tmp_path)


@pytest.mark.parametrize("backend", ["oxidd", "cudd"])
def test_memory_stays_flat(backend, tmp_path):
    code = f"""
    def solve(times):
        for _ in range(times):
            assert umop.solve(baby, algo="optimistic", backend={backend!r}).steps == 3
        check_alone()
        return megabytes(1)
    before = solve(50)
    assert solve(300) < before + 25
    """
    host(code, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["oxidd", "cudd"])
def test_a_real_shortage_is_memout(backend, tmp_path):
    code = f"""
    problem = umop.loads({ENDLESS!r})
    confine(200)
    result = umop.solve(problem, algo="strong", backend={backend!r})
    assert (result.status, result.plan.complete) == ("memout", False)
    assert umop.solve(baby, algo="optimistic", backend={backend!r}).status == "solved"
    """
    host(code, tmp_path, quiet=False)  # the libraries say so too


@pytest.mark.parametrize("megabytes", [90, 130, 200, 300])
def test_the_command_says_memout_at_any_address_space_limit(megabytes):
    def confine():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)

    assert umop_run("--algo", "strong", stdin=ENDLESS, preexec_fn=confine).returncode == 22


def test_threads_race_at_once_and_nothing_is_forked(tmp_path):
    """The script has no main guard, so a child that ran it again would print twice."""
    code = f"""
    import multiprocessing
    from concurrent.futures import ThreadPoolExecutor
    multiprocessing.set_start_method("spawn")
    os.register_at_fork(before=lambda: print("forked"))
    puzzle, soccer = umop.loads({parity_puzzle(40)!r}), umop.load(EXAMPLES + "/soccer.nadl")
    jobs = [(puzzle, "auto"), (soccer, "strong"), (soccer, "optimistic"), (puzzle, "auto")]
    with ThreadPoolExecutor(3) as pool:
        results = list(pool.map(lambda job: umop.solve(job[0], algo=job[1]), jobs))
    print([(result.algorithm, result.status) for result in results[::3]], sys.getrecursionlimit())
    """
    assert host(code, tmp_path) == f"{[('strong-cyclic', 'unsolvable')] * 2} 1000\n"


def test_a_plan_is_read_in_the_hosts_own_fork(tmp_path):
    code = """
    result = umop.solve(umop.load(EXAMPLES + "/soccer.nadl"), algo="strong", options={"threads": 2})
    if not (child := os.fork()):
        __import__("signal").alarm(100)
        os._exit(not (result.plan.rules() and umop.solve(baby, algo="optimistic").steps == 3))
    assert os.waitpid(child, 0)[1] == 0
    """
    host(code, tmp_path)


@pytest.mark.parametrize(
    ("backend", "count"), [("oxidd", 800), pytest.param("cudd", 2500, marks=pytest.mark.slow)]
)
def test_very_deep_bdds_do_not_crash(backend, count, tmp_path):
    code = f"""
    xs = [umop.Variable.nat(f"x{{n}}", 2**64) for n in range({count})]
    go = umop.Action("go", [xs[0]], effect=eq(next_var(xs[0]), 1))
    problem = umop.Problem(
        variables=xs, system=[umop.Agent("A", [go])], initially=all_of(eq(x, 0) for x in xs), goal=eq(xs[0], 1)
    )
    result = umop.solve(problem, algo="strong", backend={backend!r}, cover="all")
    assert (result.steps, threading.stack_size(), sys.getrecursionlimit()) == (1, 0, 1000)
    """
    host(code, tmp_path)


def test_the_hosts_settings_are_left_as_they_were(tmp_path):
    code = """
    import ctypes, json, pickle
    getenv = ctypes.CDLL(None).getenv
    environment = dict(os.environ)
    deep = "variables bool a system agt: A go con: a pre: true eff: a' initially ~a goal " + "~" * 9000 + "a"
    problem = umop.loads(deep)
    pickle.loads(pickle.dumps(umop.solve(problem, algo="strong"))).plan.save("p")
    plan = umop.load_plan("p")
    assert plan.actions({"a": False}) and plan.is_goal({"a": True}) and plan.verify() and plan.simulate()
    assert plan.export("python") and umop.to_nadl(problem) and umop.check(problem) == []
    assert plan.view.stepper().is_goal((1,)) and umop.solve(problem, algo="guided").status == "solved"
    assert (sys.getrecursionlimit(), dict(os.environ), getenv(b"OXIDD_STACK_SIZE")) == (1000, environment, 0)
    try:
        json.loads("[" * 200000)
    except RecursionError:
        print("refused")
    """
    assert host(code, tmp_path) == "refused\n"


def test_a_plugin_of_the_main_script_runs_under_limits(tmp_path):
    code = """
    class Stuck(umop.Planner):
        name, guarantee = "stuck", "strong"
        def plan(self, task):
            while True: pass
    umop.register(Stuck())
    print(umop.solve(baby, algo="stuck", time_limit=1).status)
    """
    assert host(code, tmp_path) == "timeout\n"
