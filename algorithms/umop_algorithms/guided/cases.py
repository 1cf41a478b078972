"""Splitting formulas into cases, in each of which they are settled."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import reduce
from math import prod
from operator import and_, or_
from typing import Any, TypeVar

import umop
from umop.formula import Formula, conjuncts, subterms
from umop_algorithms.guided.unsuitable import Unsuitable

Cube = dict[int, int]
"""For some variables, the set of codes that they may have, as bits."""
Change = dict[int, int]
"""For some variables, the next code, or KEPT."""
KEPT = -1
Settled = TypeVar("Settled")

_MAX_OUTCOMES = 512
_TRIES_A_CASE = 8
_VISITS_A_CASE = 200_000
_CONNECTIVES = ("and", "or", "not", "implies", "iff", "ite")


class _Undecided(Exception):
    """The answer depends on whether a variable has one of some codes."""


class Splitter:
    """Every split, and every value that has to be tried, is paid for from `budget`."""

    def __init__(self, problem: umop.Problem, budget: int, on_step: Callable[[], None]) -> None:
        self._on_step = on_step
        self.taken: tuple[umop.Action, ...] = ()
        """Each agent's action, for `does`."""
        self._problem = problem
        self._budget = budget
        self._visits = 0
        self._every = [(1 << variable.size) - 1 for variable in problem.variables]
        self._tests: dict[Formula, tuple[int, int] | None] = {}
        self._constant_changes: dict[Formula, list[Change]] = {}
        self._leaves: dict[Formula, frozenset[tuple[str, Any]]] = {}

    def cases(
        self, conditions: list[Formula], settle: Callable[[Cube], Settled]
    ) -> Iterator[tuple[Cube, Settled]]:
        """Disjoint cubes that cover the `conditions`, each small enough for `settle` to give one answer."""
        cube: Cube = {}
        rest, tests = [], self._tests
        for condition in conditions:
            is_flat = condition.op == "and" and all(part.op != "and" for part in condition.args)
            for part in condition.args if is_flat else conjuncts(condition):
                if test := tests.get(part) or self._test(part):
                    variable, codes = test
                    cube[variable] = cube[variable] & codes if variable in cube else codes
                else:
                    rest.append(part)
        stack = [] if 0 in cube.values() else [cube]
        while stack:
            cube, self._visits = stack.pop(), 0
            try:
                if not rest or all(self.decide(part, cube) for part in rest):
                    yield cube, settle(cube)
            except _Undecided as undecided:
                variable, codes = undecided.args
                self.spend(1)
                allowed = self.allowed(cube, variable)
                stack += [cube | {variable: allowed & ~codes}, cube | {variable: allowed & codes}]

    def allowed(self, cube: Cube, variable: int) -> int:
        return cube.get(variable, self._every[variable])

    def spend(self, cases: int) -> None:
        self._on_step()
        self._budget -= cases
        if self._budget < 0:
            raise Unsuitable("its formulas split into too many cases")

    def _visit(self) -> None:
        """Shared parts are visited once for each way to them, which a chain of definitions makes exponential."""
        self._visits += 1
        if self._visits > _VISITS_A_CASE:
            raise Unsuitable("its formulas share too many parts")

    def changes(self, effect: Formula, cube: Cube) -> list[Change]:
        """The ways to satisfy an effect. A variable that a change does not name is free."""
        if effect in self._constant_changes:
            return self._constant_changes[effect]
        self._visit()
        if effect.op == "and":
            return self.together([self.changes(part, cube) for part in effect.args], cube)
        if effect.op == "or":
            return [change for part in effect.args for change in self.changes(part, cube)]
        if (constant := self._constant_change(effect)) is not None:
            self._constant_changes[effect] = constant
            return constant
        if not self._names(effect, "next"):
            return [{}] if self.decide(effect, cube) else []
        if effect.op in ("ite", "implies") and not self._names(effect.args[0], "next"):
            if self.decide(effect.args[0], cube):
                return self.changes(effect.args[1], cube)
            return self.changes(effect.args[2], cube) if effect.op == "ite" else [{}]
        if effect.op == "iff" and effect.args[0].op == "next" and not self._names(effect.args[1], "next"):
            return [{self._problem.index[effect.args[0].value]: int(self.decide(effect.args[1], cube))}]
        return self._solve(effect, cube)

    def together(self, parts: list[list[Change]], cube: Cube) -> list[Change]:
        """One change from each part, where they agree."""
        combined: list[Change] = [{}]
        for options in parts:
            combined = [
                both
                for so_far in combined
                for option in options
                if (
                    both := so_far | option
                    if so_far.keys().isdisjoint(option)
                    else self._agree(so_far, option, cube)
                )
                is not None
            ]
            if len(combined) > _MAX_OUTCOMES:
                raise Unsuitable(f"an action has more than {_MAX_OUTCOMES} outcomes")
        return combined

    def _agree(self, first: Change, second: Change, cube: Cube) -> Change | None:
        for variable in first.keys() & second.keys():
            low, high = sorted((first[variable], second[variable]))
            if low != high and not (low == KEPT and self._within(cube, variable, 1 << high)):
                return None
        return first | second

    def _constant_change(self, effect: Formula) -> list[Change] | None:
        index = self._problem.index
        if literal := self._literal(effect, "next"):
            return [] if literal[1] is None else [{literal[0]: literal[1]}]
        if effect.op in ("eq", "iff"):
            left, right = effect.args
            if {left.op, right.op} == {"var", "next"} and left.value == right.value:
                return [{index[left.value]: KEPT}]
        return None

    def _literal(self, node: Formula, op: str) -> tuple[int, int | None] | None:
        """The variable and code in `x`, `~x` or `x = constant`. The code is None if it does not exist."""
        index = self._problem.index
        if node.op == op:
            return index[node.value], 1
        if node.op == "not" and node.args[0].op == op:
            return index[node.args[0].value], 0
        if node.op == "eq" and node.args[0].op == op and node.args[1].op in ("const", "symbol"):
            variable = index[node.args[0].value]
            return variable, self._code(variable, node.args[1].value)
        return None

    def _code(self, variable: int, value: Any) -> int | None:
        return self._problem.variables[variable].code(value)

    def _test(self, node: Formula) -> tuple[int, int] | None:
        """If a condition is about one variable: that variable, and the codes that satisfy it."""
        if node not in self._tests:
            self._tests[node] = self._find_test(node)
        return self._tests[node]

    def _find_test(self, node: Formula) -> tuple[int, int] | None:
        if literal := self._literal(node, "var"):
            return literal[0], 0 if literal[1] is None else 1 << literal[1]
        if node.op == "not" or (node.op == "ne" and self._literal(Formula("eq", node.args), "var")):
            test = self._test(node.args[0] if node.op == "not" else Formula("eq", node.args))
            return test and (test[0], self._every[test[0]] & ~test[1])
        if node.op in ("and", "or"):
            tests = [test for part in node.args if (test := self._test(part))]
            if len(tests) < len(node.args) or len({variable for variable, _ in tests}) != 1:
                return None
            return tests[0][0], reduce(and_ if node.op == "and" else or_, [codes for _, codes in tests])
        names = self._names(node, "var")
        if len(names) != 1 or self._names(node, "does"):
            return None
        variable = self._problem.variables[number := self._problem.index[names[0]]]
        self.spend(variable.size // _TRIES_A_CASE)
        values = (
            umop.solutions(node, {variable.name: variable.value(code)}) for code in range(variable.size)
        )
        return number, sum(1 << code for code, found in enumerate(values) if next(found, None) is not None)

    def decide(self, node: Formula, cube: Cube) -> bool:
        if test := self._test(node):
            return self._within(cube, *test)
        self._visit()
        if node.op not in _CONNECTIVES:
            return bool(self._solve(node, cube))
        if node.op in ("and", "or"):
            for part in node.args:
                if self.decide(part, cube) == (node.op == "or"):
                    return node.op == "or"
            return node.op == "and"
        first = self.decide(node.args[0], cube)
        if node.op == "ite":
            return self.decide(node.args[1 if first else 2], cube)
        if node.op == "iff":
            return first == self.decide(node.args[1], cube)
        return not first or (node.op == "implies" and self.decide(node.args[1], cube))

    def _within(self, cube: Cube, variable: int, codes: int) -> bool:
        allowed = self.allowed(cube, variable)
        if allowed & codes and allowed & ~codes:
            raise _Undecided(variable, codes)
        return bool(allowed & codes)

    def _solve(self, node: Formula, cube: Cube) -> list[Change]:
        """The general case: fix every variable that the node reads, and list the next values."""
        index, variables, current = self._problem.index, self._problem.variables, {}
        for name in self._names(node, "var"):
            allowed = self.allowed(cube, index[name])
            self._within(cube, index[name], allowed & -allowed)
            current[name] = variables[index[name]].value(allowed.bit_length() - 1)
        following = [variables[index[name]] for name in self._names(node, "next")]
        if not (node.op == "eq" and node.args[0].op == "next" and not self._names(node.args[1], "next")):
            self.spend(prod(variable.size for variable in following) // _TRIES_A_CASE)
        taken = {
            agent.name: action.name for agent, action in zip(self._problem.agents, self.taken, strict=False)
        }
        changes: list[Change] = []
        for values in umop.solutions(node, current, following, taken):
            self.spend(bool(changes))
            changes.append(
                {index[name]: self._code(index[name], value) or 0 for name, value in values.items()}
            )
        return changes

    def _names(self, node: Formula, op: str) -> list[Any]:
        leaves = self._leaves
        for part in () if node in leaves else subterms(node, known=leaves):
            own = [(part.op, part.value)] if part.op in ("var", "next", "does") else []
            leaves[part] = frozenset(own).union(*[leaves[arg] for arg in part.args])
        return sorted(value for kind, value in leaves[node] if kind == op)
