"""Warnings about templates and lasting goals."""

import pytest

import umop
from shared_cases import files
from umop.lint import check, meter, survey

STEP = "step[d in {-1, 1}] con: x[i] pre: true eff: x[i]' = x[i] + d"
WAIT = "wait con: pre: true eff: true"
APART = "always [i in 0..2, j in 0..i - 1] x[i] != x[j]"


def team(actions=f"{STEP} {WAIT}", initially="x[i] = i", goals=f"{APART} goal x[0] = -1"):
    return umop.loads(f"""variables int(-1, 2) x[3] system agt: R[i in 0..2] {actions}
    initially forall(i in 0..2: {initially}) {goals}""")


MISTAKES = [
    (
        {"initially": "x[i] = min(i, 1)"},
        "the initial state x[0]=0, x[1]=1, x[2]=1 breaks `always`, with i = 2, j = 1",
    ),
    ({"initially": "x[i] = 0"}, "breaks `always`, with i = 1, j = 0"),
    ({"goals": f"{APART} goal x[2] = x[0]"}, "the goal contradicts `always`, with i = 2, j = 0"),
    ({"goals": f"{APART} goal forall(i in 0..2: x[i] > 0)"}, "the goal contradicts `always`"),
    ({"goals": f"{APART} goal once(x[1] = 0) /\\ x[2] = x[0]"}, "the goal contradicts `always`"),
    ({"goals": "always x[0] != 1 goal x[0] = 2"}, "no reachable state satisfies the goal"),
    ({"goals": "repeatedly [k in 1..5] x[0] = k"}, "no state satisfies this `repeatedly`, with k = 3"),
    ({"goals": "always x[0] < 2 assume repeatedly x[0] = 2"}, "this `assume` contradicts `always`"),
    ({"actions": f"{STEP} {WAIT} odd con: pre: x[i] > 2 eff: true"}, "odd of R[0] never applies"),
    ({"actions": f"{STEP} {WAIT} at[k in 0..4] con: pre: x[i] = k eff: true"}, "at[3] of R[0] never applies"),
    ({"actions": f"{STEP} {WAIT} jump con: x[i] pre: true eff: true"}, "leaves x[0] free"),
    (
        {"actions": f"{STEP} {WAIT} up con: x[i] pre: true eff: x[i]' = x[i] + 1"},
        "up of R[0] has no solution",
    ),
    ({"actions": f"{STEP} /\\ x[i]' != 2 {WAIT}"}, "the effect of step[1] of R[0] has no solution"),
    (
        {"actions": STEP.replace("true", "x[i] != -1"), "goals": "goal x[0] = 2"},
        "R[0] has no applicable action",
    ),
]


@pytest.mark.parametrize(("parts", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_one_mistake_gives_one_warning(parts, message):
    (notice,) = check(team(**parts))
    assert message in notice.full_message
    assert notice.place and notice.hint


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"goals": APART},
        {"goals": "always x[0] = 2 => once(x[1] = 0) goal previously(x[0] = -1)"},
        {"goals": "assume repeatedly x[0] = 0 repeatedly [k in -1..2] since(x[0] = k, x[1] = 0)"},
        {"actions": f"{STEP} {WAIT} greet[j in 0..2] con: pre: i != j eff: true"},
        # Only in or beyond a state that breaks `always` does the world stop, or the last action apply.
        {"actions": STEP.replace("true", "x[0] != -1"), "goals": "always x[0] != -1"},
        {"actions": STEP.replace("true", "x[0] != 2"), "goals": "always x[0] != 1 goal x[0] = -1"},
        {"actions": f"{STEP} {WAIT} far con: pre: x[0] = 2 eff: true", "goals": "always x[0] != 1"},
    ],
)
def test_no_false_alarm(parts):
    assert check(team(**parts)) == []


def test_the_range_of_an_int_is_blamed():
    down = "down con: x[i] pre: true eff: x[i]' = (x[i] > 0 -> 0, x[i] - 1)"
    (notice,) = check(team(f"{STEP} {WAIT} {down}", goals="goal x[0] = 2"))
    assert "(x[0] is -1 to 2)" in notice.hint


def test_a_veto_is_found_once_beside_a_goal_that_looks_back():
    actions = (
        "go con: x[i] pre: true eff: x[i]' = 1 /\\ does(E, a) environment agt: E a con: pre: true eff: true"
    )
    problem = team(f"{actions} b con: pre: true eff: true", goals="goal once(x[0] = 1)")
    (notice,) = problem.warnings
    assert "go of R[0] forbids the environment's action b of E, in the initial state" in notice.message


@pytest.mark.parametrize(
    "path", files("cases/lasting/*.nadl") + files("bench/teams/*.nadl"), ids=lambda p: p.stem
)
def test_shared_models_get_few_warnings(path):
    assert len(check(umop.load(path))) <= 2


@pytest.mark.parametrize("budget", [(meter, "_LARGEST_NODES"), (survey, "_PRECONDITION_NODES")])
def test_what_is_too_costly_is_left_out_and_nothing_false_is_said(monkeypatch, budget):
    up = "up con: x[i] pre: x[0] < 2 /\\ x[1] < 2 /\\ x[2] < 2 eff: x[i]' = x[i] + 1"
    problem = team(f"{up} {WAIT} odd con: pre: x[i] > 2 eff: true", "x[i] = 0", "goal x[0] = -1")
    unreachable, unused = check(problem)
    assert "no reachable state" in unreachable.message
    monkeypatch.setattr(*budget, 1)
    assert check(problem) == [unused]
