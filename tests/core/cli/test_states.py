"""States with arrays and negative numbers, as programs and people give them."""

import json
import re

import pytest

import umop
from commands import umop_run
from models import ROVERS

STATE = {"x[0]": -1, "x[1]": 2, "ditch[0][0]": False, "ditch[1][0]": True}
DITCH = [[False], [True]]


@pytest.fixture(scope="module")
def plan():
    return umop.solve(umop.loads(ROVERS), algo="optimistic", cover="all").plan


@pytest.fixture(scope="module")
def readers(plan):
    """The view and the exported controller, which must agree."""
    names = {"__name__": "controller"}
    exec(plan.export("python"), names)
    return plan.view.read_state, lambda state: tuple(names["_read"](state))


@pytest.mark.parametrize(
    "state",
    [
        STATE,
        {"x": [-1, 2], "ditch": DITCH, "spare": []},
        {"x": (-1.0, 2), "ditch[0]": [False], "ditch[1][0]": True, "spare": [[], []]},
    ],
)
def test_forms_of_a_state(plan, readers, state):
    assert [read(state) for read in readers] == [(0, 3, 0, 1)] * 2
    assert plan.view.state_data((0, 3, 0, 1)) == STATE


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"x": [0]}, "x is a list of length 2, not [0]"),
        ({"x": 0}, "x is a list of length 2, not 0"),
        ({"ditch": [[True], True]}, "ditch[1] is a list of length 1, not true"),
        ({"spare": [True]}, "spare is a list of length 0, not [true]"),
        ({"x": [-2, 0]}, "x[0] is a whole number from -1 to 2, not -2"),
        ({"x": [0, [1]]}, "x[1] is a whole number from -1 to 2, not [1]"),
        ({"x[1]": 0}, "x[1] is given twice"),
        ({"x[2]": 0}, "unknown variable x[2]"),
    ],
)
def test_mistakes_in_a_state(readers, change, cause):
    for read, error in zip(readers, (umop.InputError, ValueError), strict=True):
        with pytest.raises(error, match=re.escape(cause)):
            read({"x": [-1, 2], "ditch": DITCH} | change)


@pytest.mark.parametrize(
    "text",
    [
        "x[0]=-1, x[1]=2, ~ditch[0][0], ditch[1][0]",
        "x = [-1, 2] ditch=[[false], [true]]; spare=[]",
        "x=[-1,2], ditch=[[0],[1]]",
        "x[ 0 ]=-1 /\\ x[1]=2, ditch[0]=[0], ditch[1][0]=true",
    ],
)
def test_typed_states(plan, text):
    view = plan.view
    state = view.read_state(view.parse_state(text))
    assert view.show_state(state) == "x[0]=-1, x[1]=2, ~ditch[0][0], ditch[1][0]"
    assert view.show_state_briefly(state) == "x=[-1,2], ditch=[[0],[1]]"


def test_conditions_show_values_and_not_codes(plan):
    condition = {0: [range(2), range(3, 4)]}
    assert plan.view.show_condition(condition) == "x[0]=-1..0|2"
    assert plan.view.condition_data(condition) == {"x[0]": [[-1, 0], [2, 2]]}


def test_query_says_why_a_state_is_not_covered(plan, tmp_path):
    plan.save(tmp_path / "plan")
    states = "x=[1,1] ditch=[[0],[0]]\nx=[-1,1] ditch=[[1],[0]]\n"
    broken, *lost = umop_run("query", tmp_path / "plan", stdin=states).stdout.splitlines()
    assert broken == "The plan does not cover this state: it breaks `always`."
    assert "  Rover[0]: wait, Rover[1]: dash[right]" in lost
    assert lost[-1].endswith("only keeps `always`.")


def test_the_report_lists_the_safe_rules_apart():
    text = """variables nat(3) x system agt: A try con: x pre: x = 0 eff: x' > 0 rest con: pre: x = 1 eff: true
    initially x = 0 always x < 3 goal x = 2"""
    report = umop_run("--algo", "optimistic", stdin=text).stdout
    assert (
        "x=0  ->  try\n\nWhere the plan has no way to the goal, rules that only keep `always`:\n  x=1  ->  rest\n"
        in report
    )


def test_a_state_may_have_many_brackets(tmp_path):
    text = "variables bool p[600][1] system agt: A go con: p[0][0] pre: true eff: p[0][0]' initially true goal p[0][0]"
    umop.solve(umop.loads(text)).plan.save(tmp_path / "plan")
    states = [{f"p[{n}][0]": False for n in range(600)}, {"p": [[False]] * 600}]
    served = umop_run("query", tmp_path / "plan", "--json", stdin="\n".join(map(json.dumps, states)))
    assert served.stdout == '{"goal": false, "actions": [{"A": "go"}]}\n' * 2
