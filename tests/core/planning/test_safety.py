"""`always` with `goal`, under every algorithm, against the explicit reference."""

from collections import Counter
from dataclasses import replace
from math import inf
from random import Random

import pytest

import umop
from umop import formula as f
from umop.planning.registry import Registry
from umop.testing import check_algorithm, random_problem_with_always
from umop.testing.reference import Reference

SEEDS = range(90)


class StateByState(umop.Planner):
    """A third party's planner that has never heard of `always`, and reads the problem itself."""

    def __init__(self, guarantee):
        self.name, self.guarantee = f"explicit-{guarantee}", guarantee

    def plan(self, task):
        assert not task.problem.always
        world = Reference(task.problem)
        distances, rules = world.distances(self.guarantee), []
        outcomes = all if self.guarantee == "strong" else any
        for state, distance in distances.items():
            for joint, successors in world.successors[state].items():
                if outcomes(distances.get(t, distance) < distance for t in successors):
                    rules.append(
                        ({n: [range(code, code + 1)] for n, code in enumerate(state)}, joint, distance)
                    )
        plan = umop.RuleList(task.problem, self.guarantee, rules, {s: s in distances for s in world.initial})
        if len(world.initial) == 1 and world.deterministic and world.initial <= distances.keys():
            (state,), plan.sequence = world.initial, []
            while distances[state]:
                joint, (state,) = min(
                    world.successors[state].items(), key=lambda m: distances.get(*m[1], inf)
                )
                plan.sequence.append(joint)
        return plan


class Hasty(umop.Planner):
    """Picks its own rules from `moves` and `image`, and stops once the initial states are covered."""

    name, guarantee = "hasty", "optimistic"

    def plan(self, task):
        system, plan = task.system, task.new_plan()
        assert system.image(system.states) <= system.states
        while plan.uncovered_initial and plan.add_rules(system.rules_of(system.moves(plan.covered))):
            pass
        return plan


@pytest.fixture(autouse=True)
def third_parties(monkeypatch):
    monkeypatch.setattr("umop.planning.registry._registry", Registry())
    for planner in (StateByState("strong"), StateByState("optimistic"), Hasty()):
        umop.register(planner)


def test_the_random_problems_have_the_hard_cases():
    seen = Counter()
    for seed in SEEDS:
        problem = random_problem_with_always(Random(seed))
        world, free = Reference(problem), Reference(replace(problem, always=()))
        doomed = world.safe - world.keepable
        seen["a goal state breaks always"] += bool(free.goal - world.safe)
        seen["a loss is certain steps ahead"] += any(
            ts <= world.safe for state in doomed for ts in world.successors[state].values()
        )
        seen["the world stops"] += any(not world.successors[state] for state in world.safe - world.goal)
        seen["always costs a plan"] += bool(
            free.winning("optimistic") & world.safe - world.winning("optimistic")
        )
    assert min(seen.values()) >= 3, seen


@pytest.mark.parametrize("algo", ["explicit-strong", "explicit-optimistic", "hasty"])
def test_a_third_party_keeps_always(algo):
    for seed in SEEDS:
        assert check_algorithm(random_problem_with_always(Random(seed)), algo), seed


@pytest.mark.parametrize("algo", ["strong", "strong-cyclic", "optimistic", "best-effort", "adversarial"])
def test_covering_all(algo):
    for seed in SEEDS[::2]:
        assert check_algorithm(random_problem_with_always(Random(seed)), algo, cover="all"), seed


def slope(always=True):
    """From 0, a jump ends at the goal or on a slide to 6, three steps on. Wading may end in the mud at 7."""
    x, go = umop.Variable.nat("x", 9), lambda *ends: f.any_of(f.eq(f.next_var("x"), end) for end in ends)
    moves = {
        "jump": (0, go(2, 3)),
        "wade": (0, go(1, 7)),
        "land": (1, go(2)),
        "rest": (7, go(7)),
        "dive": (7, go(6)),
    }
    actions = [umop.Action(name, [x], f.eq(x, at), effect) for name, (at, effect) in moves.items()]
    actions.append(umop.Action("slide", [x], (x >= 3) & (x < 6), go(x + 1)))
    rules = [f.ne(x, 6)] * always
    return umop.Problem(
        variables=[x], system=[umop.Agent("A", actions)], initially=f.eq(x, 0), goal=f.eq(x, 2), always=rules
    )


@pytest.mark.parametrize("algo", ["optimistic", "best-effort", "explicit-optimistic", "hasty"])
def test_a_gamble_is_never_on_always_and_safe_actions_go_on(algo, tmp_path):
    umop.solve(slope(), algo=algo).plan.save(tmp_path / "p")
    plan = umop.load_plan(tmp_path / "p")
    assert [plan.actions({"x": x}) for x in (0, 7, 6)] == [[{"A": "wade"}], [{"A": "rest"}], []]
    assert (plan.guarantee_in({"x": 7}), plan.distance({"x": 7}), plan.rules()[-1].distance) == (
        None,
        None,
        None,
    )
    assert plan.simulate(state={"x": 6}).endings == ("unsafe",)


@pytest.mark.parametrize("method", ["explicit", "symbolic"])
def test_verify_shows_the_run_that_breaks_always(method):
    problem = slope()
    stricter = replace(problem, always=[*problem.always, f.ne(f.var("x"), 1)])
    found = umop.solve(problem, algo="optimistic").plan.verify(stricter, method=method)
    assert ([step["state"]["x"] for step in found.trace], "`always` number 2" in found.violation) == (
        [0, 1],
        True,
    )
    careless = umop.solve(slope(always=False), algo="optimistic").plan.verify(problem, method=method)
    assert ([step["state"]["x"] for step in careless.trace], "no action" in careless.violation) == (
        [0, 3],
        True,
    )


@pytest.mark.parametrize("algo", ["strong-cyclic", "optimistic", "best-effort"])
def test_both_methods_of_verify_agree_under_other_rules(algo):
    verdicts = Counter()
    for seed in SEEDS:
        problem = random_problem_with_always(Random(seed))
        plan = umop.solve(replace(problem, always=problem.always[1:]), algo=algo, cover="all").plan
        explicit, symbolic = (
            plan.verify(problem, method=method).holds for method in ("explicit", "symbolic")
        )
        assert explicit == symbolic, seed
        verdicts[explicit] += 1
    assert min(verdicts[True], verdicts[False]) >= 10


@pytest.mark.parametrize(
    "parts",
    [
        {"goal": None},
        {"goal": None, "repeatedly": [f.TRUE]},
        {"assumptions": [f.TRUE]},
    ],
)
def test_an_algorithm_gets_only_the_kinds_of_goal_that_it_declares(parts):
    with pytest.raises(umop.UnsupportedError):
        umop.solve(replace(slope(), **parts), algo="hasty")
