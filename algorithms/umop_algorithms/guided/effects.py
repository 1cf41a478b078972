"""From an effect's formula to its outcomes. A condition in it stays a condition: only choices multiply."""

from __future__ import annotations

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from umop import formula as f
from umop.formula import Formula
from umop_algorithms.guided.circuit import FALSE, TRUE, Node
from umop_algorithms.guided.conditions import Conditions

KEPT = -1
_MAX_OUTCOMES = 512


class Cases(NamedTuple):
    """A variable's next fact, or KEPT, by conditions that exclude each other. Outside `defined` it is free."""

    defined: Node
    facts: list[tuple[Node, int]]


Updates = dict[int, int | Cases]
"""For some variables: the next fact, KEPT, or cases of these. A variable that is not named is free."""
Way = tuple[Node, Updates]
"""One way to satisfy an effect, and the guard under which it is open."""


class TooManyOutcomes(Exception):
    pass


class Effects:
    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions
        self._circuit = conditions.circuit
        self._facts = conditions.circuit.facts
        self._problem = conditions.problem
        self._assignments: dict[Formula, tuple[int, int] | None] = {}
        self._mentions: dict[Formula, bool] = {}
        self._shared: dict[Formula, list[Way]] = {}
        self._opened: set[Formula] = set()

    def ways(self, effect: Formula, path: Node = TRUE) -> list[Way]:
        """Where `path` fails, each of the ways is open and leaves every variable free."""
        op, args = effect.op, effect.args
        if op == "and":
            return self._conjunction(args, path)
        if assignment := self._assignment(effect):
            return [(TRUE, {assignment[0]: self._under(path, assignment[1])})]
        if not self._mentions_next(effect):
            return self._guarded(self.conditions.node(effect), {}, path)
        if effect in self._opened:  # shared parts are opened once for each way to them
            self.conditions.budget.spend(1 / 8)
        self._opened.add(effect)
        if op == "or":
            return _few([way for part in args for way in self.ways(part, path)])
        if op == "exists":
            witnesses = self.conditions.for_each_witness(effect, lambda body: self.ways(body, path))
            return _few([way for ways in witnesses for way in ways])
        if op in ("ite", "implies") and not self._mentions_next(args[0]):
            return self._conditional(self.conditions.node(args[0]), (*args[1:], f.TRUE)[:2], path)
        for target, source in (args, args[::-1]) if op in ("eq", "iff") else ():
            if target.op == "next" and not self._mentions_next(source):
                return self._computed(target, source, path)
        return self._relation(effect, path)

    def shared_ways(self, effect: Formula) -> list[Way]:
        """For an action's whole effect, which many ground actions may have."""
        if effect in self._shared:
            return self._shared[effect]
        self._opened.clear()
        reads, ways = self.conditions.bound_reads, self.ways(effect)
        if reads == self.conditions.bound_reads:
            self._shared[effect] = ways
        return ways

    def together(self, firsts: list[Way], seconds: list[Way]) -> list[Way]:
        """One way from each list, where they agree."""
        if len(firsts) * len(seconds) > _MAX_OUTCOMES:
            raise TooManyOutcomes
        both = [self._agreed(first, second) for first in firsts for second in seconds]
        return [way for way in both if way[0] != FALSE]

    def completed(self, way: Way, claimed: Iterable[int]) -> list[Way]:
        """With each value of the `claimed` variables, where they are left free."""
        guard, updates = way
        completions = [updates]
        for variable in claimed:
            if isinstance(update := updates.get(variable), int) or (update and update.defined == TRUE):
                continue
            free = self._circuit.negation(update.defined) if update else TRUE
            if self._circuit.both(guard, free) == FALSE:
                continue
            first, size = self._facts.first[variable], self._facts.sizes[variable]
            if len(completions) * size > _MAX_OUTCOMES:
                raise TooManyOutcomes
            completions = [
                so_far | {variable: Cases(TRUE, [*update.facts, (free, fact)]) if update else fact}
                for so_far in completions
                for fact in range(first, first + size)
            ]
        return [(guard, updates) for updates in completions]

    def _conjunction(self, parts: tuple[Formula, ...], path: Node) -> list[Way]:
        updates: Updates = {}
        others, assignments = [], self._assignments
        for part in parts:
            assignment = assignments[part] if part in assignments else self._assignment(part)
            if assignment and assignment[0] not in updates:
                updates[assignment[0]] = assignment[1] if path == TRUE else self._under(path, assignment[1])
            else:
                others.append(part)
        ways = [(TRUE, updates)]
        for part in others:
            ways = self.together(ways, self.ways(part, path)) if ways else ways
        return ways

    def _conditional(self, condition: Node, branches: tuple[Formula, ...], path: Node) -> list[Way]:
        """The branches never hold together, so their ways are paired off, not multiplied."""
        circuit = self._circuit
        paths = [circuit.both(path, condition), circuit.both(path, circuit.negation(condition))]
        if FALSE in paths:
            return self.ways(branches[paths[0] == FALSE], path)
        thens, otherwises = [
            self.ways(branch, own) or [(circuit.negation(own), {})]
            for branch, own in zip(branches, paths, strict=True)
        ]
        ways = []
        for number in range(max(len(thens), len(otherwises))):
            (first_guard, first), (second_guard, second) = (
                thens[number % len(thens)],
                otherwises[number % len(otherwises)],
            )
            updates = first | second
            for variable in first.keys() & second.keys():
                one, other = _cases(first[variable]), _cases(second[variable])
                is_total = [one.defined, other.defined] == paths
                defined = path if is_total else circuit.any_of([one.defined, other.defined])
                updates[variable] = Cases(defined, one.facts + other.facts)
            ways.append((circuit.both(first_guard, second_guard), updates))
        return [way for way in ways if way[0] != FALSE]

    def _computed(self, target: Formula, source: Formula, path: Node) -> list[Way]:
        """`x' = term`, or `x' <=> condition`."""
        circuit, number = self._circuit, self._problem.index[target.value]
        variable, first = self._problem.variables[number], self._facts.first[number]
        if variable.kind == "bool":
            values = {True: (node := self.conditions.node(source)), False: circuit.negation(node)}
        else:
            values = self.conditions.values(source)
            self.conditions.budget.spend(len(values) - 1)
        cases = [(node, first + code) for v, node in values.items() if (code := variable.code(v)) is not None]
        facts = [(where, fact) for node, fact in cases if (where := circuit.both(path, node)) != FALSE]
        return self._guarded(circuit.any_of([node for node, _ in cases]), {number: Cases(path, facts)}, path)

    def _relation(self, effect: Formula, path: Node) -> list[Way]:
        """The general case: try the next values that it depends on."""
        conditions, problem = self.conditions, self._problem
        following = {problem.index[node.value] for node in f.subterms(effect) if node.op == "next"}
        conditions.budget.spend(prod(self._facts.sizes[number] for number in following) / 8)

        def way() -> list[Way]:
            if (guard := conditions.node(effect)) == FALSE:
                return []
            conditions.budget.spend(1)
            updates: Updates = {}
            for (op, name), value in conditions.bound.items():
                if op == "next":
                    number = problem.index[str(name)]
                    fact = self._facts.first[number] + (problem.variables[number].code(value) or 0)
                    updates[number] = self._under(path, fact)
            return self._guarded(guard, updates, path)

        return _few([found for ways in conditions.for_each_value("next", None, way) for found in ways])

    def _guarded(self, guard: Node, updates: Updates, path: Node) -> list[Way]:
        if path != TRUE and guard != TRUE:
            guard = self._circuit.any_of([self._circuit.negation(path), guard])
        return [] if guard == FALSE else [(guard, updates)]

    def _agreed(self, first: Way, second: Way) -> Way:
        circuit = self._circuit
        guard, updates = circuit.both(first[0], second[0]), first[1] | second[1]
        if len(updates) == len(first[1]) + len(second[1]):
            return guard, updates
        for variable in sorted(first[1].keys() & second[1].keys()):
            one, other = _cases(first[1][variable]), _cases(second[1][variable])
            self.conditions.budget.spend(len(one.facts) * len(other.facts) / 64)
            clashes = [
                circuit.all_of([here, there, self._differ(fact, rival)])
                for here, fact in (one.facts if circuit.both(one.defined, other.defined) != FALSE else ())
                for there, rival in other.facts
            ]
            guard, beyond = (
                circuit.both(guard, circuit.negation(circuit.any_of(clashes))),
                circuit.negation(one.defined),
            )
            more = [
                (where, fact)
                for there, fact in other.facts
                if (where := circuit.both(there, beyond)) != FALSE
            ]
            updates[variable] = Cases(circuit.any_of([one.defined, other.defined]), one.facts + more)
        return guard, updates

    def _differ(self, fact: int, rival: int) -> Node:
        if fact == rival or KEPT not in (fact, rival):
            return FALSE if fact == rival else TRUE
        made = max(fact, rival)
        return self._circuit.negation(made) if self._facts.sizes[self._facts.variable[made]] > 1 else FALSE

    def _under(self, path: Node, fact: int) -> int | Cases:
        return fact if path == TRUE else Cases(path, [(path, fact)])

    def _assignment(self, effect: Formula) -> tuple[int, int] | None:
        """The variable, and its next fact or KEPT, in `x'`, `~x'`, `x' = constant` or `x' = x`."""
        if effect.op not in ("next", "not", "eq", "iff"):
            return None
        if effect not in self._assignments:
            self._assignments[effect] = self._find_assignment(effect)
        return self._assignments[effect]

    def _find_assignment(self, effect: Formula) -> tuple[int, int] | None:
        target, source = effect.args[0] if effect.args else effect, effect.args[-1] if effect.args else effect
        if target.op != "next":
            return None
        number = self._problem.index[target.value]
        if effect.op in ("next", "not"):
            return number, self._facts.first[number] + (effect.op == "next")
        if source.op == "var" and source.value == target.value:
            return number, KEPT
        code = (
            self._problem.variables[number].code(source.value) if source.op in ("const", "symbol") else None
        )
        return None if code is None else (number, self._facts.first[number] + code)

    def _mentions_next(self, formula: Formula) -> bool:
        if formula not in self._mentions:
            self._mentions[formula] = formula.op == "next"
            for part in formula.args:
                if self._mentions_next(part):
                    self._mentions[formula] = True
                    break
        return self._mentions[formula]


def _cases(update: int | Cases) -> Cases:
    return update if isinstance(update, Cases) else Cases(TRUE, [(TRUE, update)])


def _few(ways: list[Way]) -> list[Way]:
    if len(ways) > _MAX_OUTCOMES:
        raise TooManyOutcomes
    return ways
