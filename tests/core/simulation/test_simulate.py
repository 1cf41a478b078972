"""Simulation against random, worst-case and hostile environments."""

import dataclasses

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from shared_cases import files
from umop.model.guarantees import promise_of
from umop.simulation import simulate

GAME = """variables bool won
system agt: Player {}
environment agt: Rival a con: pre: true eff: true  b con: pre: true eff: true
initially ~won goal won"""
DOORMAN = GAME.format("knock con: won pre: true eff: won' <=> does(Rival, a)")
PENALTY = GAME.format(
    "a con: won pre: true eff: won' <=> does(Rival, b)  b con: won pre: true eff: won' <=> does(Rival, a)"
)
COIN = GAME.format("toss con: won pre: true eff: true")
REDRAW = GAME.format(
    "a con: won pre: true eff: won' /\\ does(Rival, a)  b con: won pre: true eff: won' /\\ does(Rival, b)"
)
ROBOT = (EXAMPLES / "robot-baby.nadl").read_text()


def plan_for(text, algo="strong-cyclic"):
    return umop.solve(umop.loads(text), algo=algo).plan


@pytest.mark.parametrize(
    ("text", "rates"),
    [(DOORMAN, (1, 0, 0)), (PENALTY, (1, 0, 1)), (COIN, (1, 0, 1)), (REDRAW, (1, 1, 1))],
    ids=["doorman", "penalty", "coin", "redraw"],
)
def test_who_wins(text, rates):
    plan = plan_for(text)
    found = [plan.simulate(runs=20, environment=e, max_steps=60) for e in ("random", "worst", "hostile")]
    assert tuple(simulation.success_rate for simulation in found) == rates


@pytest.mark.parametrize("path", files("cases/games/[dp]*.nadl"), ids=lambda path: path.stem)
def test_shared_games(path):
    found = plan_for(path.read_text()).simulate(runs=20, environment="hostile", max_steps=60)
    assert found.success_rate == {"doorman": 0, "penalty": 1}[path.stem]


def test_worst_means_hostile_for_an_adversarial_plan():
    plan = plan_for(PENALTY)
    table = dataclasses.replace(plan._table, promise=promise_of("adversarial"))
    found = simulate(table, plan.view, None, 10, 0, "worst", None)
    assert (found.environment, found.success_rate) == ("hostile", 1)


def test_seeds_repeat_and_the_rate_is_the_true_one():
    plan = plan_for(ROBOT, "optimistic")
    found = plan.simulate(runs=400, seed=1)
    assert found == plan.simulate(runs=400, seed=1) != plan.simulate(runs=400, seed=2)
    assert found.success_rate == pytest.approx(1 / 4, abs=0.07)
    assert {trace.ending for trace in found.traces} == {"goal", "uncovered"}


def test_worst_case_breaks_the_robot_at_once():
    (trace,) = plan_for(ROBOT, "optimistic").simulate(environment="worst").traces
    assert trace.ending == "uncovered"
    assert [(step.environment, step.changed) for step in trace.steps] == [
        ({"Baby": "Hit-Robot"}, "pos=1, ~robot_works")
    ]


def test_worst_case_takes_the_strong_bound():
    text = """variables nat(9) x system agt: A go con: x pre: true eff: x' > x initially x = 0 goal x = 8"""
    plan = plan_for(text, "strong")
    assert plan.simulate(environment="worst").lengths == (8,)
    assert plan.simulate(environment="worst", max_steps=8).endings == ("goal",)
    assert plan.simulate(environment="worst", max_steps=7).endings == ("step-limit",)


@pytest.mark.parametrize("environment", ["worst", "hostile"])
def test_eleven_agents_each_find_their_worst_action(environment):
    names = [f"v{n}" for n in range(11)]
    agents = " ".join(
        f"agt: E{v} on con: {v} pre: ~started eff: {v}' off con: pre: true eff: true" for v in names
    )
    # The system switches one variable off a step, so each that is on adds a layer.
    actions = " ".join(f"clear-{v} con: off_{v} pre: started eff: off_{v}'" for v in names)
    plan = plan_for(
        f"""variables bool started, {", ".join(f"{v}, off_{v}" for v in names)}
        system agt: A start con: started pre: ~started eff: started' {actions} environment {agents}
        initially ~started {"".join(f"∧ ~{v} ∧ ~off_{v} " for v in names)}
        goal started {"".join(f"∧ ({v} => off_{v}) " for v in names)}""",
        "strong",
    )
    assert plan.simulate(environment=environment).lengths == (12,)


def test_a_partial_plan_starts_in_its_rare_covered_state():
    text = """variables nat(1000000) x system agt: A go con: x pre: x = 77 eff: x' = 0 initially true goal x = 0"""
    found = plan_for(text).simulate(runs=3)
    assert [trace.start for trace in found.traces] == [{"x": 77}] * 3
    assert "partial" in found.notes[0]


def test_a_plan_that_covers_nothing_says_so():
    found = plan_for(DOORMAN, "strong").simulate()
    assert found.endings == ("uncovered",)
    assert "covers no initial state" in found.notes[0]


@pytest.mark.parametrize("environment", ["random", "worst", "hostile"])
def test_an_action_without_a_transition_is_stuck(environment):
    changed = umop.loads(COIN.replace("won pre: true", "won pre: false"))
    assert simulate(plan_for(COIN)._table, umop.View(changed), None, 1, 0, environment, None).endings == (
        "stuck",
    )


def test_command(tmp_path):
    path = tmp_path / "robot.plan"
    plan_for(ROBOT, "optimistic").save(path)
    assert umop_run("simulate", path, "--worst-case").stdout.splitlines()[1:] == [
        "   0. pos=0, robot_works",
        "   1. Robot: Lift-Block | Baby: Hit-Robot  ->  pos=1, ~robot_works",
        "After 1 step the run ended in a state that the plan does not cover.",
    ]
    assert (
        "Success rate: 100.0% of 5"
        in umop_run("simulate", path, "--runs=5", "--state=pos=2,robot_works").stdout
    )
    assert umop_json("simulate", path, "--state", '{"pos": 3, "robot_works": true}')["lengths"] == [0]
    assert umop_run("simulate", path, "--state", "pos=9, robot_works").returncode == 33
    assert umop_run("simulate", path, "--environment", "kind").returncode == 2
