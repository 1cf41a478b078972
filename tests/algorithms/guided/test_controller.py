from collections import Counter

from treacherous import SEEDS, closings, solved, successors
from umop_algorithms.guided import forbidden_pairs
from umop_algorithms.guided.controller import Controller
from umop_algorithms.guided.dead_ends import DeadEnds


def test_it_covers_just_the_winning_states_and_every_node_is_safe_and_gets_nearer(monkeypatch):
    verdicts = Counter()
    for truth, _, initial, nodes, covered in closings(monkeypatch):
        assert covered == [state in truth.winning for state in initial]
        verdicts.update(covered)
        distance = {}
        for node in sorted(nodes, key=lambda node: -node.entry.distance):
            distance |= dict.fromkeys(truth.meeting(node.excluded), node.entry.distance)
        distance |= dict.fromkeys(truth.goal, 0)
        assert covered == [state in distance for state in initial]
        for node in nodes:
            for state in truth.meeting(node.excluded):
                reached = truth.successors[state][node.entry.case.operator.joint]
                assert reached <= distance.keys()
                assert min(map(distance.get, reached)) < node.entry.distance
    assert min(verdicts[True], verdicts[False]) >= 1000, verdicts


def test_it_learns_from_all_that_the_failed_search_saw(monkeypatch):
    sizes = []

    class Checked(DeadEnds):
        def __init__(self, planner, goal):
            super().__init__(planner, goal)
            self.planner = planner

        def generalise(self, explored, last_to_free):
            for state in explored:
                if not self.planner.is_relaxed_dead_end(state):
                    assert successors(self.planner.operators, state) <= set(explored)
            sizes.append(len(explored))
            return super().generalise(explored, last_to_free)

    monkeypatch.setattr(forbidden_pairs, "DeadEnds", Checked)
    list(closings(monkeypatch))
    assert sum(size > 1 for size in sizes) >= 20


def test_at_any_step_the_closed_part_is_a_plan():
    sizes = Counter()

    def check():
        nodes, covered = controller.closed_part()
        states = truth.goal.union(*(truth.meeting(node.excluded) for node in nodes))
        assert states <= truth.winning
        assert all(state in states for state, claimed in zip(truth.states, covered, strict=True) if claimed)
        for node in nodes:
            for state in truth.meeting(node.excluded):
                assert truth.successors[state][node.entry.case.operator.joint] <= states
        sizes[bool(nodes), len(nodes) < controller.progress()[0]] += 1

    for truth in map(solved, SEEDS):
        operators = [operator.unlearnt() for operator in truth.determinised.operators]
        controller = Controller(operators, truth.determinised.goal, truth.states, check)
        controller.close()
    assert sizes[True, True] >= 100, sizes
