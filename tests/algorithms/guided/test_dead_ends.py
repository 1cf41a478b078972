"""All that guided search learns is true. A false dead end seldom changes a verdict, so each is checked itself."""

from collections import Counter
from itertools import product
from random import Random

from treacherous import SEEDS, closings, forbid_at_random, solved, step_limit
from umop_algorithms.guided.dead_ends import DeadEnds
from umop_algorithms.guided.search import Search


def test_no_state_of_a_learnt_dead_end_has_a_plan(monkeypatch):
    learnt, seen, forbid = set(), Counter(), DeadEnds._forbid

    def record(self, operator, outcome, escapes):
        learnt.add(escapes)
        forbid(self, operator, outcome, escapes)

    monkeypatch.setattr(DeadEnds, "_forbid", record)
    for truth, *_ in closings(monkeypatch):
        for escapes in learnt:
            states = truth.meeting(escapes)
            assert states
            assert not states & truth.winning
            if truth.winning > truth.goal:
                seen["one state" if len(states) == 1 else "generalised"] += 1
        learnt.clear()
    assert min(seen["one state"], seen["generalised"]) >= 100, seen


def test_an_operator_is_forbidden_only_where_it_risks_a_dead_end(monkeypatch):
    close_calls = 0
    for truth, *_ in closings(monkeypatch):
        for operator in truth.world.operators:
            for guard in operator.guards:
                assert not truth.safe_states(operator, guard)
                close_calls += bool(truth.safe_states(operator))
    assert close_calls >= 500


def test_a_failed_search_generalises_only_to_states_where_it_would_fail_too():
    generalised = 0
    for seed, turn in product(SEEDS, range(4)):
        truth = solved(seed)
        world = truth.world
        graph = forbid_at_random(world, Random(4 * seed + turn))
        dead_ends, hopeful = DeadEnds(world.facts, world.operators, world.goals, graph), truth.hopeful()
        for state in truth.states:
            if state not in hopeful and graph.estimate(state, graph.goal):
                search = Search(graph, graph.goal, truth.goal.__contains__, step_limit())
                assert search.run(state) is None
                states = truth.meeting(dead_ends._escapes_from(list(search.came_from)))
                assert state in states
                assert not states & hopeful, seed
                generalised += len(states) > 1
    assert generalised >= 100
