"""Which variables meet in a problem's actions and conditions: all that the variable order is drawn from."""

from __future__ import annotations

from collections import defaultdict
from itertools import combinations, pairwise

from umop.model.agents import Action
from umop.model.formula import Formula, conjuncts, subterms
from umop.model.problem import Problem
from umop.model.variables import Variable
from umop.symbolic.layout import Slot

_MEETING_LIMIT = 8
"""More slots than this in one formula say little about any two of them."""
_WIDE = 64
"""A sum or comparison of two variables with more values than this needs their bits interleaved."""
_SAME_INDEX, _NEXT_INDEX = 0.25, 0.02
_COMPARISONS = frozenset(("eq", "ne", "lt", "le", "gt", "ge"))

Support = frozenset[int] | None
"""The vertices in a formula, or None if there are too many to matter."""


class Structure:
    """A weighted graph with a vertex for each state and local variable.

    Vertices are numbered as the formulas first mention them, so neither the names of the variables
    nor the order of their declaration can change the result.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.slots: list[Slot] = []
        self.affinity: list[dict[int, float]] = []
        self.drives: list[set[int]] = []
        """For each vertex, those that are changed by an action that reads it."""
        self.wide_links: list[list[int]] = []
        self.touched_by: list[set[int]] = []
        """For each agent, the vertices that its actions constrain, or whose effects ask what it does."""
        self._vertices: dict[str | Variable, int] = {}
        self._supports: dict[Formula, Support] = {}
        self._wide: dict[Formula, list[int]] = {}
        self._meetings: dict[frozenset[int], int] = defaultdict(int)

        for agent in problem.agents:
            self.touched_by.append(set())
            for action in agent.actions:
                self._add_action(action)
        self._support(problem.objective.end)
        for condition in (*problem.always, *problem.repeatedly, *problem.assumptions):
            self._support(condition)
        self._support(problem.initially)
        for variable in problem.variables:
            self.vertex(variable.name)
        self._weigh()
        self._tie_families()

    def vertex(self, key: str | Variable) -> int:
        if key not in self._vertices:
            self._vertices[key] = len(self.slots)
            self.slots.append(self.problem.index[key] if isinstance(key, str) else key)
            self.affinity.append(defaultdict(float))
            self.drives.append(set())
        return self._vertices[key]

    def _add_action(self, action: Action) -> None:
        effect = self._support(action.effect)
        precondition = self._support(action.precondition)
        written = frozenset([self.vertex(name) for name in action.constrains])
        self.touched_by[-1] |= written
        if len(written) > _MEETING_LIMIT:
            if len(self.problem.agents) == 1 and len(written) <= 3 * _MEETING_LIMIT:
                self._meetings[written] += 1  # a ground action changes one or two objects
            return
        if precondition is not None and effect is not None:
            parts = [precondition | effect]
        else:  # too large as a whole, but each condition that names a written variable still ties to it
            supports = [
                self._supports[part] for f in (action.precondition, action.effect) for part in conjuncts(f)
            ]
            parts = [written, *(support for support in supports if support and support & written)]
        for part in parts:
            self._meetings[part | written] += 1
            for reader in part - written:
                self.drives[reader] |= written

    def _support(self, formula: Formula) -> Support:
        supports = self._supports
        if formula not in supports:
            for node in subterms(formula, known=supports):
                supports[node] = self._compound(node) if node.args else self._leaf(node)
        return supports[formula]

    def _leaf(self, node: Formula) -> Support:
        return frozenset((self.vertex(node.value),) if node.op in ("var", "next", "local") else ())

    def _compound(self, node: Formula) -> Support:
        if node.op == "exists":
            for variable in node.value:
                self.vertex(variable)
        if node.op in _COMPARISONS:
            self._link_wide_operands(node)
        parts = [self._supports[arg] for arg in node.args]
        union = frozenset[int]().union(*[part for part in parts if part])
        if None in parts or len(union) > _MEETING_LIMIT:
            return None
        if len(union) > 1 and union not in parts:
            self._meetings[union] += 1
        return union

    def _link_wide_operands(self, comparison: Formula) -> None:
        if comparison.args[1].op in ("symbol", "const") and not comparison.args[0].args:
            return
        wide = self._wide
        for node in subterms(comparison, known=wide):
            below = [vertex for arg in node.args for vertex in wide[arg]]
            wide[node] = [self.vertex(node.value)] if self._is_wide(node) else list(dict.fromkeys(below))
        if len(wide[comparison]) > 1:
            self.wide_links.append(wide[comparison])

    def _is_wide(self, node: Formula) -> bool:
        if node.op in ("var", "next"):
            return self.problem.variables[self.problem.index[node.value]].size > _WIDE
        return node.op == "local" and node.value.size > _WIDE

    def _weigh(self) -> None:
        for meeting, times in self._meetings.items():
            members = sorted(meeting)
            pairs = combinations(members, 2) if len(members) <= _MEETING_LIMIT else pairwise(members)
            for a, b in pairs:
                # Small meetings tie tightly, and repeats add less and less.
                weight = times**0.5 / (len(members) - 1) ** 2
                self.affinity[a][b] += weight
                self.affinity[b][a] += weight
        for vertices in self.touched_by:
            if len(vertices) <= _MEETING_LIMIT:
                for a, b in combinations(vertices, 2):
                    self.affinity[a][b] += 1 / (len(vertices) - 1)
                    self.affinity[b][a] += 1 / (len(vertices) - 1)

    def _tie_families(self) -> None:
        """Arrays of one shape mostly describe the same things, element by element, and neighbours tend to meet."""
        by_shape: dict[tuple[tuple[int | str, ...], ...], list[list[int]]] = defaultdict(list)
        for family in self.problem.families:
            if family.kind == "variables":
                by_shape[family.indices].append([self.vertex(name) for name in family.members])
        ties = [
            (pair, _NEXT_INDEX)
            for arrays in by_shape.values()
            for array in arrays
            for pair in pairwise(array)
        ]
        for arrays in by_shape.values():
            for alike in zip(*arrays, strict=True):
                ties += [(pair, _SAME_INDEX / len(alike)) for pair in combinations(alike[:_MEETING_LIMIT], 2)]
        for (a, b), weight in ties:
            self.affinity[a][b] += weight
            self.affinity[b][a] += weight
