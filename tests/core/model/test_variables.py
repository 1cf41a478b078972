"""Named values appear by name wherever a state or a rule is shown."""

import base64
import json
import re
import runpy
import zlib

import pytest

import umop
from commands import umop_json, umop_run

JOURNEY = """\
variables
  enum(home, station, café) place
system
  agt: Ann
    walk con: place pre: place = home eff: place' != home
    ride con: place pre: place = station eff: place' = café
initially place = home
goal place = café
"""


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    path = tmp_path_factory.mktemp("enum") / "journey.plan"
    umop_run("-o", path, stdin=JOURNEY)
    return path


def test_report():
    report = umop_run(stdin=JOURNEY).stdout
    assert re.search(r"place=home +-> +walk", report)
    assert re.search(r"place=station +-> +ride", report)


def test_query(plan):
    assert "ride" in umop_run("query", plan, "--state", "place=station").stdout
    lines = '{"place": "home"}\n{"place": "café"}\n{"place": 1}\n'
    answers = list(map(json.loads, umop_run("query", plan, "--json", stdin=lines).stdout.splitlines()))
    assert answers[0]["actions"] == [{"Ann": "walk"}]
    assert answers[1]["goal"]
    assert answers[2] == {"error": "place is one of home, station, café, not 1"}


def test_simulate(plan):
    assert "ride  ->  place=café" in umop_run("simulate", plan, "--state", "place=station").stdout
    trace = umop_json("simulate", plan)["traces"][0]
    assert (trace["start"], trace["steps"][-1]["state"]) == ({"place": "home"}, {"place": "café"})


@pytest.mark.parametrize("method", ["explicit", "symbolic"])
def test_verify_trace(plan, method):
    changed = JOURNEY.replace("place' = café", "false")
    assert "place=station" in umop_run("verify", plan, "-", "--method", method, stdin=changed).stdout
    trace = umop_json("verify", plan, "-", "--method", method, stdin=changed)["trace"]
    assert [step["state"] for step in trace] == [{"place": "home"}, {"place": "station"}]


def test_check():
    assert (
        "state place=station" in umop_run("check", stdin=JOURNEY.replace("place = station", "false")).stderr
    )


def test_rules_and_graph(plan):
    rules = json.loads(umop_run("export", plan, "--format", "json").stdout)["rules"]
    assert {"place": ["station"]} in [rule["condition"] for rule in rules]
    assert "place=café" in umop_run("export", plan, "--format", "dot").stdout


def test_controller(plan, tmp_path):
    umop_run("export", plan, "--format", "python", "-o", tmp_path / "controller.py")
    controller = runpy.run_path(str(tmp_path / "controller.py"))
    assert controller["actions"]({"place": "station"}) == [{"Ann": "ride"}]
    assert controller["is_goal"]({"place": "café"})


def test_page(plan):
    page = umop_run("export", plan, "--format", "html").stdout
    packed = max(re.findall(r"[A-Za-z0-9+/=\n]+", page), key=len)
    assert '"station"' in zlib.decompress(base64.b64decode(packed), wbits=47).decode()


def test_a_value_named_by_a_number_may_be_given_as_one():
    problem = umop.loads(
        "fluent floor : {1, 2}; action up; up causes floor is 2; initially floor is 1; goal floor is 2;"
    )
    plan = umop.solve(problem, algo="strong").plan
    assert plan.actions({"floor": 1}) == plan.actions({"floor": "1"}) == [{"agent": "up"}]
