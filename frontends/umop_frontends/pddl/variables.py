"""Atoms as values of finite-domain variables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from umop import Variable, formula as f
from umop.formula import Formula
from umop_frontends.pddl.grounding import GroundTask
from umop_frontends.pddl.instantiation import Condition
from umop_frontends.pddl.lifted import show
from umop_frontends.pddl.mutexes import Group

NONE = "none"
"""The value, with code 0, of a variable none of whose atoms is true."""


class Variables:
    """A lone atom is a bool named after it. A group is an enum whose values are named after its atoms."""

    def __init__(self, task: GroundTask, groups: list[Group]) -> None:
        self.declared: list[Variable] = []
        self.owner: list[int | None] = [None] * len(task.atoms)
        """Each atom's variable, if it can change."""
        self.holds = [f.const(atom in task.init) for atom in range(len(task.atoms))]
        self.fails = [~holds for holds in self.holds]
        self.becomes: dict[int, Formula] = {}
        self.empties: list[Formula] = []
        self.keeps: list[Formula] = []
        self._initially: list[Formula] = []
        self._names: set[str] = set()
        for group in groups:
            self._declare(task, group)
        self.names = [variable.name for variable in self.declared]
        self.initially = f.all_of(self._initially)

    def condition(self, condition: Condition | None) -> Formula:
        if condition is None:
            return f.FALSE
        parts = list(map(self.holds.__getitem__, condition.true))
        if condition.false:
            parts += map(self.fails.__getitem__, condition.false)
        for options in condition.disjunctions:
            parts.append(f.any_of([self.condition(option) for option in options]))
        return f.all_of(parts)

    def invariants(self, groups: list[Group]) -> Iterator[Formula]:
        """What is known of the groups that did not become variables."""
        for group in groups:
            by_owner: dict[int | None, list[Formula]] = defaultdict(list)
            for atom in group.atoms:
                by_owner[self.owner[atom]].append(self.holds[atom])
            if len(by_owner) > 1:
                none, one = _none_and_one([f.any_of(tests) for tests in by_owner.values()])
                yield one if group.never_empty else none | one

    def _declare(self, task: GroundTask, group: Group) -> None:
        values = [show(task.atoms[atom]) for atom in group.atoms]
        name = values[0] if len(values) == 1 else self._name_for(task, group)
        now, then = f.var(name), f.next_var(name)
        if len(values) == 1:
            self.declared.append(Variable.boolean(name))
            tests, is_empty, empties, keeps = [(now, then)], ~now, ~then, f.iff(then, now)
        else:
            self.declared.append(Variable.enum(name, values if group.never_empty else [NONE, *values]))
            tests = [(f.eq(now, symbol), f.eq(then, symbol)) for symbol in map(f.const, values)]
            is_empty, keeps = f.eq(now, NONE), f.eq(then, now)
            empties = f.FALSE if group.never_empty else f.eq(then, NONE)
        for atom, (holds, becomes) in zip(group.atoms, tests, strict=True):
            self.owner[atom] = len(self.keeps)
            self.holds[atom], self.fails[atom], self.becomes[atom] = holds, ~holds, becomes
        self.empties.append(empties)
        self.keeps.append(keeps)
        self._initially.append(
            next((self.holds[atom] for atom in group.atoms if atom in task.init), is_empty)
        )

    def _name_for(self, task: GroundTask, group: Group) -> str:
        """The first predicate, and the objects that all the atoms share."""
        first = task.atoms[group.atoms[0]]
        shared = [name for name in first[1:] if all(name in task.atoms[atom] for atom in group.atoms)]
        name = " ".join([first[0], *shared])
        while name in self._names:
            name += "_"
        self._names.add(name)
        return name


def _none_and_one(tests: list[Formula]) -> tuple[Formula, Formula]:
    """That none of the tests holds, and that exactly one does."""
    if len(tests) == 1:
        return ~tests[0], tests[0]
    half = len(tests) // 2
    (left_none, left_one), (right_none, right_one) = _none_and_one(tests[:half]), _none_and_one(tests[half:])
    return left_none & right_none, (left_one & right_none) | (left_none & right_one)
