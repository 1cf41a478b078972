"""The unified-planning engine, as its users call it."""

import io
import subprocess
import sys
import time
from fractions import Fraction
from functools import reduce

import pytest

pytest.importorskip("unified_planning")

from unified_planning import shortcuts as up
from unified_planning.engines import PlanGenerationResultStatus as Status
from unified_planning.environment import Environment
from unified_planning.exceptions import UPUsageError
from unified_planning.test.examples import get_example_problems

import umop
from up_umop import UmopEngine

EXAMPLES = get_example_problems()
SUPPORTED = [name for name, example in EXAMPLES.items() if UmopEngine.supports(example.problem.kind)]


def solve(problem, timeout=None, **params):
    with up.OneshotPlanner(name="umop", params=params) as planner:
        return planner.solve(problem, timeout=timeout)


def validated(problem, plan):
    """The plan's value under the metric, or else its length."""
    verdict = up.PlanValidator(name="sequential_plan_validator").validate(problem, plan)
    assert verdict.status.name == "VALID", verdict.log_messages
    return next(iter((verdict.metric_evaluations or {None: len(plan.actions)}).values()))


def trip(fares, names=("a", "b", "c")):
    """From the first town to the last. A road has a fare, by the numbers of its towns."""
    town = up.UserType("object")
    at, fare = up.Fluent("not", town=town), up.Fluent("total-cost", up.RealType(), a=town, A=town)
    ride = up.InstantaneousAction("ride (on)", a=town, A=town)
    ride.add_precondition(at(ride.a))
    ride.add_effect(at(ride.a), False)
    ride.add_effect(at(ride.A), True)
    problem, towns = up.Problem("a trip; 1"), [up.Object(name, town) for name in names]
    problem.add_objects(towns)
    problem.add_action(ride)
    problem.add_fluent(at, default_initial_value=False)
    problem.add_fluent(fare)
    for (start, end), amount in fares.items():
        problem.set_initial_value(fare(towns[start], towns[end]), amount)
    problem.set_initial_value(at(towns[0]), True)
    problem.add_goal(at(towns[-1]))
    problem.add_quality_metric(up.MinimizeActionCosts({ride: fare(ride.a, ride.A)}))
    return problem


def stops(result):
    return [step.actual_parameters[1].object().name for step in result.plan.actions]


def test_many_of_the_librarys_examples_are_supported():
    assert len(SUPPORTED) >= 20


@pytest.mark.parametrize("name", SUPPORTED)
def test_example(name):
    example = EXAMPLES[name]
    problem, before = example.problem, dict(example.problem.explicit_initial_values)
    quick, best = solve(problem), solve(problem, optimal=True)
    assert problem.explicit_initial_values == before
    assert quick.status == Status.SOLVED_SATISFICING
    assert best.status == (Status.SOLVED_OPTIMALLY if problem.quality_metrics else Status.SOLVED_SATISFICING)
    value = validated(problem, best.plan)
    assert value <= min(validated(problem, plan) for plan in (quick.plan, *example.valid_plans))
    assert example.optimum in (None, value)


@pytest.mark.filterwarnings("ignore:We cannot establish")
def test_every_other_example_is_refused_with_its_features():
    for name in EXAMPLES.keys() - SUPPORTED:
        result = solve(problem := EXAMPLES[name].problem)
        assert (result.status, result.plan) == (Status.UNSUPPORTED_PROBLEM, None), name
        assert any(feature in result.log_messages[0].message for feature in problem.kind.features)


@pytest.mark.parametrize(
    ("direct", "leg", "wanted"),
    [
        (Fraction(2, 3) + Fraction(1, 10**15), Fraction(1, 3), ["b", "c"]),
        (Fraction(2, 3) - Fraction(1, 10**15), Fraction(1, 3), ["c"]),
        (0.3, 0.1, ["b", "c"]),
        (1, 0, ["b", "c"]),
        (0, 1, ["c"]),
    ],
)
def test_costs_are_exact(direct, leg, wanted):
    problem = trip({(0, 2): direct, (0, 1): leg, (1, 0): 0, (1, 2): leg})
    with up.OneshotPlanner(problem_kind=problem.kind, optimality_guarantee="SOLVED_OPTIMALLY") as planner:
        result = planner.solve(problem)
    assert (result.status, stops(result)) == (Status.SOLVED_OPTIMALLY, wanted)


@pytest.mark.parametrize("timeout", [None, 60])
def test_a_negative_cost_gives_a_plan_but_no_optimal_one(timeout):
    problem = trip({(0, 2): 1, (0, 1): 2, (1, 2): -5})
    assert solve(problem, timeout).status == Status.SOLVED_SATISFICING
    refused = solve(problem, timeout, optimal=True)
    assert (refused.status, refused.plan) == (Status.UNSUPPORTED_PROBLEM, None)
    assert "(ride (on) b c) is negative" in refused.log_messages[0].message


def test_what_cannot_be_optimised_is_refused():
    assert solve(trip({(0, 2): 10**100}), optimal=True).status == Status.UNSUPPORTED_PROBLEM
    (twice := trip({(0, 2): 1})).add_quality_metric(up.MinimizeSequentialPlanLength())
    assert solve(twice, optimal=True).status == Status.UNSUPPORTED_PROBLEM


@pytest.mark.filterwarnings("ignore:We cannot establish")
def test_names_that_pddl_cannot_hold_come_back():
    names = ["x", "X", "1 (and) ;", "?é", "o0"]
    problem = trip({(n, n + 1): 1 for n in range(4)}, names)
    result = solve(problem, timeout=60)
    assert (stops(result), validated(problem, result.plan)) == (names[1:], 4)


@pytest.mark.parametrize("optimal", [False, True])
def test_empty_plans_and_no_plan(optimal):
    assert solve(trip({}, ["a"]), optimal=optimal).plan.actions == []
    assert solve(up.Problem("nothing"), optimal=optimal).plan.actions == []
    result = solve(trip({(0, 1): 1, (2, 0): 1}), optimal=optimal)
    assert (result.status, result.plan) == (Status.UNSOLVABLE_PROVEN, None)


def test_a_long_chain_of_conjunctions_is_not_deep():
    problem = trip({(0, 2): 1})
    problem.add_goal(reduce(up.And, problem.goals * 1100))
    assert stops(solve(problem)) == ["c"]


def vast(default):
    """With a default of true, there are too many facts to write; else too many actions to ground."""
    thing = up.UserType("thing")
    signature = dict.fromkeys("abcdef", thing)
    marked, mark = up.Fluent("marked", **signature), up.InstantaneousAction("mark", **signature)
    mark.add_effect(marked(*mark.parameters), not default)
    problem, things = up.Problem("vast"), [up.Object(f"o{n}", thing) for n in range(30)]
    problem.add_objects(things)
    problem.add_fluent(marked, default_initial_value=default)
    problem.add_action(mark)
    problem.add_goal(up.Iff(marked(*things[:6]), not default))
    return problem


@pytest.mark.parametrize(("default", "timeout"), [(True, 0.3), (False, 1), (False, 0)])
def test_the_timeout_covers_writing_and_grounding(default, timeout):
    started = time.monotonic()
    result = solve(vast(default), timeout)
    assert (result.status, result.plan) == (Status.TIMEOUT, None)
    assert timeout <= time.monotonic() - started < timeout + 5


def test_the_memory_limit():
    assert solve(vast(False), 60, memory_limit=50).status == Status.MEMOUT


def test_giving_up_proves_nothing(monkeypatch):
    unsolved = umop.solve

    def give_up(*args, **keywords):
        result = unsolved(*args, **keywords)
        result.status = "gave-up"
        return result

    monkeypatch.setattr(umop, "solve", give_up)
    assert solve(trip({})).status == Status.UNSOLVABLE_INCOMPLETELY


def test_a_broken_installation_is_an_internal_error(tmp_path, monkeypatch):
    (tmp_path / "umop.py").write_text("raise SystemExit('half installed')")
    monkeypatch.syspath_prepend(tmp_path)
    result = solve(trip({(0, 2): 1}), timeout=60)
    assert result.status == Status.INTERNAL_ERROR
    assert "half installed" in result.log_messages[0].message


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"optimall": True}, "no parameter optimall"),
        ({"optimal": "no"}, "True or False"),
        ({"memory_limit": 0}, "above 0"),
        ({"timeout": "1"}, "number of seconds"),
        ({"backend": "oxid"}, "did you mean oxidd"),
        ({"backend": "oxid", "timeout": 60}, "did you mean oxidd"),
    ],
)
def test_wrong_parameters(keywords, words):
    with pytest.raises(UPUsageError, match=words):
        solve(trip({(0, 2): 1}), **keywords)


def test_the_stream_and_the_heuristic():
    stream = io.StringIO()
    with pytest.warns(UserWarning, match="own heuristics"):
        UmopEngine().solve(trip({(0, 2): 1}), heuristic=lambda _: 0, output_stream=stream)
    assert stream.getvalue().startswith("umop: SOLVED_SATISFICING")


def test_the_librarys_compiler_and_meta_engines():
    problem = EXAMPLES["robot_fluent_of_user_type"].problem
    compiled = up.Compiler(name="up_usertype_fluents_remover").compile(
        problem, up.CompilationKind.USERTYPE_FLUENTS_REMOVING
    )
    assert validated(
        problem, solve(compiled.problem).plan.replace_action_instances(compiled.map_back_action_instance)
    )
    example = EXAMPLES["locations_connected_visited_oversubscription"]
    result = up.OneshotPlanner(name="oversubscription[umop]").solve(example.problem)
    assert validated(example.problem, result.plan) == example.optimum
    problem = EXAMPLES["robot_loader"].problem
    assert validated(problem, up.Replanner(problem, name="replanner[umop]").resolve().plan)


def test_a_new_environment_has_the_engine_once():
    assert Environment().factory.preference_list.count("umop") == 1
    assert up.get_environment().factory.preference_list.count("umop") == 1


def test_a_configuration_file_stands_in_for_the_import(tmp_path):
    (tmp_path / "up.ini").write_text("[engine umop]\nmodule_name: up_umop\nclass_name: UmopEngine\n")
    code = "from unified_planning.shortcuts import *\nprint(OneshotPlanner(name='umop').name)"
    (script := tmp_path / "script.py").write_text(code)
    assert subprocess.check_output([sys.executable, script], text=True) == "umop\n"


def test_a_missing_extra_says_how_to_install():
    code = "import sys; sys.modules['unified_planning'] = None; import up_umop"
    assert (
        "umop[unified-planning]"
        in subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stderr
    )
