"""Greedy action elimination.

Nakhost and Müller, 2010, "Action Elimination and Plan Neighborhood Graph Search".
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.ends import Ends
from umop_algorithms.guided.kernel.graph import Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Ints


def shortened(graph: Graph, ends: Ends, start: int, plan: list[int]) -> list[int]:
    """Drop each step, with those that then no longer apply, if the rest still gets to an end."""
    state, trial, steps, kept = State(graph, start), State(graph, start), Ints(), Ints()
    for step in plan:
        steps.push(step)
    position: cython.int = 0
    while position < steps.size:
        trial.assign(state)
        kept.size = 0
        for later in range(position + 1, steps.size):
            if trial.allows(steps.data[later]):
                trial.take(steps.data[later])
                kept.push(steps.data[later])
        if ends.include(trial):
            steps.size = position
            for place in range(kept.size):
                steps.push(kept.data[place])
        else:
            state.take(steps.data[position])
            position += 1
    return steps.as_list()
