"""The FF heuristic, on the delete relaxation as a graph of AND and OR nodes.

Hoffmann and Nebel, 2001, "The FF Planning System: Fast Plan Generation Through Heuristic Search".
Search prunes a state that has no estimate, so the graph must reach all that allowed operators can. A forbidden
pair is one more precondition: some fact that its condition excludes.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import chain
from typing import NamedTuple

from umop_algorithms.guided.facts import Facts, Operator, members

_POPULAR = 200
"""Preconditions that this many operators have are counted once for all that share them."""
_MAX_FACTS_TRIED = 300


class Estimate(NamedTuple):
    plan: list[tuple[Operator, int]]
    """The relaxed plan in a workable order, each operator with the fact that it is there for."""
    applicable: list[Operator]


class FFHeuristic:
    """The facts are the first nodes. A node fires when its count of inputs runs out.

    Operators with the same precondition share a node, until one of them is forbidden somewhere.
    """

    def __init__(self, facts: Facts, operators: list[Operator], goals: list[Operator]) -> None:
        self._facts = facts
        self._outputs: list[list[int]] = [[] for _ in range(facts.count)]
        self._inputs: list[list[int] | None] = [None] * facts.count
        """None for an OR node."""
        self._counts = [1] * facts.count
        self._operators: dict[int, list[Operator]] = {}
        self._node: dict[Operator, int] = {}
        self._any_nodes: dict[int, int] = {}
        self._all_nodes: dict[tuple[int, ...], int] = {}
        self._always = self._add_node([], 0)
        self.achievers: list[list[Operator]] = [[] for _ in range(facts.count)]

        alike = defaultdict(list)
        for operator in operators:
            operator.forbidden = ()  # what was learnt with other operators need not hold with these
            alike[tuple(operator.needs), tuple(operator.choices)].append(operator)
            for fact in operator.made:
                self.achievers[fact].append(operator)
        uses = Counter(chain.from_iterable(needs for needs, _ in alike))
        popular = {fact for fact, count in uses.items() if count >= _POPULAR}
        for (needs, choices), group in alike.items():
            inputs = list(needs)
            if len(inputs) > 4 and len(shared := popular.intersection(inputs)) > 4:
                inputs = [self._all_of(shared, uses), *[fact for fact in inputs if fact not in shared]]
            self._assign(self._and_node([*inputs, *map(self._any_of, choices)]), group)
        self.goal = self._add_node(None, 1)
        self.goal_facts = goals[0].needs if len(goals) == 1 else []
        for goal in goals:
            self._outputs[self._and_node([*goal.needs, *map(self._any_of, goal.choices)])].append(self.goal)
        self._target = self._add_node([], 1)

    def forbid(self, operator: Operator, condition: int) -> None:
        """Add a forbidden state-action pair."""
        operator.forbidden += (condition,)
        node = self._node[operator]
        if others := [other for other in self._operators[node] if other is not operator]:
            self._assign(node, others)
            self._assign(self._and_node(self._inputs[node] or []), [operator])
        self._connect(self._node[operator], [self._any_of(condition)])

    def aim_at(self, needs: list[int]) -> int:
        """A node for these facts. It replaces the one from the call before."""
        for source in self._inputs[self._target] or ():
            self._outputs[source].remove(self._target)
        self._inputs[self._target] = []
        self._connect(self._target, needs)
        return self._target

    def estimate(self, state: int, target: int) -> Estimate | None:
        """None if the target is out of reach even so."""
        outputs, counts, operators = self._outputs, self._counts.copy(), self._operators
        cause: dict[int, int] = {}
        true, fired = [*members(state), self._always], list[int]()
        for node in true:
            counts[node] = 0
        for node in true:
            for output in outputs[node]:
                counts[output] -= 1
                if not counts[output]:
                    (fired if output in operators else true).append(output)
        applicable = [operator for node in fired for operator in operators[node]]
        if counts[target] > 0 and not self._spread(fired, counts, target, cause):
            return None
        return Estimate(self._relaxed_plan(target, cause), applicable)

    def dead_end(self, state: int, last_to_free: int) -> int | None:
        """Generalise a state that has no estimate. None if it has one.

        The goal is out of reach with every fact that the result allows, so also with those of any one state.
        """
        facts, counts = self._facts, self._counts.copy()
        if self._assume([*members(state), self._always], counts):
            return None
        by_variable: dict[int, list[int]] = {}
        for fact in range(facts.count):
            if counts[fact] > 0:
                by_variable.setdefault(facts.variable[fact], []).append(fact)
        groups = sorted(by_variable.values(), key=lambda group: bool(facts.siblings(group[0]) & last_to_free))
        counts = self._free(groups, counts)
        left = [[fact] for group in groups for fact in group if counts[fact] > 0]
        if len(left) <= _MAX_FACTS_TRIED:
            counts = self._free(left, counts)
        return sum(1 << fact for (fact,) in left if counts[fact] > 0)

    def _free(self, groups: list[list[int]], counts: list[int]) -> list[int]:
        """Assume as many of the groups of facts as leave the goal out of reach, halving on failure."""
        trial = counts.copy()
        if not self._assume([fact for group in groups for fact in group if counts[fact] > 0], trial):
            return trial
        if len(groups) == 1:
            return counts
        half = len(groups) // 2
        return self._free(groups[half:], self._free(groups[:half], counts))

    def _assume(self, nodes: list[int], counts: list[int]) -> bool:
        for node in nodes:
            counts[node] = 0
        return self._spread(nodes, counts, self.goal, {})

    def _spread(self, queue: list[int], counts: list[int], target: int, cause: dict[int, int]) -> bool:
        outputs = self._outputs
        for node in queue:
            for output in outputs[node]:
                counts[output] = left = counts[output] - 1
                if not left:
                    cause[output] = node
                    if output == target:
                        return True
                    queue.append(output)
        return False

    def _relaxed_plan(self, target: int, cause: dict[int, int]) -> list[tuple[Operator, int]]:
        """The operators behind `target`, causes first. A node with no cause holds or applies from the start."""
        plan: dict[Operator, int] = {}
        done, stack = set[int](), [(target, target, False)]
        while stack:
            node, purpose, supported = stack.pop()
            if node in self._operators and not supported:
                stack.append((node, purpose, True))
            if supported:
                plan.setdefault(next(o for o in self._operators[node] if purpose in o.made), purpose)
            elif node in cause and node not in done:
                done.add(node)
                stack += [(source, node, False) for source in reversed(self._inputs[node] or [cause[node]])]
        return list(plan.items())

    def _add_node(self, inputs: list[int] | None, count: int) -> int:
        self._outputs.append([])
        self._inputs.append(inputs)
        self._counts.append(count)
        return len(self._counts) - 1

    def _and_node(self, sources: list[int]) -> int:
        self._connect(node := self._add_node([], 0), sources)
        return node

    def _assign(self, node: int, operators: list[Operator]) -> None:
        self._operators[node] = operators
        self._outputs[node] = list({fact: None for operator in operators for fact in operator.made})
        for operator in operators:
            self._node[operator] = node

    def _connect(self, node: int, sources: list[int]) -> None:
        """Add to the inputs of an AND node."""
        sources = sources or [self._always]
        self._inputs[node] = inputs = (self._inputs[node] or []) + sources
        self._counts[node] = len(inputs)
        for source in sources:
            self._outputs[source].append(node)

    def _any_of(self, facts: int) -> int:
        if facts not in self._any_nodes:
            self._any_nodes[facts] = node = self._add_node(None, 1)
            for fact in members(facts):
                self._outputs[fact].append(node)
        return self._any_nodes[facts]

    def _all_of(self, facts: set[int], uses: Counter[int]) -> int:
        """A chain from the most used fact to the least, so that operators share its start."""
        key = tuple(sorted(facts))
        if key not in self._all_nodes:
            rarest = min(key, key=uses.__getitem__)
            rest = facts - {rarest}
            self._all_nodes[key] = self._and_node(
                [self._all_of(rest, uses), rarest] if len(rest) > 1 else list(key)
            )
        return self._all_nodes[key]
