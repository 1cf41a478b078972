"""`umop.solve` under limits, and what pickles."""

import pickle
import threading

import pytest

import umop
from commands import EXAMPLES
from models import ENDLESS, LONG
from umop import formula as f
from umop.base.processes.supervisor import megabytes_used
from umop.base.processes.worker import Worker, tell_parent


@pytest.mark.parametrize(
    ("limit", "status"), [({"time_limit": 1}, "timeout"), ({"memory_limit": 90}, "memout")]
)
@pytest.mark.parametrize("backend", ["cudd", "oxidd"])
def test_limits_hold_inside_the_library(backend, limit, status):
    result = umop.solve(umop.loads(ENDLESS), algo="strong", backend=backend, **limit)
    assert (result.status, result.backend, result.covered_initial_states) == (status, backend, 0)
    assert (result.plan.complete, result.plan.rules(), result.as_json()["status"]) == (False, [], status)


def test_a_time_out_keeps_the_partial_plan():
    problem = umop.loads(LONG)
    result = umop.solve(problem, algo="strong", time_limit=4)
    assert (result.status, result.initial_states, result.plan.problem) == ("timeout", 2**40, problem)
    assert result.plan.actions({"x": 5}) == [{"A": "go"}]
    found = result.plan.verify(method="symbolic")
    assert (found.holds, found.states) == (True, result.covered_initial_states)


def test_limits_that_are_not_reached_change_nothing():
    problem = umop.load(EXAMPLES / "power-plant.nadl")
    free, held = umop.solve(problem, algo="guided"), umop.solve(problem, algo="guided", time_limit=200)
    assert free.as_json() | {"seconds": 0} == held.as_json() | {"seconds": 0}
    assert free.plan.rules() == held.plan.rules()
    with pytest.raises(umop.UnsupportedError, match="deterministic"):
        umop.solve(problem, algo="classical", memory_limit=2000)


def test_a_full_node_table_is_memout():
    problem = umop.load(EXAMPLES / "soccer.nadl")
    assert umop.solve(problem, algo="strong", backend="oxidd", options={"capacity": 1000}).status == "memout"


@pytest.mark.parametrize("value", [0, -1, "5", float("nan")])
def test_a_limit_is_a_positive_number(value):
    with pytest.raises(umop.UsageError, match="time_limit"):
        umop.solve(umop.loads(LONG), time_limit=value)


class Layers(umop.Planner):
    guarantee = "optimistic"

    def plan(self, task):
        plan = task.new_plan()
        while plan.add_layer(task.system.weak_preimage(plan.covered), towards=plan.covered):
            pass
        return plan


def test_a_registered_plugin_goes_to_the_child_if_it_pickles():
    travels, stays = Layers(), Layers()
    travels.name, stays.name, stays.lock = "travels", "stays", threading.Lock()
    umop.register(travels)
    umop.register(stays)
    problem = umop.load(EXAMPLES / "robot-baby.nadl")
    assert umop.solve(problem, algo="travels", time_limit=200).status == "solved"
    with pytest.raises(umop.UsageError, match="do not pickle"):
        umop.solve(problem, algo="stays", time_limit=200)


def test_a_result_pickles_with_its_view():
    problem = umop.load(EXAMPLES / "courier-domain.pddl", EXAMPLES / "courier-problem.pddl")
    result = umop.solve(problem, algo="strong-cyclic")
    start = result.plan.view.state_data(next(result.plan.view.stepper().initial_states()))
    copy = pickle.loads(pickle.dumps(result))
    assert copy.as_json() == result.as_json()
    assert copy.plan.actions(start) == result.plan.actions(start) != []
    assert copy.plan.verify()


def test_a_deep_problem_pickles_and_keeps_what_it_shares():
    a = umop.Variable.boolean("a")
    deep = f.var(a)
    for _ in range(4500):
        deep = f.iff(f.TRUE, f.implies(~f.FALSE, deep))
    go = umop.Action("go", ("a",), ~deep, f.next_var(a))
    problem = umop.Problem(variables=[a], system=[umop.Agent("A", (go,))], initially=f.TRUE, goal=deep)
    copy = pickle.loads(pickle.dumps(problem))
    assert copy.system[0].actions[0].precondition.args[0] is copy.goal
    assert copy.initially is f.TRUE
    assert umop.solve(copy, algo="strong").steps == 1
    assert len(list(f.subterms(pickle.loads(pickle.dumps(deep))))) == len(list(f.subterms(deep)))


def share_with_a_child(megabytes):
    import time

    held = b"x" * (megabytes << 20)
    with Worker(time.sleep, 200):
        tell_parent("ready", len(held))
        time.sleep(200)


def test_pages_that_a_race_shares_count_once():
    with Worker(share_with_a_child, 200) as worker:
        assert worker.receive()[0] == "ready"
        assert 200 < megabytes_used(worker.process.pid, exact_from=300) < 300
