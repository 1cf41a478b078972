"""A false dead end seldom changes a verdict, so each is checked itself."""

from collections import Counter
from itertools import product
from random import Random

from treacherous import SEEDS, closings, forbid_at_random, solved
from umop_algorithms.guided.dead_ends import DeadEnds


def test_no_state_of_a_learnt_dead_end_has_a_plan(monkeypatch):
    learnt, seen, generalise = set(), Counter(), DeadEnds.generalise

    def record(self, explored, last_to_free):
        learnt.add(dead_end := generalise(self, explored, last_to_free))
        assert not next(iter(explored)) & dead_end
        return dead_end

    monkeypatch.setattr(DeadEnds, "generalise", record)
    for truth, *_ in closings(monkeypatch):
        for dead_end in learnt:
            states = truth.meeting(dead_end)
            assert not states & truth.winning
            if truth.winning > truth.goal:
                seen["one state" if len(states) == 1 else "generalised"] += 1
        learnt.clear()
    assert min(seen["one state"], seen["generalised"]) >= 100, seen


def test_a_failed_search_generalises_only_to_states_where_it_would_fail_too():
    generalised = 0
    for seed, turn in product(SEEDS, range(4)):
        truth = solved(seed)
        planner = forbid_at_random(truth.determinised, Random(4 * seed + turn))
        dead_ends, hopeful = DeadEnds(planner, truth.determinised.goal), truth.hopeful(planner.operators)
        for state in truth.states:
            if state not in hopeful and not planner.is_relaxed_dead_end(state):
                assert planner.plan(state) is None
                states = truth.meeting(dead_ends.generalise(planner.explored, 0))
                assert state in states
                assert not states & hopeful, seed
                generalised += len(states) > 1
    assert generalised >= 100
