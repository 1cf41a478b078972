"""Finding the bindings under which an action's positive preconditions have been reached."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Set

from umop_frontends.pddl.instantiation import Row, picker
from umop_frontends.pddl.lifted import Atom, LiftedTask, Schema, conjoined

Step = tuple[Callable[[Row], Row], dict[Row, list[Row]]]
"""How to take a key from a partial binding, and the ways to extend a binding with that key."""


class Relation:
    """The bindings of one precondition's variables, with the indexes that joins have asked for."""

    def __init__(self, pattern: Atom, allowed: dict[str, set[str]]) -> None:
        self.predicate = pattern[0]
        self.variables = list(dict.fromkeys(term for term in pattern[1:] if term in allowed))
        self.rows: list[Row] = []
        self._project = picker([pattern.index(variable, 1) for variable in self.variables])
        self._tests = [(at, allowed.get(term, {term})) for at, term in enumerate(pattern) if at]
        self._repeats = [
            (at, pattern.index(term, 1)) for at, term in enumerate(pattern) if term in pattern[1:at]
        ]
        self._indexes: dict[
            tuple[str, ...], tuple[Callable[[Row], Row], Callable[[Row], Row], dict[Row, list[Row]]]
        ] = {}

    def add(self, atoms: list[Atom]) -> list[Row]:
        for at, objects in self._tests:
            atoms = [atom for atom in atoms if atom[at] in objects]
        for at, first in self._repeats:
            atoms = [atom for atom in atoms if atom[at] == atom[first]]
        rows = list(map(self._project, atoms))
        self.rows += rows
        for key, rest, index in self._indexes.values():
            for row in rows:
                index[key(row)].append(rest(row))
        return rows

    def index(self, bound: tuple[str, ...]) -> dict[Row, list[Row]]:
        if bound not in self._indexes:
            key = picker([self.variables.index(variable) for variable in bound])
            rest = picker([at for at, variable in enumerate(self.variables) if variable not in bound])
            index = defaultdict(list)
            for row in self.rows:
                index[key(row)].append(rest(row))
            self._indexes[bound] = key, rest, index
        return self._indexes[bound][2]


class Matcher:
    """Joins only from what is new (semi-naive evaluation), so each round costs what it finds."""

    def __init__(
        self, task: LiftedTask, schema: Schema, fluent: Container[str], static: dict[str, list[Atom]]
    ) -> None:
        self._parameters = list(schema.parameters)
        allowed = {variable: set(task.objects_of(types)) for variable, types in schema.parameters.items()}
        patterns, self._awaited = [], set[Atom]()
        for pattern in dict.fromkeys(
            part.atom
            for part in conjoined(schema.precondition)
            if part.kind == "true" and part.atom[0] not in task.axioms
        ):
            if pattern[0] in fluent and allowed.keys().isdisjoint(pattern):
                self._awaited.add(pattern)
            elif pattern[0] not in fluent and len(pattern) == 2 and pattern[1] in allowed:
                allowed[pattern[1]] &= {atom[1] for atom in static[pattern[0]]}  # a type in all but name
            else:
                patterns.append(pattern)
        self._relations = [Relation(pattern, allowed) for pattern in patterns]
        for relation in self._relations:
            if relation.predicate not in fluent:
                relation.add(static[relation.predicate])
        self._fluent_relations = [relation for relation in self._relations if relation.predicate in fluent]
        for variable in self._parameters:
            if not any(variable in pattern[1:] for pattern in patterns):
                self._relations.append(Relation(("", variable), allowed))
                self._relations[-1].add([("", name) for name in task.members["object"]])
        self._plans: dict[Relation | None, tuple[list[Step], Callable[[Row], Row]]] = {}
        self._has_started = False

    def bindings(self, new: dict[str, list[Atom]], reached: Set[Atom]) -> list[Row]:
        """Those that the `new` atoms, by predicate, make possible. `reached` includes them."""
        found = []
        for relation in self._fluent_relations:
            if (
                relation.predicate in new
                and (rows := relation.add(new[relation.predicate]))
                and self._has_started
            ):
                found += self._join(relation, rows)
        if not self._has_started and self._awaited <= reached:
            self._has_started = True
            return self._join(None, [()])
        return found

    def _join(self, start: Relation | None, rows: list[Row]) -> list[Row]:
        """The bindings that use one of `rows`. Relations grow one at a time, so none comes twice."""
        if start not in self._plans:
            self._plans[start] = self._plan(start)
        steps, in_order = self._plans[start]
        for key, index in steps:
            rows = [row + more for row in rows for more in index.get(key(row), ())]
        return list(map(in_order, rows))

    def _plan(self, start: Relation | None) -> tuple[list[Step], Callable[[Row], Row]]:
        columns = list(start.variables) if start else []
        waiting = [relation for relation in self._relations if relation is not start]

        def cost(relation: Relation) -> tuple[bool, bool, bool, int]:
            free = len([variable for variable in relation.variables if variable not in columns])
            return free > 0, free == len(relation.variables), relation in self._fluent_relations, free

        steps = []
        while waiting:
            waiting.remove(relation := min(waiting, key=cost))
            bound = tuple(variable for variable in relation.variables if variable in columns)
            steps.append((picker([columns.index(variable) for variable in bound]), relation.index(bound)))
            columns += [variable for variable in relation.variables if variable not in bound]
        return steps, picker([columns.index(variable) for variable in self._parameters])
