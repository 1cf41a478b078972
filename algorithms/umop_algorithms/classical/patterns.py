"""Which projections to make for A*, and what each operator does in them.

Pommerening, Röger and Helmert, 2013, "Getting the Most Out of Pattern Databases for Classical Planning".
A projection may only err towards more moves: what it cannot see of a condition may hold or fail.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import cache, reduce
from math import prod
from operator import and_

from umop_algorithms.guided import kernel
from umop_algorithms.guided.circuit import Node
from umop_algorithms.guided.determinisation import Determinisation
from umop_algorithms.guided.facts import members
from umop_algorithms.guided.operators import Operator

_MAX_STATES = 20_000
_MAX_MOVES = 300_000
_WORK = 2_000_000
"""In moves, for all projections together."""
_WORK_AN_OPERATOR = 10
_WORK_A_PATTERN = 500

Moves = tuple[tuple[int, int], ...]
"""Codes of one variable, before and after."""


class Patterns:
    def __init__(
        self, determinised: Determinisation, operators: list[Operator], beside: list[int] | None
    ) -> None:
        """`beside` has, for each fact, those that may hold together with it."""
        self._facts, self._circuit, _, goal, (self._start,) = determinised
        self._operators = operators
        self._goal = self._possible_with(goal.needs, beside)
        self._before = [self._possible_with(operator.needs, beside) for operator in operators]
        self._goal_variables = [test.variable for need in goal.needs if (test := self._circuit.as_test(need))]
        self._writers: dict[int, set[int]] = defaultdict(set)
        self._meets: dict[int, Counter[int]] = defaultdict(Counter)
        for number, operator in enumerate(operators):
            written = {self._facts.variable[fact] for fact in operator.made}
            met = written | {
                test.variable for need in operator.needs if (test := self._circuit.as_test(need))
            }
            for variable in written:
                self._writers[variable].add(number)
                self._meets[variable].update(met)
        self._moves = cache(self._moves_of)
        self._kinds: dict[Moves, int] = {}
        self._listed: list[list[tuple[int, int]]] = []

    def projections(self, graph: kernel.Graph, on_step: Callable[[], None]) -> list[kernel.Projection]:
        found, work, seen = [], 0, set()
        for pattern in self._candidates():
            if work > _WORK:
                break
            if frozenset(pattern) in seen or self._states(pattern) > _MAX_STATES:
                work += 1
                continue
            seen.add(frozenset(pattern))
            on_step()
            labels = self._labels(pattern)
            work += _WORK_A_PATTERN + _WORK_AN_OPERATOR * sum(len(operators) for _, operators in labels)
            if (moves := sum(prod(map(len, own)) for own, _ in labels)) <= _MAX_MOVES:
                goal = [members(self._codes(self._goal, variable)) for variable in pattern]
                found.append(kernel.Projection(graph, pattern, self._start, goal, labels))
                work += moves + self._states(pattern)
        return found

    def _candidates(self) -> Iterator[list[int]]:
        """Each goal variable, alone and with one that it meets; with many; and with two."""
        goals = self._goal_variables
        yield from ([goal] for goal in goals)
        pairs = [[goal, other] for goal in goals for other in self._meets[goal] if other != goal]
        yield from (pairs := sorted(pairs, key=self._states))
        yield from map(self._grown, goals)
        for goal, other in pairs:
            yield from (
                [goal, other, third]
                for third in self._meets[goal] + self._meets[other]
                if third not in (goal, other)
            )

    def _grown(self, goal: int) -> list[int]:
        pattern, met = [goal], Counter(self._meets[goal])
        most_states = min(_MAX_STATES, _WORK // (20 * len(self._goal_variables)))
        while fitting := [v for v in met if v not in pattern and self._states([*pattern, v]) <= most_states]:
            pattern.append(max(fitting, key=met.__getitem__))
            met.update({v: n / (4 * len(self._operators)) for v, n in self._meets[pattern[-1]].items()})
        return pattern

    def _states(self, pattern: list[int]) -> int:
        return prod([self._facts.sizes[variable] for variable in pattern])

    def _labels(self, pattern: list[int]) -> list[tuple[list[list[tuple[int, int]]], list[int]]]:
        alike, moves = defaultdict(list), self._moves
        for number in set[int]().union(*[self._writers[variable] for variable in pattern]):
            alike[tuple([moves(number, variable) for variable in pattern])].append(number)
        return [([self._listed[kind] for kind in kinds], numbers) for kinds, numbers in alike.items()]

    def _moves_of(self, number: int, variable: int) -> int:
        """Its place in `_listed`."""
        facts, (effect,) = self._facts, self._operators[number].effects
        first, before = facts.first[variable], members(self._codes(self._before[number], variable))
        certain = [fact - first for fact in effect.facts if facts.variable[fact] == variable]
        moves = [(code, certain[0] if certain else code) for code in before]
        for when, fact in () if certain else effect.conditional:
            if facts.variable[fact] == variable:
                where = self._codes(self._possible_with(self._circuit.conjuncts(when), None), variable)
                moves += [(code, fact - first) for code in before if where >> code & 1]
        if (kind := self._kinds.setdefault(tuple(moves), len(self._listed))) == len(self._listed):
            self._listed.append(moves)
        return kind

    def _codes(self, facts: int, variable: int) -> int:
        return facts >> self._facts.first[variable] & (1 << self._facts.sizes[variable]) - 1

    def _possible_with(self, needs: list[Node], beside: list[int] | None) -> int:
        """The facts that may hold where all the needs do."""
        possible = reduce(and_, [beside[need] for need in needs if need >= 0], -1) if beside else -1
        for need in needs:
            if test := self._circuit.as_test(need):
                possible &= (
                    ~self._facts.of_variable[test.variable] | test.codes << self._facts.first[test.variable]
                )
        return possible
