"""States as true atoms, and actions as ground calls."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import umop
from umop import formula as f
from umop_frontends.pddl.lifted import LiftedTask, show
from umop_frontends.pddl.variables import NONE


class AtomView(umop.View):
    @cached_property
    def atom_names(self) -> list[list[str | None]]:
        """For each variable and code, the atom that is true, if one is."""
        return [_atoms_of(variable) for variable in self.problem.variables]

    @cached_property
    def changing_atoms(self) -> dict[str, tuple[int, int]]:
        return {
            name: (variable, code)
            for variable, names in enumerate(self.atom_names)
            for code, name in enumerate(names)
            if name
        }

    def atoms(self) -> Mapping[str, tuple[int, int] | None]:
        return self._atoms

    def read_state(self, data: Any) -> umop.State:
        if not isinstance(data, (list, tuple, set, frozenset)) or not all(
            isinstance(atom, str) for atom in data
        ):
            raise umop.InputError('a state is a list of the true atoms, such as ["(at a b)"]')
        codes: dict[int, int] = {}
        for atom in data:
            if place := self.changing_atoms.get(atom) or self._look_up(atom):
                variable, code = place
                if codes.setdefault(variable, code) != code:
                    raise umop.InputError(
                        f"{self.atom_names[variable][codes[variable]]} and {atom} are never both true"
                    )
        for variable, names in enumerate(self.atom_names):
            if names[0] and variable not in codes:
                raise umop.InputError(_missing(names))
        state = tuple([codes.get(variable, 0) for variable in range(len(self.atom_names))])
        self._refuse_impossible(state)
        return state

    def parse_state(self, text: str) -> Any:
        if stray := re.sub(r"\([^()]*\)|[\s,]", "", text):
            raise umop.InputError(f"cannot read {stray}", hint="list the true atoms, as in: (at a b) (ready)")
        return re.findall(r"\([^()]*\)", text)

    def state_data(self, state: umop.State) -> Any:
        return list(filter(None, map(list.__getitem__, self.atom_names, state)))

    def action_name(self, agent: umop.Agent, action: int) -> str:
        name = agent.actions[action].name
        return name[: name.rindex(")") + 1]

    def show_state(self, state: umop.State) -> str:
        return " ".join(self.state_data(state)) or "[no atom is true]"

    def show_condition(self, condition: umop.Condition) -> str:
        return " ".join(self.condition_data(condition)) or "always"

    def condition_data(self, condition: umop.Condition) -> Any:
        """Formulas that must all hold, in PDDL."""
        parts = []
        for variable, spans in sorted(condition.items()):
            allowed, excluded = self.split(variable, spans)
            if None in allowed or (None not in excluded and len(allowed) > len(excluded)):
                parts += [f"(not {atom})" for atom in excluded]
            else:
                parts.append(str(allowed[0]) if len(allowed) == 1 else f"(or {' '.join(map(str, allowed))})")
        return parts

    def split(self, variable: int, spans: Any) -> tuple[list[str | None], list[str | None]]:
        """The atoms of a variable that the spans allow, and the rest."""
        names = self.atom_names[variable]
        allowed = [name for span in spans for name in names[span.start : span.stop]]
        inside = set(allowed)
        return allowed, [name for name in names if name not in inside]

    def has_value(self, variable: umop.Variable, value: bool | int | str) -> f.Formula:
        atoms = _atoms_of(variable)
        atom = atoms[int(value)] if variable.kind == "bool" else None if value == NONE else str(value)
        return self._holds(atom) if atom else f.all_of(~self._holds(other) for other in atoms if other)

    @cached_property
    def task(self) -> LiftedTask:
        from umop_frontends.pddl.reader import read_task

        return read_task(self.problem.sources)

    @cached_property
    def _atoms(self) -> dict[str, tuple[int, int] | None]:
        return dict.fromkeys(map(show, self.task.init)) | self.changing_atoms

    def _refuse_impossible(self, state: umop.State) -> None:
        """The variables' effects are exact only while the groups that span several of them are kept too."""
        invariants, variables = self.problem.invariants, self.problem.variables
        if not invariants:
            return
        values = {
            variable.name: variable.value(code) for variable, code in zip(variables, state, strict=True)
        }
        if not list(umop.solutions(f.all_of(invariants), values)):
            broken = next(
                invariant for invariant in invariants if not list(umop.solutions(invariant, values))
            )
            group = dict.fromkeys(
                node.value for node in f.subterms(broken) if node.value in self.changing_atoms
            )
            true = [atom for atom in self.state_data(state) if atom in group]
            raise umop.InputError(
                f"{true[0]} and {true[1]} are never both true" if true[1:] else _missing(list(group))
            )

    def _holds(self, atom: str) -> f.Formula:
        if atom not in self.changing_atoms:
            return f.const(atom in self._atoms)
        variable = self.problem.variables[self.changing_atoms[atom][0]]
        return f.var(atom) if variable.kind == "bool" else f.eq(f.var(variable.name), atom)

    def _look_up(self, written: str) -> tuple[int, int] | None:
        words = unicodedata.normalize("NFC", written).lower().strip().strip("()").split()
        if (atom := show(tuple(words))) in self._atoms:
            return self._atoms[atom]
        predicate, *objects = words or [""]
        task = self.task
        if predicate not in task.predicates:
            raise umop.InputError(
                f"unknown predicate in {atom}", hint=umop.did_you_mean(predicate, task.predicates)
            )
        if predicate in task.axioms:
            raise umop.InputError(f"{atom} is derived, and no part of a state", hint="leave it out")
        if len(objects) != task.predicates[predicate]:
            raise umop.InputError(
                f"wrong number of arguments in {atom}: {predicate} takes {task.predicates[predicate]}"
            )
        for name in objects:
            if name not in task.members["object"]:
                hint = umop.did_you_mean(name, task.members["object"])
                raise umop.InputError(f"unknown object {name} in {atom}", hint=hint)
        raise umop.InputError(f"{atom} can never be true in this problem")


def _missing(atoms: list[Any]) -> str:
    return f"an atom is missing: one of {', '.join(atoms[:4])}{', ...' * (len(atoms) > 4)} is always true"


def _atoms_of(variable: umop.Variable) -> list[str | None]:
    if variable.kind == "bool":
        return [None, variable.name]
    return [None if name == NONE else name for name in variable.names]
