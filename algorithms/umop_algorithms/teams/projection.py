"""Actions and conditions on some of the variables, with the best assumed of all the others."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count, islice
from operator import itemgetter
from typing import Any, NamedTuple

import umop
from umop import formula as f
from umop.formula import Formula, conjuncts, subterms
from umop_algorithms.teams.linking import linked
from umop_algorithms.teams.roles import Roles

Values = Sequence[int]
"""The codes of a projection's variables, in its order."""
Change = tuple[tuple[int, int], ...]
"""The positions that a move sets, each with its next code."""

MAX_OUTCOMES = 64
_MAX_TRIES = 10_000
"""Values tried for one answer. Hidden variables can make that search exponential."""
_TRIES_A_STEP = 64


class TooLarge(Exception):
    """This way of planning would cost more than it is likely to be worth."""


class Shapes:
    """Numbers formulas by their shape, so that the copies of a template share what is worked out for one."""

    def __init__(self, on_step: Callable[[], None]) -> None:
        self.on_step = on_step
        self.numbers: dict[tuple[Any, ...], int] = {}
        self.answers: dict[int, dict[Any, list[tuple[int, ...]]]] = {}

    def number(self, *shape: Any) -> int:
        return self.numbers.setdefault(shape, len(self.numbers))


class Part:
    """Conjuncts that must be solved together, as they set the same variables. Answers are kept."""

    def __init__(self, projection: Projection, formula: Formula, sets: Iterable[int], exact: bool) -> None:
        problem, position, shapes = projection.roles.problem, projection.position, projection.shapes
        known: dict[tuple[str, Any], int] = {
            ("next", problem.variables[v].name): n for n, v in enumerate(sets)
        }
        self._following = [problem.variables[variable] for variable in sets]
        self._current: list[umop.Variable] = []
        hidden: dict[tuple[str, Any], umop.Variable] = {}
        rebuilt: dict[Formula, Formula] = {}
        shape: dict[Formula, int] = {}
        players = {problem.agents[agent].name for agent in projection.roles.players} if exact else set()
        for node in subterms(formula):
            key, rebuilt[node] = (node.op, node.value), node
            variable = problem.variables[problem.index[node.value]] if node.op in ("var", "next") else None
            if variable and node.op == "var" and key not in known and problem.index[node.value] in position:
                known[key] = len(self._current)
                self._current.append(variable)
            if variable and key in known:
                shape[node] = shapes.number(node.op, known[key], _range_of(variable))
            elif variable or (node.op == "does" and node.value[0] not in players):
                stand_in = hidden.setdefault(key, _renamed(variable, f"hidden {len(hidden)}"))
                rebuilt[node], shape[node] = f.local(stand_in), shapes.number("local", stand_in)
            else:
                rebuilt[node] = Formula(node.op, tuple([rebuilt[arg] for arg in node.args]), node.value)
                shape[node] = shapes.number(*key, type(node.value), *[shape[arg] for arg in node.args])
        self._formula = f.exists(hidden.values(), rebuilt[formula])
        self.reads = tuple(position[problem.index[variable.name]] for variable in self._current)
        self.sets = tuple(position[variable] for variable in sets)
        self.shape = shapes.number(shape[formula], *map(_range_of, self._following))
        self._on_step = shapes.on_step
        self._answers = shapes.answers.setdefault(self.shape, {})
        self._key: Callable[[Values], Any] = itemgetter(*self.reads) if self.reads else lambda _: ()

    def solutions(self, values: Values) -> list[tuple[int, ...]]:
        """The next codes of `sets`. A condition that holds has one empty solution."""
        answer = self._answers.get(key := self._key(values))
        if answer is None:
            answer = self._answers[key] = self.solve(values, {})
        return answer

    def solve(self, values: Values, actions: Mapping[str, str]) -> list[tuple[int, ...]]:
        current = {v.name: v.value(values[at]) for v, at in zip(self._current, self.reads, strict=True)}
        tries = count(1)

        def on_try() -> None:
            if (tried := next(tries)) > _MAX_TRIES:
                raise TooLarge
            if not tried % _TRIES_A_STEP:
                self._on_step()

        solutions = umop.solutions(self._formula, current, self._following, actions, on_try)
        found = list(islice(solutions, MAX_OUTCOMES + 1))
        if len(found) > MAX_OUTCOMES:
            raise TooLarge
        return [tuple([v.code(following[v.name]) or 0 for v in self._following]) for following in found]


class ProjectedAction(NamedTuple):
    number: int
    parts: list[Part]

    def outcomes(self, values: Values) -> list[Change]:
        changes: list[Change] = [()]
        for part in self.parts:
            if not (solutions := part.solutions(values)):
                return []
            if part.sets:
                changes = [
                    (*so_far, *zip(part.sets, codes, strict=True))
                    for so_far in changes
                    for codes in solutions
                ]
                if len(changes) > MAX_OUTCOMES:
                    raise TooLarge
        return changes


class Projection:
    def __init__(self, roles: Roles, variables: Sequence[int], shapes: Shapes) -> None:
        self.roles = roles
        self.variables = variables
        self.position = {variable: position for position, variable in enumerate(variables)}
        self.shapes = shapes

    def conditions(self, formulas: Iterable[Formula]) -> list[Part]:
        """One that is about none of the variables is taken to hold."""
        about = (formula for formula in formulas if self._is_about_us(formula))
        return [Part(self, formula, (), exact=False) for formula in about]

    def action(self, agent: int, number: int, exact: bool = False) -> ProjectedAction:
        """Unless it is `exact`, the other players do whatever suits it. An exact one needs `Part.solve`."""
        problem = self.roles.problem
        action = problem.agents[agent].actions[number]
        constrained = [v for name in action.constrains if (v := problem.index[name]) in self.position]
        groups: list[tuple[set[int], list[Formula]]] = [({variable}, []) for variable in constrained]
        parts = self.conditions(conjuncts(action.precondition))
        for conjunct in conjuncts(action.effect):
            sets = {problem.index[node.value] for node in subterms(conjunct) if node.op == "next"} & set(
                constrained
            )
            if sets:
                groups.append((sets, [conjunct]))
            elif exact or self._is_about_us(conjunct):
                parts.append(Part(self, conjunct, (), exact))
        parts += [Part(self, f.all_of(formulas), sorted(sets), exact) for sets, formulas in linked(groups)]
        return ProjectedAction(number, parts)

    def _is_about_us(self, formula: Formula) -> bool:
        return formula.op == "const" or not self.roles.reads(formula).isdisjoint(self.position)


def after(values: Values, change: Change) -> tuple[int, ...]:
    changed = list(values)
    for position, code in change:
        changed[position] = code
    return tuple(changed)


def _range_of(variable: umop.Variable) -> tuple[Any, ...]:
    return variable.kind, variable.size, variable.low, variable.names


def _renamed(variable: umop.Variable | None, name: str) -> umop.Variable:
    if variable is None:
        return umop.Variable.boolean(name)
    return umop.Variable(name, variable.kind, variable.size, variable.names, low=variable.low)
