from collections import Counter

from treacherous import closings
from umop_algorithms.guided import controller
from umop_algorithms.guided.dead_ends import DeadEnds


def test_it_covers_just_the_winning_states_and_every_node_is_safe_and_gets_nearer(monkeypatch):
    verdicts = Counter()
    for truth, initial, nodes, covered in closings(monkeypatch):
        assert covered == [state in truth.winning for state in initial]
        verdicts.update(covered)
        distance = {}
        for node in sorted(nodes, key=lambda node: -node.entry.distance):
            distance |= dict.fromkeys(truth.meeting(node.excluded), node.entry.distance)
        distance |= dict.fromkeys(truth.goal, 0)
        assert covered == [state in distance for state in initial]
        for node in nodes:
            for state in truth.meeting(node.excluded):
                successors = truth.successors[state][node.entry.operator.joint]
                assert successors <= distance.keys()
                assert min(map(distance.get, successors)) < node.entry.distance
    assert min(verdicts[True], verdicts[False]) >= 1000, verdicts


def test_it_learns_from_all_that_the_failed_search_saw(monkeypatch):
    sizes = []

    class Checked(DeadEnds):
        def __init__(self, facts, operators, goals, heuristic):
            super().__init__(facts, operators, goals, heuristic)
            self.operators, self.heuristic = operators, heuristic

        def generalise(self, explored, last_to_free):
            for state in explored:
                if self.heuristic.estimate(state, self.heuristic.goal):
                    assert all(
                        o.successors(state) <= set(explored) for o in self.operators if o.allowed_in(state)
                    )
            sizes.append(len(explored))
            return super().generalise(explored, last_to_free)

    monkeypatch.setattr(controller, "DeadEnds", Checked)
    list(closings(monkeypatch))
    assert sum(size > 1 for size in sizes) >= 20
