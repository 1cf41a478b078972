"""The C types of a state and a joint action, and the statements that turn them into codes and back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from umop.export.c.expressions import literal, signed_type
from umop.export.c.names import Scope, quoted
from umop.export.payload import action_names
from umop.model.variables import Variable
from umop.view import View


class Declarations:
    def __init__(self, view: View) -> None:
        self._view = view
        self._constants, self._types, self._members = Scope("UMOP_IS_"), Scope("umop_of_"), Scope()
        self._enums: list[str] = []
        self._fields: list[str] = []
        self._reads: list[str] = []
        self._writes: list[str] = []
        if (atoms := view.atoms()) is None:
            self._declare_variables()
        else:
            self._declare_atoms(atoms)
        state, joint = _struct(self._fields, "umop_state"), _struct(self._declare_agents(), "umop_action")
        self.types = "\n\n".join([*self._enums, state, joint])

    def reading(self) -> Iterator[str]:
        return iter(self._reads)

    def writing(self) -> Iterator[str]:
        return iter(self._writes)

    def _declare_variables(self) -> None:
        problem, lengths = self._view.problem, self._view.array_lengths
        arrays = {
            member: (family.name, indices)
            for family in problem.families
            if family.kind == "variables"
            and all(type(index) is int for row in family.indices for index in row)
            for member, indices in zip(family.members, family.indices, strict=True)
        }
        fields: dict[str, str] = {}
        for number, variable in enumerate(problem.variables):
            name, indices = arrays.get(variable.name, (variable.name, ()))
            if name not in fields:
                fields[name] = self._members.name(name)
                shape = "".join(f"[{lengths[name + '[0]' * depth]}]" for depth in range(len(indices)))
                self._declare_field(variable, name, fields[name] + shape)
            field = f"state->{fields[name]}" + "".join(f"[{index}]" for index in indices)
            low, high = literal(variable.low), literal(variable.low + variable.size - 1)
            self._reads.append(f"if ({field} < {low} || {field} > {high}) return UMOP_OUT_OF_RANGE;")
            self._reads.append(
                f"code[{number}] = (umop_code){field}" + f" - (umop_code){low}" * bool(variable.low) + ";"
            )

    def _declare_field(self, variable: Variable, name: str, declarator: str) -> None:
        """Its type is wider than its range, so that a value outside shows."""
        high = variable.low + variable.size - 1
        values = f"{variable.low} to {high}"
        if variable.kind == "enum":
            values = "one of " + self._enum(name, variable.names)
        self._fields.append(
            f"{signed_type(variable.low - 1, high + 1)} {declarator}; /* {quoted(name)}: {values} */"
        )

    def _declare_atoms(self, atoms: Mapping[str, tuple[int, int] | None]) -> None:
        flags: dict[int, dict[int, str]] = defaultdict(dict)
        for atom, place in sorted(atoms.items()):
            if place:
                flags[place[0]][place[1]] = field = self._members.name(atom)
                self._fields.append(f"uint8_t {field}; /* {quoted(atom)}: true unless 0 */")
        for number, own in sorted(flags.items()):
            true_ones = " + ".join(f"!!state->{field}" for field in own.values())
            if len(own) > 1:
                self._reads.append(
                    f"if (({true_ones}) {'!=' if 0 in own else '>'} 1) return UMOP_OUT_OF_RANGE;"
                )
            self._reads += [f"if (state->{field}) code[{number}] = {code};" for code, field in own.items()]

    def _declare_agents(self) -> list[str]:
        fields, scope = [], Scope()
        for number, (agent, actions) in enumerate(action_names(self._view)):
            kind, field = self._enum(agent, actions), scope.name(agent)
            fields.append(f"{kind} {field}; /* {quoted(agent)} */")
            self._writes.append(f"action->{field} = ({kind})choice[{number}];")
        return fields

    def _enum(self, owner: str, values: tuple[str, ...] | list[str]) -> str:
        rows = [
            f"    {self._constants.name(owner, value)} = {code}{',' * (code + 1 < len(values))} /* {quoted(value)} */\n"
            for code, value in enumerate(values)
        ]
        self._enums.append(f"typedef enum {{\n{''.join(rows)}}} {(name := self._types.name(owner))};")
        return name


def _struct(fields: list[str], name: str) -> str:
    rows = "".join(f"    {field}\n" for field in fields or ["uint8_t unused;"])
    return f"typedef struct {{\n{rows}}} {name};"
