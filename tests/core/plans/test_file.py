import hashlib
import json
import os
import subprocess
import zlib
from random import Random

import pytest
from hypothesis import given, settings, strategies as st

import umop
from commands import EXAMPLES, UMOP, umop_run
from shared_cases import ROOT
from umop.testing.problems import random_problem
from umop.testing.reference import Reference

VERSION_1 = ROOT / "tests/fixtures" / "robot-baby-v1.plan"
LIFT = [{"Robot": "Lift-Block"}]


def test_version_1_opens_whole():
    plan = umop.load_plan(VERSION_1)
    assert (plan.algorithm, plan.guarantee, plan.complete) == ("optimistic", "optimistic", True)
    assert [plan.actions({"pos": pos, "robot_works": True}) for pos in range(4)] == [LIFT, LIFT, LIFT, []]
    assert "Hit-Robot" in plan.problem.sources[0].text
    assert plan.verify()


def test_version_2_opens_whole():
    plan = umop.load_plan(VERSION_1.with_name("team-v2.plan"))
    problem, rest = plan.problem, {"Cart[0]": "rest", "Cart[1]": "rest"}
    assert (problem.constants, problem.overridden) == ({"CARTS": 2, "FLOOR": [1, 1, 1, 0, 1]}, ("CARTS",))
    assert [family.members for family in problem.families] == [("at[0]", "at[1]"), ("Cart[0]", "Cart[1]")]
    assert (problem.costs["Cart[1]", "roll[-1]"], problem.variables[0].low, len(problem.always)) == (2, -2, 2)
    assert {action["Cart[0]"] for action in plan.actions({"at": [-1, -2], "stuck": False})} == {"roll[1]"}
    assert [plan.actions({"at": at, "stuck": True}) for at in ([-1, -2], [-1, 1])] == [[rest], []]
    assert plan.verify()


def test_version_3_opens_whole():
    plan = umop.load_plan(VERSION_1.with_name("junction-v3.plan"))
    assert (plan.has_memory, len(plan.problem.repeatedly), len(plan.problem.assumptions)) == (True, 2, 2)
    run, green = plan.controller(), {"Signal[0]": "show[red]", "Signal[1]": "show[green]"}
    state = {"light": ["red", "red"], "waiting": [False, True], "crossing": [False, False]}
    assert run.actions(state) == [green]
    assert run.actions(state | {"waiting": [True, True]}) == [green]
    assert plan.actions(state | {"waiting": [True, True]}) != [green]
    assert plan.verify(method="explicit") and plan.verify(method="symbolic")


@settings(max_examples=40)
@given(rng=st.integers(0, 2**32).map(Random))
def test_round_trip(rng, tmp_path_factory):
    problem, path = random_problem(rng), tmp_path_factory.mktemp("plan") / "p"
    plan = umop.solve(problem, algo="optimistic", cover="all").plan
    plan.save(path)
    loaded, world = umop.load_plan(path), Reference(problem)
    assert Reference(loaded.problem).moves == world.moves
    for state in map(plan.view.state_data, world.states):
        assert loaded.actions(state) == plan.actions(state)


def test_every_cut_and_every_changed_byte_is_refused(tmp_path):
    data, path = VERSION_1.read_bytes(), tmp_path / "p"
    for position in range(1, len(data)):
        path.write_bytes(data[:position])
        with pytest.raises(umop.InputError, match="truncated"):
            umop.load_plan(path)
        path.write_bytes(data[:position] + bytes([data[position] ^ 1]) + data[position + 1 :])
        with pytest.raises(umop.InputError):
            umop.load_plan(path)


def test_newer_and_foreign_files_are_refused(tmp_path):
    (tmp_path / "p").write_bytes(VERSION_1.read_bytes().replace(b"umop-plan 1", b"umop-plan 9"))
    for path, cause in [
        (tmp_path / "p", "newer"),
        (EXAMPLES / "movie.nadl", "not a plan"),
        (tmp_path, "cannot read"),
    ]:
        done = umop_run("query", path, "--state", "")
        assert (done.returncode, cause in done.stderr) == (33, True)


def test_a_malformed_plan_with_a_good_checksum_is_refused(tmp_path):
    body = zlib.decompress(VERSION_1.read_bytes().partition(b"\n")[2])
    packed = zlib.compress(body[:-4] + (10**6).to_bytes(4, "little"))
    digest = hashlib.sha256(packed).hexdigest()
    (tmp_path / "p").write_bytes(f"umop-plan 1 {len(packed)} {digest}\n".encode() + packed)
    with pytest.raises(umop.InputError, match="well-formed"):
        umop.load_plan(tmp_path / "p")


def test_a_full_disk_keeps_the_older_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "p").write_text("older")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(umop.InputError, match="No space"):
        umop.load_plan(VERSION_1).save(tmp_path / "p")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["older"]


def test_the_input_is_never_overwritten(tmp_path):
    (source := tmp_path / "a.nadl").write_text(text := (EXAMPLES / "movie.nadl").read_text())
    assert umop_run(source, "-o", source).returncode == 33
    assert source.read_text() == text


def test_query_answers_a_person():
    assert "Lift-Block" in umop_run("query", VERSION_1, "--state", "pos = 0, robot_works").stdout
    assert "not cover" in umop_run("query", VERSION_1, "--state", "pos=0 /\\ ~robot_works").stdout
    assert "goal state" in umop_run("query", VERSION_1, "--state", "pos=3, robot_works=false").stdout


def test_query_serves_line_by_line():
    exchanges = [
        ('{"pos": 0, "robot_works": true}', {"goal": False, "actions": LIFT}),
        ('{"poss": 0, "robot_works": true}', {"error": "unknown variable poss; did you mean pos?"}),
        ('{"pos": 0}', {"error": "no value for robot_works"}),
        ('{"pos": 4, "robot_works": true}', {"error": "pos is a whole number from 0 to 3, not 4"}),
        ('{"pos": true, "robot_works": true}', {"error": "pos is a whole number from 0 to 3, not true"}),
        ("nonsense", {"error": "not JSON: Expecting value at column 1"}),
        ("[" * 200_000, {"error": "a state nests at most 100 levels deep"}),
        ('{"pos": 3, "robot_works": false}', {"goal": True, "actions": []}),
    ]
    command = [*UMOP, "query", VERSION_1, "--json"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:
        for question, answer in exchanges:
            print(question, file=server.stdin, flush=True)
            assert json.loads(server.stdout.readline()) == answer
    assert server.returncode == 0


def test_joint_actions_are_listed_lazily():
    agents = "".join(f"agt: A{n} a con: pre: true eff: true b con: pre: true eff: true\n" for n in range(60))
    text = f"variables bool x system {agents} agt: Z set con: x pre: true eff: x' initially ~x goal x"
    actions = umop.solve(umop.loads(text), algo="strong").plan.actions({"x": False})
    assert len({tuple(action.values()) for action in actions}) == 20


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_query_lines_as_windows_saves_them(encoding, ending):
    lines = f'{{"pos":\u00a00, "robot_works": true}}{ending}' * 2
    done = subprocess.run(
        [*UMOP, "query", VERSION_1, "--json"], input=lines.encode(encoding), capture_output=True
    )
    assert [json.loads(line)["actions"] for line in done.stdout.splitlines()] == [LIFT, LIFT]
