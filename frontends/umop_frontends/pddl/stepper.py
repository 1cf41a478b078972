"""Executing the PDDL as written, so that the grounder cannot vouch for itself."""

from __future__ import annotations

from collections.abc import Iterator, Set
from fractions import Fraction
from functools import lru_cache
from random import Random

from umop import Joint, State, Stepper
from umop_frontends.pddl.amounts import value_of
from umop_frontends.pddl.atom_view import AtomView
from umop_frontends.pddl.lifted import Atom, Binding, Lifted, LiftedTask, Schema, bound, show

_Pending = tuple[Lifted, Binding]
_NOTHING = Fraction()
_STATES_REMEMBERED = 1_000


class Semantics:
    """PDDL's meaning on sets of atoms. A state need not list the atoms in `static`."""

    def __init__(self, task: LiftedTask, static: Set[Atom] = frozenset()) -> None:
        self._task = task
        self._static = static
        self._derived_in = lru_cache(_STATES_REMEMBERED)(lambda _: dict[Atom, bool]())
        self._asked: dict[int, dict[Atom, bool]] = {}
        """For each stratum whose fixpoint is under way, the atoms that it needs, and which are derived so far."""

    def holds(self, node: Lifted, binding: Binding, atoms: Set[Atom]) -> bool:
        if node.atom:
            atom = bound(node.atom, binding)
            if atom[0] in self._task.axioms:
                return self._is_derived(atom, frozenset(atoms)) == (node.kind == "true")
            true = atom[1] == atom[2] if atom[0] == "=" else atom in atoms or atom in self._static
            return true == (node.kind == "true")
        decisive = node.kind in ("or", "exists")
        for part, inner in self._task.instances(node, binding):
            if self.holds(part, inner, atoms) == decisive:
                return decisive
        return not decisive

    def _is_derived(self, atom: Atom, atoms: frozenset[Atom]) -> bool:
        known, stratum = self._derived_in(atoms), self._task.strata[atom[0]]
        if atom in known:
            return known[atom]
        if stratum in self._asked:
            return self._asked[stratum].setdefault(atom, False)
        asked, before = self._asked.setdefault(stratum, {atom: False}), None
        try:
            while asked != before:
                before = dict(asked)
                for wanted in reversed(before):
                    asked[wanted] = asked[wanted] or self._has_rule_for(wanted, atoms)
        finally:
            del self._asked[stratum]
        known.update(asked)
        return known[atom]

    def _has_rule_for(self, atom: Atom, atoms: Set[Atom]) -> bool:
        for parameters, body, _ in self._task.axioms[atom[0]]:
            binding = dict(zip(parameters, atom[1:], strict=True))
            fits = all(
                binding[variable] in self._task.objects_of(types) for variable, types in parameters.items()
            )
            if fits and self.holds(body, binding, atoms):
                return True
        return False

    def changes(
        self, schema: Schema, arguments: Atom, atoms: Set[Atom], rng: Random | None = None
    ) -> Iterator[tuple[set[Atom], set[Atom], Fraction]]:
        """The deletes, the adds and the cost of each outcome; none if the action does not apply."""
        binding = dict(zip(schema.parameters, arguments, strict=True))
        if not self.holds(schema.precondition, binding, atoms):
            return
        if not self._is_priced(schema.effect, binding, atoms):
            return
        stack: list[tuple[list[_Pending], set[Atom], set[Atom], Fraction]] = [
            ([(schema.effect, binding)], set(), set(), _NOTHING)
        ]
        while stack:
            pending, deletes, adds, cost = stack.pop()
            while pending:
                node, binding = pending.pop()
                if node.atom:
                    (adds if node.kind == "true" else deletes).add(bound(node.atom, binding))
                elif node.amount is not None:
                    cost += value_of(node.amount, binding, self._task.values) or 0
                elif node.kind == "when":
                    pending += [(node.parts[1], binding)] * self.holds(node.parts[0], binding, atoms)
                elif node.kind == "oneof":
                    first, *others = _drawn(node, rng) if rng else node.parts
                    stack += [
                        ([*pending, (other, binding)], set(deletes), set(adds), cost)
                        for other in reversed(others)
                    ]
                    pending.append((first, binding))
                else:
                    pending += self._task.instances(node, binding)
            yield deletes, adds, cost

    def _is_priced(self, effect: Lifted, binding: Binding, atoms: Set[Atom]) -> bool:
        """Whether every cost that some outcome incurs has a value."""
        pending = [(effect, binding)]
        while pending:
            node, binding = pending.pop()
            if node.amount is not None and value_of(node.amount, binding, self._task.values) is None:
                return False
            if node.kind != "when":
                pending += [part for part in self._task.instances(node, binding) if not part[0].atom]
            elif self.holds(node.parts[0], binding, atoms):
                pending.append((node.parts[1], binding))
        return True


def _drawn(choice: Lifted, rng: Random) -> list[Lifted]:
    """The outcomes in random order, the first by its chance."""
    if not choice.chances:
        return rng.sample(choice.parts, len(choice.parts))
    (first,) = rng.choices(range(len(choice.parts)), list(map(float, choice.chances)))
    return [*choice.parts[first:], *choice.parts[:first]]


class PddlStepper(Stepper):
    """Only the names of the ground actions, and how atoms are packed into a state, come from the grounder."""

    def __init__(self, view: AtomView) -> None:
        self._view = view
        self._task = task = view.task
        self._static = {atom for atom in task.init if show(atom) not in view.changing_atoms}
        self._semantics = Semantics(task, self._static)
        self._schemas = {
            (schema.name, len(schema.parameters), schema.twin): schema for schema in task.schemas
        }
        self._atom_at = [
            [tuple(name[1:-1].split()) if name else None for name in names] for names in view.atom_names
        ]
        self._last: tuple[State | None, set[Atom]] = None, set()

    def initial_states(self, rng: Random | None = None) -> Iterator[State]:
        yield self._view.read_state([show(atom) for atom in self._task.init])

    def is_goal(self, state: State) -> bool:
        """Of the constraints it knows `at end`. The others are about a run, which the core follows."""
        ends = [
            Lifted("forall", (), c.conditions, c.variables)
            for c in self._task.constraints
            if c.kind == "at end"
        ]
        return self._semantics.holds(Lifted("and", parts=(self._task.goal, *ends)), {}, self._atoms(state))

    def system_choices(self, state: State, rng: Random | None = None) -> Iterator[Joint]:
        count = len(self._view.problem.system[0].actions)
        for action in rng.sample(range(count), count) if rng else range(count):
            if next(self.outcomes(state, (action,), ()), None) is not None:
                yield (action,)

    def outcomes(
        self, state: State, joint: Joint, environment: Joint, rng: Random | None = None
    ) -> Iterator[State]:
        seen = set()
        for successor, _ in self._priced_outcomes(state, joint, rng):
            if successor not in seen:
                seen.add(successor)
                yield successor

    def cost(self, state: State, joint: Joint, successor: State) -> Fraction | None:
        return next(
            (cost for after, cost in self._priced_outcomes(state, joint, None) if after == successor), None
        )

    def _priced_outcomes(
        self, state: State, joint: Joint, rng: Random | None
    ) -> Iterator[tuple[State, Fraction]]:
        call, _, twin = self._view.problem.system[0].actions[joint[0]].name.rpartition(")")
        name, *arguments = call[1:].split()
        schema = self._schemas.get((name, len(arguments), int(twin or 1) - 1))
        if schema is None or not all(map(self._has_type, arguments, schema.parameters.values())):
            return
        atoms = self._atoms(state)
        for deletes, adds, cost in self._semantics.changes(schema, tuple(arguments), atoms, rng):
            successor = self._packed(state, (deletes - adds) & atoms, adds - atoms - self._static)
            if successor is None or (deletes - adds) & self._static:
                raise RuntimeError(f"the grounder missed an outcome of {call})")
            yield successor, cost

    def _has_type(self, name: str, types: tuple[str, ...]) -> bool:
        return any(name in self._task.members[kind] for kind in types)

    def _atoms(self, state: State) -> set[Atom]:
        if self._last[0] != state:
            self._last = state, set(filter(None, map(list.__getitem__, self._atom_at, state)))
        return self._last[1]

    def _packed(self, state: State, lost: Set[Atom], gained: Set[Atom]) -> State | None:
        """None if the variables cannot hold the result."""
        where, codes = self._view.changing_atoms, list(state)
        emptied = {where[show(atom)][0] for atom in lost}
        filled = set()
        for atom in gained:
            variable, code = where.get(show(atom), (-1, 0))
            if (
                variable < 0
                or variable in filled
                or (self._atom_at[variable][state[variable]] and variable not in emptied)
            ):
                return None
            codes[variable] = code
            filled.add(variable)
        for variable in emptied - filled:
            if self._atom_at[variable][0]:
                return None
            codes[variable] = 0
        return tuple(codes)
