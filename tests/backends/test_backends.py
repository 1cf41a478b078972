import subprocess
import sys
from importlib.util import find_spec

import pytest

import umop
from commands import EXAMPLES, umop_run
from shared_cases import expectations
from umop.testing import BackendSuite

needs_pyeda = pytest.mark.skipif(not find_spec("pyeda"), reason="pyeda needs a C compiler to install")
needs_cudd = pytest.mark.skipif(not find_spec("dd.cudd"), reason="dd has no CUDD wheel for this platform")
BACKENDS = [
    pytest.param("cudd", marks=needs_cudd),
    "oxidd",
    "autoref",
    pytest.param("pyeda", marks=needs_pyeda),
]


@needs_cudd
class TestCudd(BackendSuite):
    backend = "cudd"


class TestOxidd(BackendSuite):
    backend = "oxidd"


class TestAutoref(BackendSuite):
    backend = "autoref"


@needs_pyeda
class TestPyeda(BackendSuite):
    backend = "pyeda"


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("algo", ["strong", "strong-cyclic", "optimistic"])
def test_same_rules_on_every_back_end(backend, algo, tmp_path):
    problem = umop.load(EXAMPLES / "transportation.nadl")
    ours, theirs = (umop.solve(problem, algo=algo, backend=name, cover="all") for name in (backend, "auto"))
    assert (ours.backend, ours.steps, ours.plan.rules()) == (backend, theirs.steps, theirs.plan.rules())
    theirs.plan.save(tmp_path / "p")
    assert umop.load_plan(tmp_path / "p", backend=backend).verify(method="symbolic")


@pytest.mark.parametrize("backend", BACKENDS[1:])
def test_shared_cases(backend):
    cases = [(EXAMPLES / "movie.nadl", "classical", {"steps": 7}), *expectations("cases/nadl")]
    for path, algo, fields in cases:
        if fields != {"status": "error"}:
            report = umop.solve(umop.load(path), algo=algo, backend=backend).as_json()
            assert {name: report.get(name) for name in fields} == fields, (path.name, algo)


def without_cudd(*args):
    code = "import sys; sys.modules['dd.cudd'] = None; from umop.cli import main; main()"
    return subprocess.run([sys.executable, "-c", code, *map(str, args)], capture_output=True, text=True)


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked child inherits the hidden module")
def test_without_cudd_auto_takes_oxidd_and_cudd_says_why():
    assert "on oxidd" in without_cudd(EXAMPLES / "movie.nadl").stdout
    refused = without_cudd(EXAMPLES / "movie.nadl", "--backend", "cudd")
    assert refused.returncode == 2
    assert "Linux x86-64" in refused.stderr
    assert "UNAVAILABLE" in without_cudd("plugins").stdout


@needs_cudd
def test_auto_takes_the_fastest_that_can_do_what_is_asked():
    problem = umop.load(EXAMPLES / "movie.nadl")
    settings = [{}, {"reorder": "on"}, {"order": "paper"}, {"order": "paper", "reorder": "off"}]
    chosen = [umop.solve(problem, algo="strong", **setting).backend for setting in settings]
    assert chosen == ["oxidd", "cudd", "cudd", "oxidd"]


def test_an_option_that_cannot_be_honoured_is_reported():
    done = umop_run(EXAMPLES / "movie.nadl", "--backend", "oxidd", "--reorder", "on")
    assert (done.returncode, "cannot reorder" in done.stderr) == (2, True)


def test_a_full_node_table_is_out_of_memory():
    done = umop_run(EXAMPLES / "soccer.nadl", "--algo", "strong", "--backend", "oxidd", "-O", "capacity=1000")
    assert done.returncode == 22


@pytest.mark.parametrize("backend", BACKENDS)
def test_results_in_reference_cycles_die_quietly(backend):
    code = f"""
import gc, umop
problem = umop.load({str(EXAMPLES / "movie.nadl")!r})
for _ in range(3):
    cycle = []
    cycle += [cycle, umop.solve(problem, algo="strong", backend={backend!r})]
    gc.collect()
def keeps_the_globals_in_a_cycle(): pass
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.skipif(sys.platform != "linux", reason="address-space limits hold on Linux only")
def test_oxidd_runs_under_an_address_space_limit():
    def confine():
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    assert (
        umop_run(
            EXAMPLES / "movie.nadl", "--algo", "strong", "--backend", "oxidd", preexec_fn=confine
        ).returncode
        == 0
    )


@needs_cudd
def test_a_manager_outlives_its_functions_in_a_cycle():
    code = """
import gc
from umop_backends.cudd import CuddManager
class Holder: pass
manager, holder = CuddManager(2), Holder()
holder.itself, holder.manager, holder.nodes = holder, manager, [manager.bit(0) & manager.bit(1)]
del manager, holder
gc.collect(); gc.collect()
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr == ""
