from random import Random

from treacherous import SEEDS, forbid_at_random, solved, step_limit, vary_thresholds
from umop_algorithms.guided.search import Search


def test_it_finds_an_allowed_plan_or_sees_every_state_that_might_have_one(monkeypatch):
    plans = exhausted = 0
    for seed in SEEDS:
        truth = solved(seed)
        determinised = truth.determinised
        heuristic = forbid_at_random(determinised, Random(seed))
        for turn, state in enumerate(truth.states):
            vary_thresholds(monkeypatch, seed + turn)
            search = Search(heuristic, heuristic.goal, truth.goal.__contains__, step_limit())
            if (steps := search.run(state)) is None:
                seen = search.came_from.keys()
                assert next(iter(seen)) == state
                assert not seen & truth.goal
                for parent in (parent for parent in seen if heuristic.estimate(parent, heuristic.goal)):
                    assert all(
                        o.successors(parent) <= seen for o in determinised.operators if o.allowed_in(parent)
                    )
                exhausted += len(seen) > 3
            else:
                for operator, outcome in steps:
                    assert operator.allowed_in(state)
                    state = operator.apply(state, outcome)
                assert state in truth.goal
                plans += len(steps) > 2
    assert min(plans, exhausted) >= 100, (plans, exhausted)
