"""Each ground derived atom as a formula over the state. The formulas share their parts, and stay polynomial.

A recursion in which no derivation needs two of its atoms is a question about paths, and is solved by elimination
(Tarjan, 1981, "A Unified Approach to Path Problems"). Any other is unrolled, a round for each of its atoms.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from heapq import heapify, heappop, heappush

from umop import Place, UnsupportedError, formula as f
from umop.formula import Formula
from umop_frontends.pddl.instantiation import Condition
from umop_frontends.pddl.variables import Variables

_MAX_PARTS = 2_000_000
_FREE = -1
Linear = dict[int, Formula]
"""It holds if, for some atom of the recursion, that atom and its formula do; or if the formula for _FREE does."""


class _Nonlinear(Exception):
    pass


class Derivation:
    """`bodies` has the ways to derive each atom. What it finds goes into `variables`."""

    def __init__(
        self, bodies: dict[int, list[Condition]], variables: Variables, place_of: Callable[[int], Place]
    ) -> None:
        self._bodies = bodies
        self._variables = variables
        self._place_of = place_of
        self._uses = {
            atom: [used for used in _atoms_in(ways) if used in bodies] for atom, ways in bodies.items()
        }
        self._shared: dict[tuple[object, ...], Formula] = {}

    def define_all(self) -> None:
        variables = self._variables
        for component in _components(self._uses):
            self._place = self._place_of(component[0])
            for atom, formula in self._solve(component).items():
                variables.holds[atom], variables.fails[atom] = formula, ~formula

    def _solve(self, component: list[int]) -> dict[int, Formula]:
        inside = set(component)
        try:
            rows = {atom: self._linear_any(self._bodies[atom], inside) for atom in component}
        except _Nonlinear:
            return self._unrolled(component)
        return self._eliminated(rows)

    def _eliminated(self, rows: dict[int, Linear]) -> dict[int, Formula]:
        """Take out the atom with the fewest neighbours, each time. Deriving an atom from itself adds nothing."""
        users = defaultdict(set)
        for atom, row in rows.items():
            row.pop(atom, None)
            for used in row:
                users[used].add(atom)
        queue, order = [(len(users[atom]) * len(row), atom) for atom, row in rows.items()], []
        heapify(queue)
        while queue:
            work, atom = heappop(queue)
            if work < (now := len(users[atom]) * len(rows[atom])):
                heappush(queue, (now, atom))
                continue
            order.append(atom)
            for used in rows[atom]:
                users[used].discard(atom)
            for user in sorted(users[atom]):
                through = rows[user].pop(atom)
                for used, formula in rows[atom].items():
                    if used != user:
                        rows[user][used] = self._any(
                            [rows[user].get(used, f.FALSE), self._all([through, formula])]
                        )
                        users[used].add(user)
        solved = {_FREE: f.TRUE}
        for atom in reversed(order):
            solved[atom] = self._any(
                [self._all([formula, solved[used]]) for used, formula in rows[atom].items()]
            )
        del solved[_FREE]
        return solved

    def _unrolled(self, component: list[int]) -> dict[int, Formula]:
        so_far = dict.fromkeys(component, f.FALSE)
        for _ in component:
            before = so_far
            so_far = {
                atom: self._any([self._formula(way, before) for way in self._bodies[atom]])
                for atom in component
            }
            if so_far == before:
                break
        return so_far

    def _formula(self, condition: Condition, assumed: dict[int, Formula]) -> Formula:
        holds, fails = self._variables.holds, self._variables.fails
        parts = [assumed.get(atom, holds[atom]) for atom in condition.true] + [
            fails[a] for a in condition.false
        ]
        for options in condition.disjunctions:
            parts.append(self._any([self._formula(option, assumed) for option in options]))
        return self._all(parts)

    def _linear_any(self, options: list[Condition], inside: set[int]) -> Linear:
        ways = defaultdict(list)
        for option in options:
            for atom, formula in self._linear(option, inside).items():
                ways[atom].append(formula)
        return {atom: self._any(formulas) for atom, formulas in ways.items()}

    def _linear(self, condition: Condition, inside: set[int]) -> Linear:
        factors = [{atom: f.TRUE} for atom in dict.fromkeys(condition.true) if atom in inside]
        factors += [self._linear_any(options, inside) for options in condition.disjunctions]
        recursive = [factor for factor in factors if factor.keys() - {_FREE}]
        outside = Condition([atom for atom in condition.true if atom not in inside], condition.false, [])
        others = [factor.get(_FREE, f.FALSE) for factor in factors if not factor.keys() - {_FREE}]
        if (rest := self._all([self._formula(outside, {}), *others])) is f.FALSE:
            return {}
        if len(recursive) > 1:
            raise _Nonlinear
        return {
            atom: self._all([rest, formula]) for atom, formula in (recursive or [{_FREE: f.TRUE}])[0].items()
        }

    def _all(self, parts: list[Formula]) -> Formula:
        return self._share(f.all_of(dict.fromkeys(parts)))

    def _any(self, parts: list[Formula]) -> Formula:
        return self._share(f.any_of(dict.fromkeys(parts)))

    def _share(self, formula: Formula) -> Formula:
        if len(self._shared) > _MAX_PARTS:
            message = f"this derived predicate unfolds past the limit of {_MAX_PARTS:,} parts"
            raise UnsupportedError(
                message, self._place, "a rule that uses the recursion only once stays far smaller"
            )
        return self._shared.setdefault((formula.op, *formula.args), formula) if formula.args else formula


def _atoms_in(conditions: list[Condition]) -> Iterator[int]:
    pending = list(conditions)
    for condition in pending:
        yield from (*condition.true, *condition.false)
        pending += [option for options in condition.disjunctions for option in options]


def _components(uses: dict[int, list[int]]) -> Iterator[list[int]]:
    """The strongly connected components, each after those that it uses (Gabow, 2000)."""
    position: dict[int, int | None] = {}
    stack, roots = list[int](), list[int]()
    trail: list[tuple[int | None, Iterator[int]]] = [(None, iter(uses))]
    while trail:
        atom, unvisited = trail[-1]
        for used in unvisited:
            if used not in position:
                position[used] = len(stack)
                roots.append(len(stack))
                stack.append(used)
                trail.append((used, iter(uses[used])))
                break
            while (earlier := position[used]) is not None and roots[-1] > earlier:
                roots.pop()
        else:
            trail.pop()
            if atom is not None and roots[-1] == position[atom]:
                component = stack[roots.pop() :]
                del stack[-len(component) :]
                position.update(dict.fromkeys(component))
                yield component
