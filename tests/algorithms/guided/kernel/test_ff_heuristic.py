from random import Random

import pytest

import umop
from treacherous import SEEDS, action, forbid_at_random, has, problem_of, solved
from umop_algorithms.guided import kernel, weak_planner
from umop_algorithms.guided.circuit import Reading
from umop_algorithms.guided.determinisation import determinise


def reaches_goal_without_deletes(planner, goal, facts):
    while True:
        holds, before = Reading(goal.circuit, facts).holds, facts
        for operator in planner.operators:
            if all(map(holds, operator.needs)) and all(
                before & forbidden for forbidden in operator.forbidden
            ):
                for made, _, conditional in (effect for effect in operator.effects if holds(effect.guard)):
                    facts |= sum(
                        {1 << fact for fact in (*made, *(f for when, f in conditional if holds(when)))}
                    )
        if facts == before:
            return all(map(holds, goal.needs))


@pytest.mark.parametrize("facts_tried", [1, 300])
def test_it_is_exactly_the_delete_relaxation_of_what_is_not_forbidden(facts_tried, monkeypatch):
    monkeypatch.setattr(weak_planner, "_MAX_FACTS_TRIED", facts_tried)
    for seed in SEEDS:
        truth, rng = solved(seed), Random(seed)
        goal, every = truth.determinised.goal, (1 << truth.determinised.facts.count) - 1
        planner = forbid_at_random(truth.determinised, rng)
        for state in truth.states:
            dead_end = planner.relaxed_dead_end(state, rng.randint(0, every))
            assert planner.is_relaxed_dead_end(state) == (dead_end is not None)
            assert reaches_goal_without_deletes(planner, goal, state) == (dead_end is None)
            if dead_end is not None:
                assert not state & dead_end
                assert not reaches_goal_without_deletes(planner, goal, every & ~dead_end)


def estimate(problem):
    facts, circuit, operators, goal, (start,) = determinise(problem, 1000, lambda: None)
    graph = kernel.Graph(facts.sizes, circuit.gate, operators)
    target = graph.all_of(goal.needs)
    return kernel.FFHeuristic(graph).estimate(kernel.State(graph, start), target)


def test_an_action_counts_once_for_effects_that_come_together_and_again_for_those_that_build_on_them():
    text = """variables nat(9) x, y system agt: A up con: x, y pre: true eff: x' = x + 1 /\\ y' = y + 1
        initially x = 0 /\\ y = 0 goal x = 7 /\\ y = 5"""
    assert estimate(umop.loads(text)) == 7


@pytest.mark.parametrize("missing", [None, 0, 13])
def test_long_preconditions_that_share_their_needs_keep_all_of_them(missing):
    keys = {f"key{n}": 1 for n in range(14)}
    opens = [action(f"open{n}", has(keys | {"at": n}), [{"at": n + 1}]) for n in range(20)]
    held = {name: int(number != missing) for number, name in enumerate(keys)}
    problem = problem_of({"at": 21} | dict.fromkeys(keys, 2), opens, has(held | {"at": 0}), has({"at": 20}))
    assert estimate(problem) == (20 if missing is None else -1)
