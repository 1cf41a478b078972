"""The landmark-cut heuristic, on the graph of AND and OR nodes.

Helmert and Domshlak, 2009, "Landmarks, Critical Paths and Abstractions: What's the Difference Anyway?".
Each round finds operators of which every relaxed plan needs one, and takes the least of their prices off them all.
So the sum never exceeds the price of a plan. An operator pays once, however many of its effects are in the cut.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import UNREACHED, Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Heap, Ints, Lists

MAX_PRICE = cython.declare(cython.int, 1 << 28)
_CUT_OFF = cython.declare(cython.int, 1)
_BEFORE_ZONE = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class LandmarkCut:
    work: cython.longlong
    rounds: cython.int
    """How many cuts the last estimate had."""
    _graph: Graph
    _target: cython.int
    _prices: Ints
    _left: Ints
    """What is left of each operator's price."""
    _payer: Ints
    """For each node that brings facts about, its operator."""
    _achievers: Lists
    _cost: Ints
    """h^max, with the prices that are left."""
    _missing: Ints
    _dearest: Ints
    """For each AND node that is reached, an input that costs most."""
    _queue: Heap
    _fired: Ints
    _zone: Ints
    _marks: Ints
    """_CUT_OFF for the zone and what can only be reached through it. `_zone` lists all that are marked."""
    _entering: Ints
    _cut: Ints
    _in_cut: Ints

    def __init__(self, graph: Graph, target: cython.int, prices: Ints) -> None:
        self.work, self._graph, self._target, self._prices = 0, graph, target, prices
        nodes, operators = graph.arity.size, graph.operator_node.size
        self._payer, self._achievers = Ints(nodes, -1), Lists(operators)
        for node in range(nodes):
            step = graph.step_at.data[node]
            self._payer.data[node] = (
                graph.step_operator.data[step] if step >= 0 else graph.operator_at.data[node]
            )
            if self._payer.data[node] >= 0:
                self._achievers.append(self._payer.data[node], node)
        self._left, self._cost, self._missing, self._dearest = Ints(), Ints(), Ints(), Ints(nodes)
        self._queue, self._fired, self._entering = Heap(), Ints(), Ints()
        self._zone, self._marks, self._cut, self._in_cut = Ints(), Ints(nodes), Ints(), Ints(operators)

    @cython.cfunc
    def estimate(self, state: State) -> cython.int:
        """-1 if the relaxation has no plan."""
        self._explore(state)
        if self._missing.data[self._target]:
            return -1
        total: cython.int = 0
        self.rounds = 0
        while self._cost.data[self._target] and total < MAX_PRICE:
            total += self._pay_for_cut()
            self.rounds += 1
        return total

    @cython.cfunc
    def unpaid(self, operator: cython.int) -> cython.int:
        """The cuts without this operator hold after it too, so taking it raises the last bound by this much."""
        return self._left.data[operator]

    @cython.cfunc
    def _explore(self, state: State) -> None:
        graph = self._graph
        self._left.assign(self._prices)
        self._missing.assign(graph.arity)
        self._cost.assign(graph.base_cost)
        self.work += graph.arity.size // 4
        self._queue.push(0, graph.true)
        for variable in range(state.facts.size):
            self._cost.data[state.facts.data[variable]] = 0
            self._queue.push(0, state.facts.data[variable])
        self._settle(True)

    @cython.cfunc
    def _settle(self, is_first: cython.bint) -> None:
        """Dijkstra's algorithm. After the first time, only what has become cheaper goes through it."""
        queue, fired, outputs = self._queue, self._fired, self._graph.and_outputs
        cost, missing, dearest, items = (
            self._cost.data,
            self._missing.data,
            self._dearest.data,
            outputs.items.data,
        )
        while queue.keys.size:
            if queue.keys.data[0] == cost[queue.items.data[0]]:
                fired.push(queue.items.data[0])
            queue.pop()
            while fired.size:
                fired.size -= 1
                node = fired.data[fired.size]
                self._offer(node)
                self.work += 8 + outputs.stop.data[node] - outputs.start.data[node]
                for place in range(outputs.start.data[node], outputs.stop.data[node]):
                    output = items[place]
                    if is_first:
                        missing[output] -= 1
                        if missing[output] == 0:
                            cost[output], dearest[output] = cost[node], node
                            fired.push(output)
                    elif dearest[output] == node and missing[output] == 0 and self._is_cheaper_now(output):
                        fired.push(output)

    @cython.cfunc
    @cython.inline
    def _offer(self, node: cython.int) -> None:
        outputs, cost = self._graph.or_outputs, self._cost.data
        for place in range(outputs.start.data[node], outputs.stop.data[node]):
            output, offer = outputs.items.data[place], cost[node]
            if output < self._graph.fact_count:
                offer = min(offer + self._left.data[self._payer.data[node]], MAX_PRICE)
            if offer < cost[output]:
                cost[output] = offer
                self._queue.push(offer, output)

    @cython.cfunc
    @cython.inline
    def _is_cheaper_now(self, node: cython.int) -> cython.bint:
        inputs, cost = self._graph.inputs, self._cost.data
        dearest, before = self._dearest.data[node], cost[node]
        self.work += inputs.stop.data[node] - inputs.start.data[node]
        for place in range(inputs.start.data[node], inputs.stop.data[node]):
            if cost[inputs.items.data[place]] > cost[dearest]:
                dearest = inputs.items.data[place]
        self._dearest.data[node], cost[node] = dearest, cost[dearest]
        return cost[node] < before

    @cython.cfunc
    def _pay_for_cut(self) -> cython.int:
        """The goal zone is what leads to the target for free, by dearest inputs. The cut is what enters it."""
        graph, zone, cut, inputs = self._graph, self._zone, self._cut, self._graph.inputs
        entering = self._entering
        entering.size = 0
        self._enter(self._target)
        least: cython.int = MAX_PRICE
        done: cython.int = 0
        while done < zone.size:
            node = zone.data[done]
            done += 1
            if graph.base_cost.data[node] != UNREACHED:
                self._enter(self._dearest.data[node])
                continue
            self.work += inputs.stop.data[node] - inputs.start.data[node]
            for place in range(inputs.start.data[node], inputs.stop.data[node]):
                source = inputs.items.data[place]
                if not self._is_reached(source):
                    continue
                payer = self._payer.data[source]
                if node >= graph.fact_count or self._left.data[payer] == 0:
                    self._enter(source)
                else:
                    entering.push(source)
        for place in range(entering.size):
            payer = self._payer.data[entering.data[place]]
            if not self._in_cut.data[payer] and self._is_before_zone(entering.data[place]):
                self._in_cut.data[payer] = 1
                cut.push(payer)
                least = min(least, self._left.data[payer])
        for place in range(zone.size):
            self._marks.data[zone.data[place]] = 0
        for place in range(cut.size):
            self._make_cheaper(cut.data[place], least)
        zone.size = cut.size = 0
        self._settle(False)
        return least

    @cython.cfunc
    def _is_before_zone(self, achiever: cython.int) -> cython.bint:
        """Whether dearest inputs lead to it from the state, outside the zone: surely, if it is below the target."""
        inputs, marked, marks, cost = self._graph.inputs, self._zone, self._marks.data, self._cost.data
        if cost[achiever] < cost[self._target]:
            return True
        first = done = marked.size
        self._enter(achiever)
        while done < marked.size:
            node = marked.data[done]
            done += 1
            is_and: cython.bint = self._graph.base_cost.data[node] != UNREACHED
            start = inputs.start.data[node]
            for place in range(start, start + 1 if is_and else inputs.stop.data[node]):
                source = self._dearest.data[node] if is_and else inputs.items.data[place]
                self.work += 1
                if marks[source] == _CUT_OFF or not self._is_reached(source):
                    continue
                if marks[source] == _BEFORE_ZONE or cost[source] < cost[self._target]:
                    for other in range(first, marked.size):
                        marks[marked.data[other]] = 0
                    marked.size = first + 1
                    marked.data[first] = self._dearest.data[achiever]
                    marks[marked.data[first]] = _BEFORE_ZONE
                    return True
                self._enter(source)
        return False

    @cython.cfunc
    def _make_cheaper(self, operator: cython.int, amount: cython.int) -> None:
        self._in_cut.data[operator] = 0
        self._left.data[operator] -= amount
        achievers = self._achievers
        for place in range(achievers.start.data[operator], achievers.stop.data[operator]):
            if self._is_reached(achievers.items.data[place]):
                self._offer(achievers.items.data[place])

    @cython.cfunc
    @cython.inline
    def _enter(self, node: cython.int) -> None:
        if not self._marks.data[node]:
            self._marks.data[node] = _CUT_OFF
            self._zone.push(node)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_reached(self, node: cython.int) -> cython.bint:
        if self._graph.base_cost.data[node] == UNREACHED:
            return self._cost.data[node] != UNREACHED
        return self._missing.data[node] == 0
