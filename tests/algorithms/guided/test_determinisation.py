from random import Random

from treacherous import Solved, solved
from umop.testing import random_problem


def test_the_operators_and_goal_cases_are_exactly_the_problem():
    for truth in [*map(solved, range(20)), *(Solved(random_problem(Random(seed))) for seed in range(30))]:
        determinised = truth.determinised
        assert set().union(*(truth.meeting(goal.excluded) for goal in determinised.goals)) == truth.goal
        for state in truth.states:
            moves = [(o.joint, o.successors(state)) for o in determinised.operators if not state & o.excluded]
            assert len(moves) == len(truth.successors[state])
            assert dict(moves) == truth.successors[state]
