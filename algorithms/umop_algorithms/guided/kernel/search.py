"""Weak plans: greedy best-first search with deferred evaluation, which alternates between several orders.

Richter and Westphal, 2010, "The LAMA Planner: Guiding Cost-Based Anytime Planning with Landmarks".
Corrêa and Seipp, 2025, "Alternation-Based Novelty Search".
A search that runs out of successors is a proof: each state that it saw is a dead end of the relaxation, or has all
its allowed successors among them. So a state is expanded as soon as it gets a number, also after a lookahead.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.ends import Ends
from umop_algorithms.guided.kernel.ff_heuristic import FFHeuristic
from umop_algorithms.guided.kernel.graph import UNREACHED, Graph
from umop_algorithms.guided.kernel.landmarks import Landmarks
from umop_algorithms.guided.kernel.lookahead import Lookahead
from umop_algorithms.guided.kernel.novelty import Novelty
from umop_algorithms.guided.kernel.open_lists import Frontier, OpenList
from umop_algorithms.guided.kernel.states import State, StateRegistry
from umop_algorithms.guided.kernel.vectors import Ints


@cython.final
@cython.cclass
class Search:
    """One search from `start` to one of the `ends`, guided towards the AND node `target`. It can be resumed."""

    _graph: Graph
    _heuristic: FFHeuristic
    _ends: Ends
    _target: cython.int
    _landmarks: Landmarks | None
    _novelty: Novelty | None
    _lookahead: Lookahead | None
    _boost: cython.int
    _state: State
    _registry: StateRegistry
    _parent: Ints
    _path: Ints
    _path_stop: Ints
    """State n is reached from its parent by `_path[_path_stop[n]:_path_stop[n + 1]]`."""
    _frontier: Frontier
    _by_estimate: OpenList
    _preferred_by_estimate: OpenList
    _by_landmarks: OpenList
    _preferred_by_landmarks: OpenList
    _by_novelty: OpenList
    _steps: Ints
    _best_estimate: cython.int
    _fewest_due: cython.int
    _to_beat: cython.int
    """After a lookahead, the estimate from before it. Otherwise UNREACHED."""
    _failed_looks: cython.int
    _looks_to_skip: cython.int
    _is_over: cython.bint
    _has_plan: cython.bint

    def __init__(
        self,
        heuristic: FFHeuristic,
        ends: Ends,
        start: int,
        target: cython.int,
        boost: cython.int,
        looks_ahead: cython.bint = False,
        landmarks: Landmarks | None = None,
        novelty: Novelty | None = None,
    ) -> None:
        self._graph, self._heuristic, self._ends, self._target = heuristic.graph, heuristic, ends, target
        self._landmarks, self._novelty, self._boost = landmarks, novelty, boost
        self._lookahead = Lookahead(self._graph) if looks_ahead else None
        self._state, self._registry = State(self._graph, start), StateRegistry(self._graph)
        self._parent, self._path, self._path_stop, self._steps = Ints(), Ints(), Ints(1), Ints()
        self._frontier = frontier = Frontier()
        self._preferred_by_estimate, self._by_estimate = frontier.new_list(True), frontier.new_list(False)
        self._preferred_by_landmarks, self._by_landmarks = frontier.new_list(True), frontier.new_list(False)
        self._by_novelty = frontier.new_list(False)
        self._best_estimate = self._fewest_due = self._to_beat = UNREACHED
        self._failed_looks = self._looks_to_skip = 0
        self._is_over = self._has_plan = False
        if landmarks is not None:
            landmarks.pass_through(self._state)
        self._arrive(-1)

    def advance(self, work: cython.longlong, max_states: cython.int = UNREACHED) -> bool:
        """Go on for about so much work, or until it has seen `max_states`. True if the search is over."""
        work += self._heuristic.work
        while not self._is_over and self._heuristic.work < work and self._registry.size <= max_states:
            estimate = self._expand()
            if not self._look_ahead(estimate) and not self._take_next():
                self._is_over = True
        return self._is_over

    def plan(self) -> list[int] | None:
        steps: list[int] = []
        number: cython.int = self._registry.size - 1
        while number:
            for place in range(self._path_stop.data[number + 1] - 1, self._path_stop.data[number] - 1, -1):
                steps.append(self._path.data[place])
            number = self._parent.data[number]
        return steps[::-1] if self._has_plan else None

    def seen(self) -> int:
        return self._registry.size

    def best_estimate(self) -> int:
        return self._best_estimate

    def state(self, number: cython.int) -> int:
        state = State(self._graph, self._state.bit_set())
        self._registry.load(number, state)
        return state.bit_set()

    @cython.cfunc
    def _expand(self) -> cython.int:
        """Queue the successors of the newest state. Gives its estimate."""
        number: cython.int = self._registry.size - 1
        estimate = self._heuristic.estimate(self._state, self._target)
        if estimate < 0:
            return estimate
        self._keep_steps(number)
        self._preferred_by_estimate.add(number, estimate)
        self._by_estimate.add(number, estimate)
        partition = estimate
        if self._landmarks is not None:
            partition = due = self._landmarks.count_due(self._state)
            self._preferred_by_landmarks.add(number, due)
            self._by_landmarks.add(number, due)
            if due < self._fewest_due:
                self._fewest_due = due
                self._frontier.boost(self._boost)
        if self._novelty is not None:
            self._by_novelty.add(number, self._novelty.of(self._state, partition, None) << 24 | partition)
        if estimate < self._best_estimate:
            self._best_estimate = estimate
            self._frontier.boost(self._boost)
        return estimate

    @cython.cfunc
    def _keep_steps(self, number: cython.int) -> None:
        """First those of the relaxed plan that apply, then all that apply."""
        graph, heuristic, steps = self._graph, self._heuristic, self._steps
        steps.size = 0
        for place in range(heuristic.achievers.size):
            if heuristic.cost.data[heuristic.achievers.data[place]] == 0:
                steps.push(graph.step_for(heuristic.achievers.data[place], heuristic.purposes.data[place]))
        preferred = steps.size
        for place in range(heuristic.applicable.size):
            operator = heuristic.applicable.data[place]
            for step in range(graph.first_step.data[operator], graph.first_step.data[operator + 1]):
                if self._state.holds(graph.guard.data[step]):
                    steps.push(step)
        self._frontier.keep_steps(number, steps, preferred)

    @cython.cfunc
    def _look_ahead(self, estimate: cython.int) -> cython.bint:
        """Leap along the relaxed plan, less often the more often that has failed. True if it finds a new state."""
        to_beat, self._to_beat = self._to_beat, UNREACHED
        if to_beat != UNREACHED:
            self._failed_looks = 0 if 0 <= estimate < to_beat else self._failed_looks + 1
            self._looks_to_skip = (self._failed_looks + 3) // 4
        if self._lookahead is None or estimate < 0:
            return False
        if self._looks_to_skip:
            self._looks_to_skip -= 1
            return False
        self._lookahead.follow(self._heuristic)
        step = self._lookahead.next_step(self._state)
        while step >= 0:
            self._take(step)
            step = -1 if self._ends.include(self._state) else self._lookahead.next_step(self._state)
        if not self._arrive(self._registry.size - 1):
            return False
        self._to_beat = estimate
        return True

    @cython.cfunc
    def _take_next(self) -> cython.bint:
        """Go to the best successor that is new, if there is one."""
        frontier = self._frontier
        step = frontier.pop()
        while step >= 0:
            self._registry.load(frontier.parent, self._state)
            if self._landmarks is not None:
                self._landmarks.resume(frontier.parent)
            self._take(step)
            if self._arrive(frontier.parent):
                frontier.end_turn()
                return True
            step = frontier.pop()
        return False

    @cython.cfunc
    def _take(self, step: cython.int) -> None:
        self._state.take(step)
        self._path.push(step)
        if self._landmarks is not None:
            self._landmarks.pass_through(self._state)

    @cython.cfunc
    def _arrive(self, parent: cython.int) -> cython.bint:
        """Number the state, or if it is not new, forget the steps that led to it."""
        if not self._registry.add(self._state):
            self._path.size = self._path_stop.data[self._registry.size]
            return False
        self._parent.push(parent)
        self._path_stop.push(self._path.size)
        if self._landmarks is not None:
            self._landmarks.store()
        self._is_over = self._has_plan = self._ends.include(self._state)
        return True
