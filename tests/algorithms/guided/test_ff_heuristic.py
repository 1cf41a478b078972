from random import Random

import pytest

from treacherous import SEEDS, forbid_at_random, solved
from umop_algorithms.guided import ff_heuristic


def reaches_goal_without_deletes(determinised, facts):
    def is_met(operator):
        return all(
            facts & one_of
            for one_of in (*(1 << n for n in operator.needs), *operator.choices, *operator.forbidden)
        )

    while new := {1 << n for o in determinised.operators if is_met(o) for n in o.made if not facts >> n & 1}:
        facts += sum(new)
    return any(map(is_met, determinised.goals))


@pytest.mark.parametrize(("popular", "facts_tried"), [(1, 1), (2, 300), (200, 300)])
def test_it_is_exactly_the_delete_relaxation_of_what_is_not_forbidden(popular, facts_tried, monkeypatch):
    monkeypatch.setattr(ff_heuristic, "_POPULAR", popular)
    monkeypatch.setattr(ff_heuristic, "_MAX_FACTS_TRIED", facts_tried)
    for seed in SEEDS:
        truth, rng = solved(seed), Random(seed)
        determinised, every = truth.determinised, (1 << truth.determinised.facts.count) - 1
        heuristic = forbid_at_random(determinised, rng)
        for state in truth.states:
            estimate, dead_end = (
                heuristic.estimate(state, heuristic.goal),
                heuristic.dead_end(state, rng.randint(0, every)),
            )
            if reaches_goal_without_deletes(determinised, state):
                assert dead_end is None
                assert set(estimate.applicable) == {o for o in determinised.operators if o.allowed_in(state)}
            else:
                assert estimate is None
                assert not state & dead_end
                assert not reaches_goal_without_deletes(determinised, every & ~dead_end)


def test_what_was_forbidden_among_other_operators_is_forgotten():
    determinised = solved(0).determinised
    forbid_at_random(determinised, Random(0))
    ff_heuristic.FFHeuristic(determinised.facts, determinised.operators, determinised.goals)
    assert not any(operator.forbidden for operator in determinised.operators)
