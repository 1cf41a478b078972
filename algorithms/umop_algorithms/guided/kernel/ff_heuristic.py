"""The FF heuristic, with the additive heuristic's best supporters.

Hoffmann and Nebel, 2001, "The FF Planning System: Fast Plan Generation Through Heuristic Search".
Keyder and Geffner, 2008, "Heuristics for Planning with Action Costs Revisited".
Search prunes a state that has no estimate, so the exploration must reach all that allowed operators can.
What it reaches at no cost is exactly what holds, so it also lists the operators that apply.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import UNREACHED, Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Heap, Ints

_MAX_COST = cython.declare(cython.int, 1 << 29)


@cython.final
@cython.cclass
class FFHeuristic:
    graph: Graph
    applicable: Ints
    achievers: Ints
    """The relaxed plan, in a workable order."""
    purposes: Ints
    """For each of the `achievers`, the fact that it is there for."""
    cost: Ints
    work: cython.longlong
    """About how many nodes and edges it has visited. Unlike time, this is the same on every machine."""
    _missing: Ints
    _supporter: Ints
    _settled: Ints
    _queue: Heap
    _depth: Ints
    """For the nodes of the relaxed plan, the longest chain of steps that leads to them. Otherwise -1."""
    _marked: Ints
    _trail: Ints

    def __init__(self, graph: Graph) -> None:
        self.graph, self.work = graph, 0
        self.applicable, self.achievers, self.purposes = Ints(), Ints(), Ints()
        self.cost, self._missing, self._supporter, self._settled = Ints(), Ints(), Ints(), Ints()
        self._queue = Heap()
        self._depth, self._marked, self._trail = Ints(), Ints(), Ints()

    @cython.ccall
    def estimate(self, state: State, target: cython.int) -> cython.int:
        """The length of a relaxed plan for an AND node, or -1 if there is none."""
        if not self.explore(state, target, -1):
            return -1
        self._extract_plan(target)
        return self.achievers.size

    @cython.cfunc
    def explore(self, state: State, target: cython.int, withheld: cython.int) -> cython.bint:
        """Dijkstra's algorithm, until the target is reached. The fact `withheld`, if any, never comes about."""
        graph, queue = self.graph, self._queue
        self._missing.assign(graph.arity)
        self.cost.assign(graph.base_cost)
        self._supporter.resize(graph.arity.size, 0)
        self._settled.resize(graph.arity.size, 0)
        self.applicable.size = 0
        queue.clear()
        self.work += graph.arity.size // 4
        cost, settled = self.cost.data, self._settled.data
        if withheld >= 0:
            cost[withheld] = -1
        settled[0] = graph.true
        for variable in range(state.facts.size):
            settled[variable + 1] = state.facts.data[variable]
            cost[state.facts.data[variable]] = 0
        self._propagate(state.facts.size + 1)
        while self._missing.data[target] and queue.keys.size:
            key, node = queue.keys.data[0], queue.items.data[0]
            queue.pop()
            if key == cost[node]:
                settled[0] = node
                self._propagate(1)
        return self._missing.data[target] == 0

    @cython.cfunc
    def has_reached(self, and_node: cython.int) -> cython.bint:
        return self._missing.data[and_node] == 0

    @cython.cfunc
    def is_planned_for(self, fact: cython.int) -> cython.bint:
        """Whether the last relaxed plan has to bring this fact about."""
        return self._depth.data[fact] > 0

    @cython.cfunc
    def _propagate(self, count: cython.int) -> None:
        """Pass on the costs of the first `count` settled nodes. An AND node is settled with its last input."""
        graph = self.graph
        cost, missing, settled = self.cost.data, self._missing.data, self._settled.data
        ands, ors, fact_count = graph.and_outputs, graph.or_outputs, graph.fact_count
        and_items, or_items = ands.items.data, ors.items.data
        done: cython.int = 0
        while done < count:
            node = settled[done]
            done += 1
            own = cost[node]
            self.work += (
                4 + ands.stop.data[node] - ands.start.data[node] + ors.stop.data[node] - ors.start.data[node]
            )
            if own == 0 and graph.operator_at.data[node] >= 0:
                self.applicable.push(graph.operator_at.data[node])
            for place in range(ands.start.data[node], ands.stop.data[node]):
                output = and_items[place]
                cost[output] = min(cost[output] + own, _MAX_COST)
                missing[output] -= 1
                if missing[output] == 0:
                    settled[count] = output
                    count += 1
            for place in range(ors.start.data[node], ors.stop.data[node]):
                output = or_items[place]
                offer: cython.int = (
                    min(own + graph.weight.data[node], _MAX_COST) if output < fact_count else own
                )
                if offer < cost[output]:
                    cost[output], self._supporter.data[output] = offer, node
                    if offer:
                        self._queue.push(offer, output)
                    else:
                        settled[count] = output
                        count += 1

    @cython.cfunc
    def _extract_plan(self, target: cython.int) -> None:
        """Depth first, so that each achiever comes after those that it needs. `~node` on the trail closes a node."""
        graph, trail, inputs = self.graph, self._trail, self.graph.inputs
        self._depth.resize(graph.arity.size, -1)
        depth = self._depth.data
        for place in range(self._marked.size):
            depth[self._marked.data[place]] = -1
        self._marked.size = self.achievers.size = self.purposes.size = 0
        trail.push(target)
        while trail.size:
            trail.size -= 1
            node = trail.data[trail.size]
            if node < 0:
                self._close(~node)
            elif depth[node] < 0:
                depth[node] = 0
                self._marked.push(node)
                if self.cost.data[node] == 0:
                    continue
                trail.push(~node)
                if graph.base_cost.data[node] == UNREACHED:
                    trail.push(self._supporter.data[node])
                else:
                    for place in range(inputs.stop.data[node] - 1, inputs.start.data[node] - 1, -1):
                        trail.push(inputs.items.data[place])

    @cython.cfunc
    def _close(self, node: cython.int) -> None:
        graph, depth, inputs = self.graph, self._depth.data, self.graph.inputs
        if graph.base_cost.data[node] != UNREACHED:
            for place in range(inputs.start.data[node], inputs.stop.data[node]):
                depth[node] = max(depth[node], depth[inputs.items.data[place]])
            return
        supporter = self._supporter.data[node]
        depth[node] = depth[supporter] + (node < graph.fact_count)
        if node < graph.fact_count and not self._is_planned(supporter):
            self.achievers.push(supporter)
            self.purposes.push(node)

    @cython.cfunc
    def _is_planned(self, achiever: cython.int) -> cython.bint:
        """A step counts once for all its effects at one depth. So `x' = x + 1` counts as often as it is needed."""
        graph, depth = self.graph, self._depth.data
        step = graph.step_at.data[achiever]
        if step < 0:
            outputs = graph.or_outputs
            closed: cython.int = 0
            for place in range(outputs.start.data[achiever], outputs.stop.data[achiever]):
                fact = outputs.items.data[place]
                closed += depth[fact] > 0 and self._supporter.data[fact] == achiever
            return closed > 1
        for place in range(self.achievers.size):
            other = self.achievers.data[place]
            if graph.step_at.data[other] == step and depth[other] == depth[achiever]:
                return True
        return False
