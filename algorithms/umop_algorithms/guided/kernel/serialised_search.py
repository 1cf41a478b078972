"""One more goal at a time, the nearest first. Each stage has a much smaller plateau than the whole problem.

Koehler and Hoffmann, 2000, "On Reasonable and Forced Goal Orderings and their Use in an Agenda-Driven Planning
Algorithm". It never goes back on a stage, so its failure proves nothing.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.ends import Ends
from umop_algorithms.guided.kernel.ff_heuristic import FFHeuristic
from umop_algorithms.guided.kernel.search import Search
from umop_algorithms.guided.kernel.states import State


@cython.final
@cython.cclass
class SerialisedSearch:
    """It uses the graph's one `aim_at` node, so nothing else may while it runs."""

    _heuristic: FFHeuristic
    _ends: Ends
    _target: cython.int
    _boost: cython.int
    _max_states: cython.int
    """For one stage. It doubles when every goal has been tried in vain."""
    _reached: int
    _steps: list[int]
    _untried: list[int]
    _stage: Search | None
    _has_plan: cython.bint

    def __init__(
        self, heuristic: FFHeuristic, ends: Ends, start: int, target: cython.int, boost: int, max_states: int
    ) -> None:
        self._heuristic, self._ends, self._target = heuristic, ends, target
        self._boost, self._max_states = boost, max_states
        self._reached, self._steps, self._untried, self._stage = start, [], [], None
        self._has_plan = False

    def advance(self, work: cython.longlong) -> bool:
        """Go on for about so much work. True if the search is over."""
        heuristic = self._heuristic
        work += heuristic.work
        while heuristic.work < work:
            stage = self._stage or self._next_stage()
            if stage is None:
                return True
            is_over = stage.advance(work - heuristic.work, self._max_states)
            self._stage = None if is_over or stage.seen() > self._max_states else stage
            steps, end = stage.plan(), stage.state(stage.seen() - 1)
            if steps is not None and heuristic.estimate(State(heuristic.graph, end), self._target) >= 0:
                self._reached, self._steps, self._untried = end, self._steps + steps, []
            elif self._stage is None and not self._untried:
                if is_over:
                    return True
                self._max_states *= 2
        return False

    def plan(self) -> list[int] | None:
        return self._steps if self._has_plan else None

    @cython.cfunc
    def _next_stage(self) -> Search | None:
        """None at an end, or where no goal is left to aim at."""
        heuristic, graph = self._heuristic, self._heuristic.graph
        state, inputs = State(graph, self._reached), graph.inputs
        self._has_plan = self._ends.include(state)
        goals = [
            inputs.items.data[p]
            for p in range(inputs.start.data[self._target], inputs.stop.data[self._target])
        ]
        if not self._untried and heuristic.explore(state, self._target, -1):
            by_cost = sorted([(heuristic.cost.data[goal], goal) for goal in goals if not state.holds(goal)])
            self._untried = [goal for _, goal in by_cost]
        if self._has_plan or not self._untried:
            return None
        aim = graph.aim_at([*[goal for goal in goals if state.holds(goal)], self._untried.pop(0)])
        return Search(heuristic, Ends(graph, aim), self._reached, aim, self._boost, True)
