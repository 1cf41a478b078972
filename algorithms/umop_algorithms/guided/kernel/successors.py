"""The steps that apply in a state, for a search that does not explore the relaxation there."""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import UNREACHED, Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Ints, Lists


@cython.final
@cython.cclass
class Successors:
    work: cython.longlong
    _graph: Graph
    _by_fact: Lists
    """The operators, each under the rarest fact that it needs. The last list has those that need none."""
    _steps: Ints

    def __init__(self, graph: Graph) -> None:
        self.work, self._graph = 0, graph
        self._by_fact, self._steps = Lists(graph.fact_count + 1), Ints()
        for operator in range(graph.operator_node.size):
            self._by_fact.append(self._rarest_need(graph.operator_node.data[operator]), operator)

    @cython.cfunc
    def steps_in(self, state: State) -> Ints:
        """Good until the next call."""
        graph, by_fact, self._steps.size = self._graph, self._by_fact, 0
        for variable in range(state.facts.size + 1):
            needed = state.facts.data[variable] if variable < state.facts.size else graph.fact_count
            self.work += 4 * (by_fact.stop.data[needed] - by_fact.start.data[needed]) + 1
            for place in range(by_fact.start.data[needed], by_fact.stop.data[needed]):
                operator = by_fact.items.data[place]
                if state.holds(graph.operator_node.data[operator]):
                    for step in range(graph.first_step.data[operator], graph.first_step.data[operator + 1]):
                        if state.holds(graph.guard.data[step]):
                            self._steps.push(step)
        return self._steps

    @cython.cfunc
    def _rarest_need(self, node: cython.int) -> cython.int:
        inputs, users = self._graph.inputs, self._graph.and_outputs
        rarest, fewest = self._graph.fact_count, UNREACHED
        for place in range(inputs.start.data[node], inputs.stop.data[node]):
            need = inputs.items.data[place]
            if need < self._graph.fact_count and users.stop.data[need] - users.start.data[need] < fewest:
                rarest, fewest = need, users.stop.data[need] - users.start.data[need]
        return rarest
