from collections import Counter

from treacherous import closings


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
