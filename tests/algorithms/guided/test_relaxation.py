from random import Random

import pytest

from treacherous import SEEDS, forbid_at_random, solved
from umop_algorithms.guided import relaxation


def reaches_goal_without_deletes(world, facts):
    def is_met(operator):
        return all(
            facts & one_of
            for one_of in (*(1 << n for n in operator.needs), *operator.choices, *operator.guards)
        )

    while new := {1 << n for o in world.operators if is_met(o) for n in o.made if not facts >> n & 1}:
        facts += sum(new)
    return any(map(is_met, world.goals))


@pytest.mark.parametrize(("popular", "facts_tried"), [(1, 1), (2, 300), (200, 300)])
def test_it_is_exactly_the_delete_relaxation_of_what_is_not_forbidden(popular, facts_tried, monkeypatch):
    monkeypatch.setattr(relaxation, "_POPULAR", popular)
    monkeypatch.setattr(relaxation, "_MAX_FACTS_TRIED", facts_tried)
    for seed in SEEDS:
        truth, rng = solved(seed), Random(seed)
        world, every = truth.world, (1 << truth.world.facts.count) - 1
        graph = forbid_at_random(world, rng)
        for state in truth.states:
            estimate, escapes = graph.estimate(state, graph.goal), graph.escapes(state, rng.randint(0, every))
            if reaches_goal_without_deletes(world, state):
                assert escapes is None
                assert set(estimate.applicable) == {o for o in world.operators if o.allowed_in(state)}
            else:
                assert estimate is None
                assert not state & escapes
                assert not reaches_goal_without_deletes(world, every & ~escapes)


def test_what_was_forbidden_among_other_operators_is_forgotten():
    world = solved(0).world
    forbid_at_random(world, Random(0))
    relaxation.Relaxation(world.facts, world.operators, world.goals)
    assert not any(operator.guards for operator in world.operators)
