"""The kernel runs compiled or as Python, with the same results."""

import os
import shutil
from importlib import import_module
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from treacherous import treacherous_problem, vary_thresholds
from umop.domains.gripper import gripper
from umop_algorithms.guided import kernel, weak_planner
from umop_algorithms.guided.determinisation import determinise

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
HOMES = {
    "AStar": "a_star",
    "Ends": "ends",
    "FFHeuristic": "ff_heuristic",
    "Graph": "graph",
    "Landmarks": "landmarks",
    "Novelty": "novelty",
    "RelaxedDeadEnd": "relaxed_dead_ends",
    "Search": "search",
    "SerialisedSearch": "serialised_search",
    "State": "states",
    "WidthSearch": "width_search",
    "shortened": "shortening",
}
UNCOMPILED = SimpleNamespace(
    **{name: getattr(import_module(f"{kernel.__name__}.{home}"), name) for name, home in HOMES.items()}
)


@needs_compiler
def test_both_ways_find_the_same_plans_in_the_same_number_of_states(monkeypatch):
    assert kernel.WHY_NOT_COMPILED is None, "run: python hatch_build.py"
    assert kernel.Search is not UNCOMPILED.Search
    found, result = [], weak_planner.WeakPlanner._result

    def recorded(self, start, search):
        found[-1].append((type(search).__name__, search.plan(), getattr(search, "seen", int)()))
        return result(self, start, search)

    monkeypatch.setattr(weak_planner.WeakPlanner, "_result", recorded)
    for seed in range(200):
        problem = treacherous_problem(Random(seed)) if seed > 8 else umop.loads(gripper(seed + 2))
        vary_thresholds(monkeypatch, seed)
        for way in (kernel, UNCOMPILED):
            monkeypatch.setattr(weak_planner, "kernel", way)
            found.append([])
            solved = umop.solve(problem, algo="guided")
            found[-1].append((solved.status, solved.plan_nodes))
        assert found[-1] == found[-2], seed
    winners = {search[0] for searches in found for search in searches[:-1]}
    assert winners == {"Search", "SerialisedSearch", "WidthSearch"}


@needs_compiler
def test_both_ways_of_a_star_take_the_same_steps():
    facts, circuit, operators, goal, (start,) = determinise(umop.loads(gripper(4)), 1000, lambda: None)
    found = []
    for way in (kernel, UNCOMPILED):
        graph = way.Graph(facts.sizes, circuit.gate, operators)
        search = way.AStar(graph, [n % 3 for n in range(len(operators))], start, graph.all_of(goal.needs))
        assert search.advance(10**9)
        found.append((search.plan(), search.progress()))
    assert found[0] == found[1]
    assert found[0][0]


@needs_compiler
@pytest.mark.parametrize(("setting", "inner_loop"), [("", "compiled"), ("0", "python")])
def test_the_report_and_the_plugins_say_which_way_ran(setting, inner_loop, monkeypatch):
    monkeypatch.setenv("UMOP_COMPILED", setting)
    assert umop_json(EXAMPLES / "robot-baby.nadl", "--algo", "guided")["inner_loop"] == inner_loop
    assert f"({inner_loop} inner loop)" in umop_run(EXAMPLES / "robot-baby.nadl").stdout
    assert f"inner loop: {inner_loop}" in umop_run("plugins").stdout


@needs_compiler
def test_a_library_from_other_sources_is_not_used(monkeypatch, tmp_path):
    copy = shutil.copytree(Path(kernel.__file__).parent, tmp_path / "kernel")
    monkeypatch.setattr(kernel, "__file__", os.fspath(copy / "__init__.py"))
    assert kernel._why_not_compiled() is None
    (copy / "search.py").write_text("")
    assert "has changed" in kernel._why_not_compiled()
