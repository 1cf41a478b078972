"""Each way of planning for a team, against the explicit reference."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import umop
from commands import EXAMPLES
from shared_cases import SHARED, files
from umop import formula as f
from umop.planning.registry import Registry
from umop.testing import check_algorithm
from umop.testing.reference import Reference
from umop_algorithms.teams.in_step import plan_in_step
from umop_algorithms.teams.in_turn import plan_in_turn
from umop_algorithms.teams.roles import Roles

SEEDS = range(40)


def random_team(rng):
    """Two or three agents on a ring, who may slip, be unable to wait, or need each other to lift a load."""
    size, count = rng.choice([(3, 2), (4, 2), (4, 2), (5, 2), (3, 3)])
    at = [umop.Variable.nat(f"at{n}", size) for n in range(count)]
    load, gate = umop.Variable.boolean("load"), umop.Variable.boolean("gate")
    can_wait, lifts = rng.random() < 0.7, rng.random() < 0.4

    def agent(n):
        actions = [umop.Action("wait")] * can_wait
        for by in rng.choice([(1,), (1, -1), (1, -1), (1, 2)]):
            effect = f.eq(f.next_var(at[n]), (at[n] + by) % size)
            if rng.random() < 0.3:
                effect |= f.eq(f.next_var(at[n]), (at[n] + rng.choice([0, 0, 2])) % size)
            is_open = gate | f.ne(at[n], rng.randrange(size)) if rng.random() < 0.4 else f.TRUE
            actions.append(umop.Action(f"go{by}", [at[n]], is_open, effect))
        lift = f.iff(f.next_var(load), load | f.does("A1", "lift")) if n == 0 else f.TRUE
        actions += [umop.Action("lift", [load] * (n == 0), f.eq(at[n], n), lift)] * (lifts and n < 2)
        return umop.Agent(f"A{n}", actions)

    swing = rng.choice([f.TRUE, f.TRUE, f.iff(f.next_var(gate), ~gate), f.implies(~gate, ~f.next_var(gate))])
    apart = [f.ne(a, b) for n, a in enumerate(at) for b in at[:n]]
    return umop.Problem(
        variables=[*at, load, gate],
        system=map(agent, range(count)),
        environment=[umop.Agent("Gate", [umop.Action("swing", [gate], effect=swing)])],
        initially=f.all_of(map(f.eq, at, rng.sample(range(size), count)))
        & ~load
        & rng.choice([gate, f.TRUE]),
        goal=f.all_of(map(f.eq, at, rng.sample(range(size), count))) & (load if lifts else f.TRUE),
        always=apart + [~gate | f.ne(at[0], rng.randrange(size))] * (rng.random() < 0.15),
    )


class OneWay(umop.Planner):
    guarantee = "strong-cyclic"

    def __init__(self, name):
        self.name = name

    def plan(self, task):
        plan = task.new_staged_plan()
        roles = Roles(task.stated_problem, plan)
        (plan_in_step if self.name == "in-step" else plan_in_turn)(plan, roles, task)
        return plan


@pytest.fixture(autouse=True)
def each_way(monkeypatch):
    monkeypatch.setattr("umop.planning.registry._registry", Registry())
    umop.register(OneWay("in-step"))
    umop.register(OneWay("in-turn"))


def needs_joint_actions(problem):
    def one_mover(state):
        return [joint for joint in whole.successors[state] if sum(map(bool, joint)) <= 1]

    whole = Reference(problem)
    can_wait = problem.system[0].actions[0].name == "wait"
    return can_wait and not whole.initial <= Reference(problem, one_mover).winning("strong-cyclic")


@pytest.mark.parametrize("way", ["in-step", "in-turn"])
def test_every_rule_is_right_and_failing_proves_nothing(way):
    seen = Counter()
    for seed in SEEDS:
        problem = random_team(Random(seed))
        status = check_algorithm(problem, way).status
        seen[status] += 1
        if status == "solved":
            seen["only joint actions do"] += needs_joint_actions(problem)
            seen["nobody can wait"] += problem.system[0].actions[0].name != "wait"
    assert seen["unsolvable"] == 0 and min(seen["solved"], seen["gave-up"]) >= 5, seen
    assert way == "in-turn" or min(seen["only joint actions do"], seen["nobody can wait"]) >= 2, seen


TRAPS = {
    # Setting out in the wet may jam the road for good, which shows only a step later.
    "in-step": """variables nat(3) a bool wet, jam system
        agt: A go con: a pre: ~jam eff: a' in {a, a + 1}   wait con: pre: true eff: true
        agt: B wait con: pre: true eff: true
        environment agt: Sky turn con: wet pre: true eff: true
        agt: Road wear con: jam pre: true eff: wet /\\ does(A, go) /\\ a = 0 -> jam => jam', jam' <=> jam
        initially a = 0 /\\ ~jam goal a = 2""",
    # A could finish with the door shut, from where B cannot. No run of the plan goes there.
    "in-turn": """variables bool a, b, shut system
        agt: A go con: a pre: true eff: a'   slam con: shut pre: ~a eff: shut'   wait con: pre: true eff: true
        agt: B go con: b pre: ~shut eff: b'   wait con: pre: true eff: true
        initially ~a /\\ ~b /\\ ~shut goal a /\\ b""",
}


@pytest.mark.parametrize("way", TRAPS)
def test_no_rule_leads_where_later_stages_have_none(way):
    assert check_algorithm(umop.loads(TRAPS[way]), way).status == "solved"


def test_guided_search_decides_what_stages_do_not():
    statuses = Counter(check_algorithm(random_team(Random(seed)), "guided").status for seed in SEEDS)
    assert statuses.keys() == {"solved", "unsolvable"}


@pytest.mark.parametrize(
    ("name", "constants", "way"),
    [
        ("footbridge", {"WALKERS": 6, "PLANKS": 5}, "in step"),
        ("movers", {"MOVERS": 4, "PIANOS": 3, "LENGTH": 9}, "in step"),
        ("drones", {"DRONES": 4, "SIZE": 7}, "take turns"),
    ],
)
def test_the_examples_past_the_reach_of_the_whole(name, constants, way):
    result = umop.solve(umop.load(EXAMPLES / f"{name}.nadl", constants=constants), algo="guided")
    assert (result.status, way in result.notes[0]) == ("solved", True)
    assert result.plan.verify(method="symbolic")
    assert result.plan.simulate(runs=3).success_rate == 1


def test_agents_that_do_not_meet_move_at_the_same_time():
    text = """variables nat(9) x[6] system agt: R[i in 0..5] on con: x[i] pre: true eff: x[i]' = x[i] + 1
        rest con: pre: true eff: true initially forall(i in 0..5: x[i] = 0) goal count(i in 0..5: x[i] = 8) = 6"""
    assert len(umop.solve(umop.loads(text), algo="guided").sequence) == 8


@pytest.mark.parametrize("change", ["rule", "effect"])
def test_verify_finds_a_fault_inside_one_stage(change):
    """With three agents or more, `verify` too looks at each layer within its box."""
    text = (EXAMPLES / "footbridge.nadl").read_text()
    plan = umop.solve(umop.loads(text), algo="guided").plan
    changed = {
        "rule": replace(plan.problem, always=[*plan.problem.always, f.ne(f.var("at[2]"), 2)]),
        "effect": umop.loads(
            text.replace("at[i]' = at[i] + by", "at[i]' in {at[i] + by, (at[i] = 2 -> 0, at[i])}")
        ),
    }[change]
    assert not plan.verify(changed, method="symbolic")


@pytest.mark.parametrize("table", files("bench/teams/sizes.tsv"))
def test_shared_teams(table):
    for model, constants, _ in (line.split("\t") for line in table.read_text().splitlines()[1:9:2]):
        problem = umop.load(
            SHARED / "bench/teams" / model, constants=dict(c.split("=") for c in constants.split())
        )
        plan = umop.solve(problem, algo="guided").plan
        assert plan.complete and plan.verify(method="symbolic")


@pytest.mark.parametrize("algo", ["auto", "guided"])
@pytest.mark.parametrize(
    ("weather", "change", "is_calm"),
    [
        ("bool w[30]", "roll[k in 0..29] con: w[k]", "2 * count(k in 0..29: w[k]) = 30 + x[i] / 2"),
        ("nat(4000000000) w", "roll con: w", "w + x[i] > 3999999990"),
    ],
)
def test_a_condition_on_a_large_environment_is_not_tried_value_by_value(algo, weather, change, is_calm):
    problem = umop.loads(f"""
        variables nat(3) x[2] {weather}
        system agt: Walker[i in 0..1]
          go con: x[i] pre: {is_calm} eff: x[i]' = x[i] + 1
          wait con: pre: true eff: true
        environment agt: Weather {change} pre: true eff: true
        initially x[0] = 0 /\\ x[1] = 0
        goal x[0] = 2 /\\ x[1] = 2
    """)
    assert umop.solve(problem, algo=algo).status == "solved"
