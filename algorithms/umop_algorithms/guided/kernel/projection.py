"""The problem as seen on a few variables, its *pattern*. Distances there are never above the real ones.

Edelkamp, 2001, "Planning with Pattern Databases".
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import UNREACHED, Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Heap, Ints, Lists


@cython.final
@cython.cclass
class Projection:
    """A *label* stands for the operators that act alike here. It is given with each variable's `(from, to)` codes.

    Only what can be reached from the start is kept.
    """

    size: cython.int
    work: cython.longlong
    """For one pass over it."""
    variables: Ints
    strides: Ints
    offset: cython.int
    _goals: Ints
    _operators: Lists
    _incoming: Lists
    """For each state: a source, then the label that leads from there, and so on."""
    _label_prices: Ints
    _queue: Heap

    def __init__(
        self,
        graph: Graph,
        pattern: list[int],
        start: int,
        goal: list[list[int]],
        labels: list[tuple[list[list[tuple[int, int]]], list[int]]],
    ) -> None:
        self.variables, self.strides, self.offset, self.size = Ints(), Ints(), 0, 1
        variable: cython.int
        for variable in pattern:
            self.variables.push(variable)
            self.strides.push(self.size)
            self.offset += self.size * graph.first_fact.data[variable]
            self.size *= graph.first_fact.data[variable + 1] - graph.first_fact.data[variable]
        self._operators, self._label_prices, self._queue = Lists(len(labels)), Ints(len(labels)), Heap()
        outgoing, sources, targets = Lists(self.size), Ints(), Ints()
        label: cython.int
        for label in range(len(labels)):
            for operator in labels[label][1]:
                self._operators.append(label, operator)
            self._multiply(labels[label][0], sources, targets)
            for place in range(sources.size):
                if sources.data[place] != targets.data[place]:
                    outgoing.append(sources.data[place], targets.data[place])
                    outgoing.append(sources.data[place], label)
        self.work = self.size + self._operators.items.size
        self._keep_reachable(outgoing, self.rank(State(graph, start)))
        self._goals = Ints()
        self._multiply([[(code, code) for code in codes] for codes in goal], self._goals, targets)

    @cython.cfunc
    @cython.inline
    def rank(self, state: State) -> cython.int:
        rank: cython.int = -self.offset
        for place in range(self.variables.size):
            rank += self.strides.data[place] * state.facts.data[self.variables.data[place]]
        return rank

    @cython.cfunc
    def measure(self, prices: Ints, distances: Ints) -> None:
        """Each state's least price to the goal, or UNREACHED (Dijkstra)."""
        operators, incoming, queue, own = (
            self._operators,
            self._incoming,
            self._queue,
            self._label_prices.data,
        )
        for label in range(self._label_prices.size):
            own[label] = UNREACHED
            for place in range(operators.start.data[label], operators.stop.data[label]):
                own[label] = min(own[label], prices.data[operators.items.data[place]])
        distances.size = 0
        distances.resize(self.size, UNREACHED)
        distance, items = distances.data, incoming.items.data
        for place in range(self._goals.size):
            distance[self._goals.data[place]] = 0
            queue.push(0, self._goals.data[place])
        while queue.keys.size:
            known, state = queue.keys.data[0], queue.items.data[0]
            queue.pop()
            if known == distance[state]:
                for place in range(incoming.start.data[state], incoming.stop.data[state], 2):
                    offer = min(known + own[items[place + 1]], UNREACHED // 2)
                    if offer < distance[items[place]]:
                        distance[items[place]] = offer
                        queue.push(offer, items[place])

    @cython.cfunc
    def charge(self, distances: Ints, prices: Ints, sign: cython.int) -> None:
        """Add to each operator's price, times `sign`, the least that keeps these distances from being too high."""
        operators, incoming, own = self._operators, self._incoming, self._label_prices.data
        distance, items = distances.data, incoming.items.data
        for label in range(self._label_prices.size):
            own[label] = 0
        for state in range(self.size):
            if distance[state] != UNREACHED:
                for place in range(incoming.start.data[state], incoming.stop.data[state], 2):
                    own[items[place + 1]] = max(
                        own[items[place + 1]], distance[items[place]] - distance[state]
                    )
        for label in range(self._label_prices.size):
            if own[label]:
                for place in range(operators.start.data[label], operators.stop.data[label]):
                    operator = operators.items.data[place]
                    prices.data[operator] = min(prices.data[operator] + sign * own[label], UNREACHED // 2)

    @cython.cfunc
    def _multiply(self, moves: list[list[tuple[int, int]]], sources: Ints, targets: Ints) -> None:
        sources.size = targets.size = 0
        sources.push(0)
        targets.push(0)
        before: cython.int
        after: cython.int
        position: cython.int
        for position in range(len(moves)):
            stride, known = self.strides.data[position], sources.size
            for before, after in moves[position]:
                for place in range(known):
                    sources.push(sources.data[place] + stride * before)
                    targets.push(targets.data[place] + stride * after)
            for place in range(known, sources.size):
                sources.data[place - known], targets.data[place - known] = (
                    sources.data[place],
                    targets.data[place],
                )
            sources.size = targets.size = sources.size - known

    @cython.cfunc
    def _keep_reachable(self, outgoing: Lists, start: cython.int) -> None:
        self._incoming, reached, is_reached = Lists(self.size), Ints(1, start), Ints(self.size)
        is_reached.data[start] = 1
        done: cython.int = 0
        while done < reached.size:
            state = reached.data[done]
            done += 1
            for place in range(outgoing.start.data[state], outgoing.stop.data[state], 2):
                target = outgoing.items.data[place]
                self._incoming.append(target, state)
                self._incoming.append(target, outgoing.items.data[place + 1])
                self.work += 2
                if not is_reached.data[target]:
                    is_reached.data[target] = 1
                    reached.push(target)
