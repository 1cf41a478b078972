"""Warnings about likely modelling mistakes."""

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from umop.base.source import Source
from umop.formula import FALSE, eq, next_var, var
from umop.lint import check

UP = "up con: x pre: x < 3 eff: x' = x + 1"
WAIT = "wait con: pre: true eff: true"
EITHER_END = "(x = 0 \\/ x = 3) /\\ ~p"
MATE = "agt: E a con: pre: true eff: true b con: pre: true eff: true"
RIVAL = f"environment {MATE}"


def text(actions=UP, initially="x = 0 /\\ ~p", goal="x = 3"):
    return f"variables nat(4) x bool p\nsystem agt: A\n{actions}\ninitially {initially}\ngoal {goal}"


MISTAKES = [
    (
        text(f"{UP}\nenvironment agt: E a con: pre: x != 2 eff: true", EITHER_END),
        "E has no applicable action, which stops the world, in the reachable state x=2, ~p",
    ),
    (
        text(f"{UP} agt: B stay con: pre: x != 1 eff: true hold con: x pre: true eff: x' = x", EITHER_END),
        "rule each other out, which stops the world, in the reachable state x=1, ~p",
    ),
    (text(f"{UP} odd con: pre: x > 3 eff: true"), "odd never applies: no state satisfies"),
    (text(f"{UP} odd con: x pre: true eff: x' = 4"), "odd never applies: its effect has no solution"),
    (text(f"{UP} odd con: pre: p eff: true"), "odd never applies: no reachable state"),
    (text(f"{UP} down con: x pre: true eff: x' = x - 1"), "precondition holds, in the initial state x=0, ~p"),
    (text("up con: x pre: true eff: x' = x + 1"), "precondition holds, in the goal state x=3, ~p"),
    (
        text(f"{UP} down con: x pre: true eff: does(E, a) -> x' = x - 1, x' = x {MATE}"),
        "down of A has no solution, though its precondition holds, in the initial state x=0",
    ),
    (
        text("up con: x, p pre: x < 3 eff: x' = x + 1"),
        "leaves p free to take any value, in the initial state",
    ),
    (
        text(f"{UP} set con: p pre: true eff: x != 1 => p'"),
        "leaves p free to take any value, in the reachable state x=1",
    ),
    (text(f"{UP} set con: p pre: true eff: does(E, a) => p' {RIVAL}"), "leaves p free"),
    (text("up con: x pre: true eff: x' = x + 1", goal="x = 1"), "x=3, ~p (which lies past the goal)"),
    (text(initially="x = 4"), "no state satisfies the initial condition"),
    (text(f"{UP} {WAIT}", goal="p /\\ ~p"), "no state satisfies the goal"),
    (text(f"{UP} {WAIT}", goal="p"), "no reachable state satisfies the goal"),
]


@pytest.mark.parametrize(("source", "message"), MISTAKES, ids=[message for _, message in MISTAKES])
def test_one_mistake_gives_one_warning(source, message):
    (notice,) = check(umop.loads(source))
    assert message in notice.message
    assert notice.place and notice.hint


@pytest.mark.parametrize(
    "actions",
    [
        UP,
        "up con: x pre: x < 3 /\\ ~p eff: x' = x + 1",
        f"{UP} toss con: p pre: true eff: p' \\/ ~p'",
        f"{UP} set con: p pre: true eff: (x = 1 => p') /\\ (x != 1 => ~p')",
        f"{UP} join con: pre: true eff: does(E, a) {MATE}",
        f"{UP} join con: x pre: x < 3 eff: x' = x + 1 /\\ ~(x = 1 /\\ does(E, a)) {MATE}",
        f"{UP} environment agt: E toss con: p pre: true eff: true",
    ],
)
def test_no_false_alarm(actions):
    assert check(umop.loads(text(actions))) == []


@pytest.mark.parametrize(
    ("effect", "blamed"),
    [
        ("x' = x - 1 /\\ y' = y", "x is 0 to 3"),
        ("x' + 1 = x /\\ y' = y", "x is 0 to 3"),
        ("x' = x /\\ y' = 1000", "y is 0 to 1"),
        ("x' / 9 = 50 /\\ y' > 1", "x is 0 to 3, y is 0 to 1"),
        ("x' = x - 1 /\\ y' = y /\\ ~(x = 1 /\\ does(E, a))", "x is 0 to 3"),
        ("x' = x /\\ y' = y /\\ x != 1", None),
        ("x' = x /\\ x' = 1 /\\ y' = y", None),
        ("2 * x' = x /\\ y' = y", None),
        ("x' = 1 / x /\\ y' = y", None),
        ("x' = x + 9 /\\ x' = x + 8 /\\ y' = y", None),
    ],
)
def test_a_range_is_blamed_only_if_it_is_the_cause(effect, blamed):
    source = text(f"{UP} odd con: x, y pre: true eff: {effect} {MATE}").replace("bool p", "bool p nat(2) y")
    (notice,) = check(umop.loads(source))
    assert "has no solution" in notice.message
    assert f"do not wrap ({blamed})" in notice.hint if blamed else "wrap" not in notice.hint


@pytest.mark.parametrize("name", ["gripper", "logistics", "movie", "power-plant", "robot-baby", "soccer"])
def test_examples_are_clean(name):
    assert check(umop.load(EXAMPLES / f"{name}.nadl")) == []


def test_a_witness_past_the_search_budget_is_marked():
    source = """variables nat(1000000) x system agt: A up con: x pre: x < 900000 eff: x' = x + 1
    initially x = 0 goal x > 900000"""
    (notice,) = check(umop.loads(source))
    assert "x=900000 (which may be unreachable)" in notice.message


def test_many_of_a_kind_are_capped():
    notices = check(umop.loads(text(UP + "".join(f" a{n} con: pre: false eff: true" for n in range(25)))))
    assert [notice.message for notice in notices[10:]] == ["15 more about actions that never apply"]


def test_ground_actions_are_summarised():
    moves = [umop.Action(f"go{n}", ("x",), eq(var("x"), 0), eq(next_var("x"), n)) for n in (1, 2)]
    idle = [umop.Action(f"idle{n}", (), FALSE) for n in range(500)]
    problem = umop.Problem(
        variables=[umop.Variable.nat("x", 3)],
        system=[umop.Agent("agent", (*moves, *idle))],
        initially=eq(var("x"), 0),
        goal=eq(var("x"), 2),
        sources=[Source("translated", "")],
    )
    assert [notice.message for notice in check(problem)] == [
        "there are dead ends: no action applies in the reachable state x=1",
        "never applies: idle0, idle1, idle2 and 497 more",
    ]


def test_command():
    source = text(f"{UP}\nodd con: pre: false eff: true")
    done = umop_run("check", stdin=source)
    assert (done.returncode, done.stdout) == (0, "No errors, 1 warning.\n")
    assert ":4:1: warning: odd never applies" in done.stderr
    assert [(w["line"], w["column"]) for w in umop_json("check", stdin=source)["warnings"]] == [(4, 1)]
    assert umop_run("check", stdin=text(goal="y")).returncode == 33
    assert umop_json("check", stdin=text(goal="y"))["line"] == 5
