"""Best-first width search, BFWS(f5): novel states first, then those with the fewest goals unmet.

Lipovetzky and Geffner, 2017, "A Polynomial Planning Algorithm that Beats LAMA and FF".
It needs a relaxed plan only where a goal has just been met, so it sees far more states than `search` does.
It drops states that are not novel, so its failure proves nothing.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.ends import Ends
from umop_algorithms.guided.kernel.ff_heuristic import FFHeuristic
from umop_algorithms.guided.kernel.graph import Graph
from umop_algorithms.guided.kernel.novelty import NOT_NOVEL, Novelty
from umop_algorithms.guided.kernel.states import State, StateRegistry
from umop_algorithms.guided.kernel.successors import Successors
from umop_algorithms.guided.kernel.vectors import Heap, Ints, Lists


@cython.final
@cython.cclass
class WidthSearch:
    """States are partitioned by the goals unmet, and by the *subgoals* met since one was: facts of a relaxed plan."""

    _graph: Graph
    _heuristic: FFHeuristic
    _ends: Ends
    _target: cython.int
    _novelty: Novelty
    _successors: Successors
    _state: State
    _successor: State
    _registry: StateRegistry
    _open: Heap
    _parent: Ints
    _step: Ints
    _unmet: Ints
    _agenda: Ints
    """For each state, its list in `_subgoals`. -1 if it is to get a new one."""
    _subgoals: Lists
    _last_met: Ints
    """For each state, the newest link in the chain of subgoals that its path has met, or -1."""
    _met_fact: Ints
    _met_before: Ints
    _is_due: Ints
    """For each fact: the number of the last expanded state in which it was a subgoal not yet met."""
    _work: cython.longlong
    _has_plan: cython.bint

    def __init__(
        self, heuristic: FFHeuristic, ends: Ends, start: int, target: cython.int, novelty: Novelty
    ) -> None:
        graph = heuristic.graph
        self._graph, self._heuristic, self._ends, self._target = graph, heuristic, ends, target
        self._novelty, self._successors = novelty, Successors(graph)
        self._state, self._successor = State(graph, start), State(graph, start)
        self._registry, self._open = StateRegistry(graph), Heap()
        self._parent, self._step, self._unmet, self._agenda = Ints(), Ints(), Ints(), Ints()
        self._subgoals, self._is_due = Lists(), Ints(graph.fact_count, -1)
        self._last_met, self._met_fact, self._met_before = Ints(), Ints(), Ints()
        self._work, self._has_plan = 0, False
        self._keep(-1, -1, self._count_unmet(), 1, -1)

    def advance(self, work: cython.longlong) -> bool:
        """Go on for about so much work. True if the search is over."""
        work += self._work_done()
        while self._open.keys.size and not self._has_plan:
            if self._work_done() >= work:
                return False
            number = self._open.items.data[0]
            self._open.pop()
            self._expand(number)
        return True

    def plan(self) -> list[int] | None:
        steps: list[int] = []
        number: cython.int = self._registry.size - 1
        while number:
            steps.append(self._step.data[number])
            number = self._parent.data[number]
        return steps[::-1] if self._has_plan else None

    def seen(self) -> int:
        return self._registry.size

    @cython.cfunc
    def _expand(self, number: cython.int) -> None:
        state, subgoals = self._state, self._subgoals
        self._registry.load(number, state)
        is_fresh: cython.bint = self._agenda.data[number] < 0
        if is_fresh and not self._set_agenda(number):
            return
        agenda, link = self._agenda.data[number], self._last_met.data[number]
        for place in range(subgoals.start.data[agenda], subgoals.stop.data[agenda]):
            self._is_due.data[subgoals.items.data[place]] = number
        met: cython.int = 0
        while link >= 0:
            self._is_due.data[self._met_fact.data[link]] = -1
            link, met = self._met_before.data[link], met + 1
        steps = self._successors.steps_in(state)
        for place in range(steps.size):
            if not self._has_plan:
                self._generate(number, steps.data[place], met)

    @cython.cfunc
    def _work_done(self) -> cython.longlong:
        return self._work + self._successors.work + self._novelty.work + self._heuristic.work

    @cython.cfunc
    def _generate(self, parent: cython.int, step: cython.int, met_by_parent: cython.int) -> None:
        successor, links = self._successor, self._met_fact.size
        successor.assign(self._state)
        successor.take(step)
        self._work += 2 * successor.facts.size + 20
        unmet, link = self._count_unmet(), self._last_met.data[parent]
        met: cython.int = 0
        if unmet >= self._unmet.data[parent]:
            for variable in range(successor.facts.size):
                if self._is_due.data[successor.facts.data[variable]] == parent:
                    self._met_fact.push(successor.facts.data[variable])
                    self._met_before.push(link)
                    link = self._met_fact.size - 1
            met = met_by_parent + self._met_fact.size - links
        partition: cython.longlong = unmet
        is_same: cython.bint = unmet == self._unmet.data[parent] and met == met_by_parent
        novelty = self._novelty.of(successor, partition * 4099 + met, self._state if is_same else None)
        if novelty == NOT_NOVEL or not self._keep(parent, step, unmet, novelty, link):
            self._met_fact.size = self._met_before.size = links

    @cython.cfunc
    def _keep(
        self, parent: cython.int, step: cython.int, unmet: cython.int, novelty: cython.int, link: cython.int
    ) -> cython.bint:
        """Open the successor, if it is new."""
        if not self._registry.add(self._successor):
            return False
        is_nearer: cython.bint = parent < 0 or unmet < self._unmet.data[parent]
        self._parent.push(parent)
        self._step.push(step)
        self._unmet.push(unmet)
        self._agenda.push(-1 if is_nearer else self._agenda.data[parent])
        self._last_met.push(-1 if is_nearer else link)
        self._open.push(novelty << 24 | unmet, self._registry.size - 1)
        self._has_plan = self._ends.include(self._successor)
        return True

    @cython.cfunc
    def _set_agenda(self, number: cython.int) -> cython.bint:
        """False in a dead end of the relaxation."""
        heuristic, outputs, subgoals = self._heuristic, self._graph.or_outputs, self._subgoals
        if heuristic.estimate(self._state, self._target) < 0:
            return False
        self._agenda.data[number] = agenda = subgoals.start.size
        subgoals.add_list()
        for position in range(heuristic.achievers.size):
            achiever = heuristic.achievers.data[position]
            for place in range(outputs.start.data[achiever], outputs.stop.data[achiever]):
                if heuristic.is_planned_for(outputs.items.data[place]):
                    subgoals.append(agenda, outputs.items.data[place])
        return True

    @cython.cfunc
    def _count_unmet(self) -> cython.int:
        goals = self._graph.inputs
        unmet: cython.int = 0
        for place in range(goals.start.data[self._target], goals.stop.data[self._target]):
            unmet += not self._successor.holds(goals.items.data[place])
        return unmet
