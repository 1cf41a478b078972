"""An action whose cost has no value does not apply, for the grounder and for the stepper alike."""

from fractions import Fraction

import pytest

import umop
from shared_cases import ROOT
from umop_frontends.pddl.amounts import value_of
from umop_frontends.pddl.lifted import conjoined
from umop_frontends.pddl.reader import read_task
from umop_frontends.pddl.stepper import Semantics


def texts(cost, metric="(:metric minimize (spent))"):
    domain = f"""(define (domain d) (:constants a b c) (:predicates (wet) (seen ?x))
        (:action rain :effect (wet))
        (:action see :parameters (?x) :effect (and (seen ?x) {cost})))"""
    problem = f"""(define (problem p) (:domain d) (:goal (seen a))
        (:init (= (fee a) 2.5) (= (fee b) 0) (= tip 1)) {metric})"""
    return domain, problem


def applicable(problem, atoms):
    """The objects that can be seen, which the grounded problem and the text must agree on."""
    view = umop.solve(problem).plan.view
    current = umop.View(problem).state_data(view.read_state(atoms))
    grounded = "".join(
        action.name[-2]
        for action in problem.system[0].actions
        if action.name.startswith("(see") and list(umop.solutions(action.precondition, current))
    )
    task = read_task(problem.sources)
    true = {(atom[1:-1],) for atom in atoms}
    assert grounded == "".join(x for x in "abc" if list(Semantics(task).changes(task.schemas[1], (x,), true)))
    return grounded


@pytest.mark.parametrize(
    ("cost", "dry", "wet"),
    [
        ("(increase (spent) 1)", "abc", "abc"),
        ("(increase (spent) (fee ?x))", "ab", "ab"),
        ("(increase spent (+ tip (* 2 (fee ?x))))", "ab", "ab"),
        ("(increase (spent) (/ 1 (fee ?x)))", "a", "a"),
        ("(increase (spent) (fee c))", "", ""),
        ("(increase (spent) 1) (increase (worn ?x) (fee ?x))", "abc", "abc"),
        ("(when (wet) (increase (spent) (fee ?x)))", "abc", "ab"),
        ("(when (not (and (wet) (= ?x c))) (increase (spent) (fee ?x)))", "ab", "abc"),
        ("(oneof (and) (increase (spent) (fee ?x)))", "ab", "ab"),
        ("(forall (?y) (increase (spent) (fee ?y)))", "", ""),
        ("(forall (?y) (when (not (= ?x ?y)) (increase (spent) (fee ?y))))", "c", "c"),
    ],
)
def test_where_an_action_applies(cost, dry, wet):
    problem = umop.loads(*texts(cost))
    assert (applicable(problem, []), applicable(problem, ["(wet)"])) == (dry, wet)


@pytest.mark.parametrize(("function", "seen"), [("total-cost", "ab"), ("spent", "abc")])
def test_without_a_metric_only_total_cost_is_a_cost(function, seen):
    assert applicable(umop.loads(*texts(f"(increase ({function}) (fee ?x))", metric="")), []) == seen


def test_the_lifted_task_keeps_the_cost():
    task = read_task(umop.loads(*texts("(increase (spent) (- (* 3 (fee ?x)) (- tip)))")).sources)
    (cost,) = [part.amount for part in conjoined(task.schemas[1].effect) if part.kind == "increase"]
    assert (task.metric, value_of(cost, {"?x": "a"}, task.values)) == ("spent", Fraction(17, 2))


def test_a_function_with_no_values_is_named():
    (notice, _) = umop.loads(*texts("(increase (spent) (fees ?x))")).warnings
    assert ("no value for any (fees ?x)" in notice.message, notice.hint) == (True, "did you mean fee?")


@pytest.mark.parametrize("method", ["explicit", "symbolic"])
def test_an_old_plan_over_a_missing_fare_opens_and_fails_verification(method):
    """Its sources also have a metric, a value and two costs that make no sense."""
    plan = umop.load_plan(ROOT / "tests" / "fixtures" / "unpriced-ride-v1.plan")
    assert plan.actions(["(in ash)", "(open birch)"]) == [{"agent": "(ride ash cedar)"}]
    assert not plan.verify(method=method)
    with pytest.raises(umop.UnsupportedError, match="does not apply"):
        plan.export("ipc")
