"""Where only a conditional effect saves the day, no state or operator may be given up."""

import pytest

import umop
from treacherous import Solved, action, has, problem_of, step_limit
from umop import formula as f
from umop_algorithms.guided.dead_ends import DeadEnds
from umop_algorithms.guided.doomed import doomed_operators
from umop_algorithms.guided.weak_planner import WeakPlanner


def test_a_dead_end_keeps_the_condition_of_an_effect_that_did_the_harm():
    """Raising either end of a seesaw lowers the other, unless a prop is there. Nothing moves the prop."""
    actions = [
        action("left", f.TRUE, [{"left": 1, "right": f.ite(has({"prop": 0}), 0, f.var("right"))}]),
        action("right", f.TRUE, [{"left": 0, "right": 1}]),
    ]
    sizes = {"left": 2, "right": 2, "prop": 2}
    truth = Solved(problem_of(sizes, actions, has({"left": 0, "right": 0}), has({"left": 1, "right": 1})))
    determinised = truth.determinised
    unpropped, propped = (determinised.facts.pack((0, 0, prop)) for prop in (0, 1))
    planner = WeakPlanner(determinised.operators, determinised.goal, step_limit())
    assert propped in truth.winning
    assert planner.plan(unpropped) is None and not planner.is_relaxed_dead_end(unpropped)
    dead_end = DeadEnds(planner, determinised.goal).generalise(planner.explored, 0)
    assert truth.meeting(dead_end) == {unpropped}


def becomes(name, value):
    return f.eq(f.next_var(name), value)


STAYS = becomes("across", f.var("across"))
ACROSS_IF_ROPED = f.ite(has({"rope": 1}), becomes("across", 1), STAYS)
CLIMB = umop.Action("climb", ("across",), has({"tired": 1}), ACROSS_IF_ROPED)


@pytest.mark.parametrize(
    ("slip", "rescues", "is_doomed"),
    [
        pytest.param(ACROSS_IF_ROPED, [], False, id="in the outcome itself"),
        pytest.param(STAYS, [CLIMB], False, id="after it"),
        pytest.param(STAYS, [], True, id="nowhere"),
    ],
)
def test_an_operator_is_not_doomed_if_a_conditional_effect_may_rescue_it(slip, rescues, is_doomed):
    ready, outcomes = has({"across": 0, "tired": 0}), becomes("across", 1) | slip
    actions = [umop.Action("leap", ("across", "tired"), ready, becomes("tired", 1) & outcomes), *rescues]
    truth = Solved(problem_of({"across": 2, "tired": 2, "rope": 2}, actions, ready, has({"across": 1})))
    operators = truth.determinised.operators
    leaps = [operator for operator in operators if operator.joint == (0,)]
    assert any(map(truth.safe_states, leaps)) != is_doomed
    assert list(doomed_operators(operators, truth.determinised.goal)) == (leaps if is_doomed else [])
