"""The `json`, `dot` and `python` formats, checked against the plan that they came from."""

import json
import shutil
import subprocess
import sys
from collections import Counter
from itertools import product
from random import Random
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

import umop
from commands import umop_run
from exported import (
    HOSTILE,
    PLANS,
    adversarial,
    atoms,
    beam,
    counter,
    deep,
    hostile,
    idlers,
    memory_plans,
    overlapping,
    random_runs,
    robot,
    rovers,
    solved,
)
from models import ROVERS
from umop import Variable
from umop.base.errors import printable
from umop.export import dot, rule_list
from umop.formula import eq, exists, local, var


def every_state(plan):
    return [plan.view.state_data(s) for s in product(*(range(v.size) for v in plan.problem.variables))]


def controller(plan):
    names = {"__name__": "controller"}
    exec(plan.export("python"), names)
    return SimpleNamespace(**names)


@pytest.mark.parametrize("make", [*PLANS, adversarial])
def test_the_controller_answers_as_the_plan_does(make):
    plan = make()
    module = controller(plan)
    for seed, state in enumerate(every_state(plan)):
        assert module.actions(state, rng=Random(seed)) == plan.actions(state, rng=Random(seed))
        assert module.is_goal(state) is plan.is_goal(state)
        assert module.guarantee_in(state) == plan.guarantee_in(state)


def test_the_controller_lists_lazily():
    plan = solved(counter(eq(var("x"), 7), agents=idlers(30)))
    assert controller(plan).actions({"x": 0}, 5) == plan.actions({"x": 0}, 5) != []


@pytest.mark.parametrize(
    ("make", "state", "cause"),
    [
        (robot, [], "a state is an object"),
        (robot, {"pos": 0}, "no value for robot_works"),
        (robot, {"size": 0}, "unknown variable size"),
        (robot, {"pos": 4, "robot_works": True}, "pos is a whole number from 0 to 3, not 4"),
        (robot, {"pos": 0, "robot_works": "yes"}, "robot_works is true or false"),
        (atoms, {}, "a list of the true atoms"),
        (atoms, ["(at c)"], r"unknown atom \(at c\)"),
        (atoms, ["(AT  a)", "(at b)"], r"\(at a\) and \(at b\) cannot both"),
    ],
)
def test_the_controller_names_bad_input(make, state, cause):
    with pytest.raises(ValueError, match=cause):
        controller(make()).actions(state)


def test_the_exported_controller_serves_as_query_does_without_site_packages(tmp_path):
    plan, saved, module = deep(), tmp_path / "plan", tmp_path / "controller.py"
    plan.save(saved)
    assert umop_run("export", saved, "--format", "python", "-o", module).returncode == 0
    assert umop_run("export", saved, "--format", "python").stdout == module.read_text()
    lines = "".join(json.dumps(state) + "\n" for state in every_state(plan))
    command = [sys.executable, "-I", "-S", module]
    served = subprocess.run(command, input="{\n" + lines, capture_output=True, text=True, timeout=60)
    error, *answers = map(json.loads, served.stdout.splitlines())
    queried = map(json.loads, umop_run("query", saved, "--json", stdin=lines).stdout.splitlines())
    assert "error" in error
    assert answers == [{"goal": answer["goal"], "actions": answer["actions"]} for answer in queried]
    assert umop_run("export", saved, "--format", "json", "-o", saved).returncode == 33


def test_formats_include_those_of_the_language():
    assert atoms().export("ipc") == "; optimistic"
    with pytest.raises(umop.UsageError, match="json, dot, python, c, html, ipc"):
        atoms().export("pdf")


@pytest.mark.parametrize("make", [robot, beam, rovers, hostile, overlapping])
def test_json_rules_give_the_plans_actions(make):
    def matches(value, allowed):
        return any(low <= value <= high for low, high in allowed) if type(value) is int else value in allowed

    plan = make()
    rules = json.loads(plan.export("json"))["rules"]
    for state in (state for state in every_state(plan) if not plan.is_goal(state)):
        found = [r for r in rules if all(matches(state[name], a) for name, a in r["condition"].items())]
        found = [rule for rule in found if rule["layer"] == found[0]["layer"]]
        joints = {joint for rule in found for joint in product(*rule["actions"].values())}
        assert joints == {tuple(joint.values()) for joint in plan.iter_actions(state)}
        assert all(rule["guarantee"] == plan.guarantee_in(state) for rule in found)


def test_what_is_too_large_is_refused_with_an_alternative(monkeypatch):
    monkeypatch.setattr(rule_list, "MAX_RULES", 2)
    with pytest.raises(umop.UnsupportedError, match=r"too many rules.*python"):
        robot().export("json")
    wide = Variable.nat("wide", 2**20)
    with pytest.raises(umop.UnsupportedError, match=r"quantifies.*query"):
        solved(counter(exists([wide], eq(local(wide) + 7, var("x"))))).export("python")


def test_internal_names_are_not_shown():
    plan = atoms()
    assert "secret" not in plan.export("json") + plan.export("dot") + str(controller(plan)._PLAN)


def drawn_text(plan):
    if not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")
    done = subprocess.run(
        ["dot", "-Tsvg"], input=plan.export("dot").encode(), capture_output=True, timeout=60
    )
    assert done.returncode == 0, done.stderr
    return [node.text.strip() for node in ElementTree.fromstring(done.stdout).findall(".//{*}text")]


def test_dot_shows_what_can_happen():
    text = Counter(drawn_text(robot()))
    assert (text["Robot: Lift-Block"], text["[goal]"], text["[no rule]"]) == (6, 2, 2)
    assert not any("Cut" in line for line in text)


def test_dot_marks_lost_and_unsafe_states():
    assert "[only keeps `always`]" in drawn_text(rovers())
    crowded = solved(umop.loads(ROVERS.replace("x[i] = i - 1", "x[i] = 0")))
    assert "[breaks `always`]" in drawn_text(crowded)
    assert "wait" not in crowded.export("dot")


def test_dot_keeps_names_as_text_and_states_its_cut(monkeypatch):
    assert set(map(printable, HOSTILE[:-1])) <= set(drawn_text(hostile()))
    monkeypatch.setattr(dot, "MAX_STATES", 3)
    assert "Cut: Actions or outcomes are left out in 1 of these 3 states." in drawn_text(robot())


@pytest.mark.parametrize("name", memory_plans())
def test_the_python_controller_keeps_the_memory(name):
    plan = memory_plans()[name]()
    exported = controller(plan).Controller()
    for states in random_runs(plan, runs=2, steps=200):
        run = plan.controller()
        exported.reset()
        for state in states:
            assert exported.actions(state) == run.actions(state)
            assert (exported.at_goal, exported.guarantee) == (run.at_goal, run.guarantee)
