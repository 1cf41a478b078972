from random import Random

from treacherous import SEEDS, forbid_at_random, solved, successors, vary_thresholds


def test_it_finds_an_allowed_plan_or_sees_every_state_that_might_have_one(monkeypatch):
    plans = exhausted = 0
    for seed in SEEDS:
        truth = solved(seed)
        planner = forbid_at_random(truth.determinised, Random(seed))
        for turn, state in enumerate(truth.states):
            vary_thresholds(monkeypatch, seed + turn)
            if (steps := planner.plan(state)) is None:
                seen = list(planner.explored)
                assert seen[0] == state
                assert truth.goal.isdisjoint(seen)
                for parent in (parent for parent in seen if not planner.is_relaxed_dead_end(parent)):
                    assert successors(planner.operators, parent) <= set(seen)
                exhausted += len(seen) > 3
            else:
                for case, outcome in steps:
                    assert case.allowed_in(state)
                    state = case.apply(state, outcome)
                assert state in truth.goal
                plans += len(steps) > 2
    assert min(plans, exhausted) >= 100, (plans, exhausted)
