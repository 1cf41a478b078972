"""Strong stubborn sets: of steps that can be taken in any order, try only one order.

Wehrle and Helmert, 2014, "Efficient Stubborn Sets: Generalized Algorithms and Selection Strategies".
The set holds a way towards an unmet goal, a way towards each of its operators that does not apply, and all that
interferes with each that does. So some cheapest plan starts with one of its operators.
An operator that reads a variable through a gate or an effect's condition is taken to depend on all of its values.
"""

from __future__ import annotations

import cython

from umop_algorithms.guided.kernel.graph import UNREACHED, Graph
from umop_algorithms.guided.kernel.states import State
from umop_algorithms.guided.kernel.vectors import Ints, Lists


@cython.final
@cython.cclass
class StubbornSets:
    work: cython.longlong
    _graph: Graph
    _target: cython.int
    _needs: Lists
    _makes: Lists
    """For each operator, facts. Here and in `_needs`, `fact_count + v` stands for any value of variable v."""
    _needers: Lists
    _makers: Lists
    _achievers: Lists
    _members: Ints
    _round: cython.int
    _joined: Ints
    """For each operator, the last round in which it was in the set. The next three are alike."""
    _wanted: Ints
    _needers_joined: Ints
    _makers_joined: Ints

    def __init__(self, graph: Graph, target: cython.int) -> None:
        self.work, self._graph, self._target, self._round = 0, graph, target, 0
        operators, keys = graph.operator_node.size, graph.fact_count + graph.first_fact.size
        self._needs, self._makes, self._achievers = Lists(operators), Lists(operators), Lists(keys)
        self._needers, self._makers = Lists(keys), Lists(keys)
        self._members, self._joined, self._wanted = Ints(), Ints(operators), Ints(graph.arity.size)
        self._needers_joined, self._makers_joined = Ints(keys), Ints(keys)
        for operator in range(operators):
            self._round += 1
            self._describe(operator)

    @cython.cfunc
    def prune(self, state: State, steps: Ints) -> None:
        """The state must not be a goal."""
        graph, members = self._graph, self._members
        self._round += 1
        members.size = 0
        self._enable(self._target, state)
        done: cython.int = 0
        while done < members.size:
            operator = members.data[done]
            done += 1
            if state.holds(graph.operator_node.data[operator]):
                self._join_rivals(self._makes, operator, self._needers, self._needers_joined)
                self._join_rivals(self._makes, operator, self._makers, self._makers_joined)
                self._join_rivals(self._needs, operator, self._makers, self._makers_joined)
            else:
                self._enable(graph.operator_node.data[operator], state)
        self.work += 10 * done
        kept: cython.int = 0
        for place in range(steps.size):
            if self._joined.data[graph.step_operator.data[steps.data[place]]] == self._round:
                steps.data[kept] = steps.data[place]
                kept += 1
        steps.size = kept

    @cython.cfunc
    def _enable(self, node: cython.int, state: State) -> None:
        """Add operators of which one must be taken before this node, which fails, can hold."""
        inputs, wanted = self._graph.inputs, self._wanted.data
        if wanted[node] == self._round:
            return
        wanted[node] = self._round
        if node < self._graph.fact_count:
            self._join(self._achievers, node)
            return
        chosen: cython.int = -1
        for place in range(inputs.start.data[node], inputs.stop.data[node]):
            part = inputs.items.data[place]
            if self._graph.base_cost.data[node] == UNREACHED:
                self._enable(part, state)
            elif not state.holds(part):
                if wanted[part] == self._round:
                    return
                chosen = part if chosen < 0 else min(chosen, part)
        if chosen >= 0:
            self._enable(chosen, state)

    @cython.cfunc
    def _join_rivals(self, own: Lists, operator: cython.int, others: Lists, done: Ints) -> None:
        """Add the `others` of each value that differs from one of the operator's `own`."""
        graph, count = self._graph, self._graph.fact_count
        for place in range(own.start.data[operator], own.stop.data[operator]):
            key = own.items.data[place]
            variable = graph.variable.data[key] if key < count else key - count
            for rival in range(graph.first_fact.data[variable], graph.first_fact.data[variable + 1] + 1):
                other = rival if rival < graph.first_fact.data[variable + 1] else count + variable
                if (other != key or key >= count) and done.data[other] != self._round:
                    done.data[other] = self._round
                    self._join(others, other)

    @cython.cfunc
    def _join(self, lists: Lists, key: cython.int) -> None:
        for place in range(lists.start.data[key], lists.stop.data[key]):
            if self._joined.data[lists.items.data[place]] != self._round:
                self._joined.data[lists.items.data[place]] = self._round
                self._members.push(lists.items.data[place])

    @cython.cfunc
    def _describe(self, operator: cython.int) -> None:
        """It has one step."""
        graph, step = self._graph, self._graph.first_step.data[operator]
        effects, conditional = graph.effects, graph.conditional_effects
        self._read(operator, graph.operator_node.data[operator], True)
        for place in range(effects.start.data[step], effects.stop.data[step]):
            self._write(operator, effects.items.data[place], effects.items.data[place])
        for place in range(conditional.start.data[step], conditional.stop.data[step], 2):
            fact = conditional.items.data[place + 1]
            self._read(operator, conditional.items.data[place], False)
            self._write(operator, fact, graph.fact_count + graph.variable.data[fact])

    @cython.cfunc
    def _read(self, operator: cython.int, node: cython.int, is_required: cython.bint) -> None:
        graph, inputs = self._graph, self._graph.inputs
        if node < graph.fact_count:
            key = node if is_required else graph.fact_count + graph.variable.data[node]
            self._needs.append(operator, key)
            self._needers.append(key, operator)
        elif is_required or self._wanted.data[node] != self._round:
            is_required = is_required and graph.base_cost.data[node] != UNREACHED
            self._wanted.data[node] = 0 if is_required else self._round
            for place in range(inputs.start.data[node], inputs.stop.data[node]):
                self._read(operator, inputs.items.data[place], is_required)

    @cython.cfunc
    def _write(self, operator: cython.int, fact: cython.int, key: cython.int) -> None:
        self._achievers.append(fact, operator)
        self._makes.append(operator, key)
        self._makers.append(key, operator)
