"""Carrying out as much of a relaxed plan as really works.

Vidal, 2004, "A Lookahead Strategy for Heuristic Search Planning".
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.ff_heuristic import FFHeuristic
from umop_algorithms.guided.kernel.graph import UNREACHED, Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Ints

_WINDOW = cython.declare(cython.int, 300)


@cython.final
@cython.cclass
class Lookahead:
    """Takes first the step that does least *harm*: that ends the fewest facts on which pending steps rely."""

    _graph: Graph
    _achievers: Ints
    _purposes: Ints
    _relied_on: Ints
    _harm: cython.int
    _position: cython.int
    _step: cython.int

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._achievers, self._purposes, self._relied_on = Ints(), Ints(), Ints(graph.fact_count)

    @cython.cfunc
    def follow(self, heuristic: FFHeuristic) -> None:
        """Start on the relaxed plan of the last estimate."""
        for position in range(self._achievers.size):
            self._rely(position, -1)
        self._achievers.assign(heuristic.achievers)
        self._purposes.assign(heuristic.purposes)
        for position in range(self._achievers.size):
            self._rely(position, 1)

    @cython.cfunc
    def next_step(self, state: State) -> cython.int:
        """A step that applies, or -1."""
        achievers, purposes = self._achievers.data, self._purposes.data
        window: cython.int = min(self._achievers.size, _WINDOW)
        self._harm, self._step = UNREACHED, -1
        for position in range(window):
            if self._harm and state.holds(achievers[position]):
                self._consider(position, achievers[position])
        for position in range(window):
            if self._harm and not state.holds(purposes[position]):
                self._consider_stand_in(position, state)
        if self._step >= 0:
            self._rely(self._position, -1)
            self._achievers.size = self._purposes.size = self._achievers.size - 1
            for position in range(self._position, self._achievers.size):
                achievers[position], purposes[position] = achievers[position + 1], purposes[position + 1]
        return self._step

    @cython.cfunc
    def _consider_stand_in(self, position: cython.int, state: State) -> None:
        """Another way to bring about what a pending step is for."""
        inputs, purpose = self._graph.inputs, self._purposes.data[position]
        for place in range(inputs.start.data[purpose], inputs.stop.data[purpose]):
            if state.holds(inputs.items.data[place]):
                self._consider(position, inputs.items.data[place])
                return

    @cython.cfunc
    def _consider(self, position: cython.int, achiever: cython.int) -> None:
        inputs, step = self._graph.inputs, self._graph.step_for(achiever, self._purposes.data[position])
        harm: cython.int = 0
        for place in range(inputs.start.data[achiever], inputs.stop.data[achiever]):
            need = inputs.items.data[place]
            if need < self._graph.fact_count and self._relied_on.data[need] and self._ends(achiever, need):
                harm += self._relied_on.data[need]
        if harm < self._harm:
            self._harm, self._position, self._step = harm, position, step

    @cython.cfunc
    def _rely(self, position: cython.int, change: cython.int) -> None:
        inputs, achiever = self._graph.inputs, self._achievers.data[position]
        for place in range(inputs.start.data[achiever], inputs.stop.data[achiever]):
            need = inputs.items.data[place]
            if need < self._graph.fact_count and not self._ends(achiever, need):
                self._relied_on.data[need] += change

    @cython.cfunc
    def _ends(self, achiever: cython.int, fact: cython.int) -> cython.bint:
        outputs, variable = self._graph.or_outputs, self._graph.variable.data
        for place in range(outputs.start.data[achiever], outputs.stop.data[achiever]):
            if variable[outputs.items.data[place]] == variable[fact]:
                return True
        return False
