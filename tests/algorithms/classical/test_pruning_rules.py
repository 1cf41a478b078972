"""For each rule that spares the search some work, the smallest problem on which too eager a rule goes wrong."""

import pytest

import umop
from treacherous import action, has, problem_of
from umop import formula as f
from umop_algorithms.classical.pruning import relevant
from umop_algorithms.guided import kernel
from umop_algorithms.guided.determinisation import determinise


def from_zero(variables, actions, goal):
    problem = problem_of(dict.fromkeys(variables, 2), actions, has(dict.fromkeys(variables, 0)), has(goal))
    return determinise(problem, 1000, lambda: None)


def cheapest(variables, priced_actions, goal):
    """The names in the plan of A*, or None."""
    actions, prices = zip(*priced_actions, strict=True)
    facts, circuit, operators, target, (start,) = from_zero(variables, actions, goal)
    graph = kernel.Graph(facts.sizes, circuit.gate, operators)
    search = kernel.AStar(graph, [prices[o.joint[0]] for o in operators], start, graph.all_of(target.needs))
    assert search.advance(10**6)
    return search.plan() and [actions[operators[step].joint[0]].name for step in search.plan()]


def test_an_operator_that_only_prevents_a_conditional_effect_is_relevant():
    alarm = f.ite(
        has({"disarmed": 0}), f.eq(f.next_var("alarm"), 1), f.eq(f.next_var("alarm"), f.var("alarm"))
    )
    actions = [
        umop.Action("enter", ("inside", "alarm"), f.TRUE, f.eq(f.next_var("inside"), 1) & alarm),
        action("disarm", f.TRUE, [{"disarmed": 1}]),
        action("whistle", f.TRUE, [{"merry": 1}]),
    ]
    found = from_zero(["inside", "alarm", "disarmed", "merry"], actions, {"inside": 1, "alarm": 0})
    assert [actions[o.joint[0]].name for o in relevant(found.operators, found.goal)] == ["enter", "disarm"]


@pytest.mark.parametrize("goals", [("sealed", "filled"), ("filled", "sealed")])
def test_a_stubborn_set_holds_what_its_operators_would_disable(goals):
    """The set starts from one of the goals, so both orders are tried."""
    actions = [
        (action("seal", f.TRUE, [{"sealed": 1, "lid": 1}]), 1),
        (action("fill", has({"lid": 0}), [{"filled": 1}]), 1),
    ]
    assert cheapest([*goals, "lid"], actions, dict.fromkeys(goals, 1)) == ["fill", "seal"]


def test_a_landmark_cut_holds_an_achiever_that_is_dearer_than_the_target():
    """By h^max, the kit looks dearer than the three parts. A cut without `unpack` would charge for them all."""
    parts = ["p", "q", "r"]
    actions = [
        *((action(f"buy {part}", f.TRUE, [{part: 1}]), 2) for part in parts),
        (action("assemble", has(dict.fromkeys(parts, 1)), [{"done": 1}]), 1),
        (action("order", f.TRUE, [{"ordered": 1}]), 0),
        (action("buy kit", has({"ordered": 1}), [{"kit": 1}]), 4),
        (action("unpack", has({"kit": 1}), [{"done": 1}]), 1),
    ]
    variables = [*parts, "ordered", "kit", "done"]
    assert cheapest(variables, actions, {"done": 1}) == ["order", "buy kit", "unpack"]
