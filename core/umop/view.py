"""States and actions in the user's words."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

from umop.base.brackets import split_outside_brackets
from umop.base.errors import InputError, did_you_mean
from umop.base.lazy import lazy
from umop.model.agents import Agent, Joint
from umop.model.formula import FALSE, Formula, eq, var
from umop.model.problem import Problem
from umop.model.variables import Condition, State, Value, Variable

if TYPE_CHECKING:
    from umop.explicit.stepper import Stepper


_NAMES_SHOWN = 8
_SEPARATOR = r"(?:[,;∧\s]|/\\)+"


class View:
    """Speaks in the problem's own variables. A front end subclasses it to speak its language."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @lazy
    def array_lengths(self) -> Mapping[str, int]:
        """Of each array and each of its rows, such as `seen` and `seen[0]`."""
        lengths: dict[str, int] = {}
        for family in self.problem.families:
            if family.kind == "variables":
                lengths[family.name] = 0
                for indices in family.indices:
                    row = family.name
                    for index in indices:
                        if isinstance(index, int):
                            lengths[row] = max(lengths.get(row, 0), index + 1)
                        row += f"[{index}]"
        return lengths

    def read_state(self, data: Any) -> State:
        """The state that a caller gave as JSON-like data. Raises `InputError` with what is wrong."""
        if not isinstance(data, Mapping):
            raise InputError("a state is an object that gives each variable's value")
        index = self.problem.index
        values: dict[str, Any] = {}
        for key in data:
            given = key if key in index else unicodedata.normalize("NFC", str(key))
            for name, value in self._elements(given, data[key]):
                if name in values:
                    raise InputError(f"{name} is given twice")
                values[name] = value
        if len(values) < len(index):
            raise InputError(f"no value for {_some([name for name in index if name not in values])}")
        return tuple([_code(variable, values[variable.name]) for variable in self.problem.variables])

    def parse_state(self, text: str) -> Any:
        """Turn what a person typed, such as `pos=0, ~broken, x=[2,0]`, into data for `read_state`."""
        data: dict[str, Any] = {}
        for item in split_outside_brackets(re.sub(r"\s*=\s*|\s+is\s+", "=", text), _SEPARATOR):
            name, equals, written = item.partition("=")
            if not item:
                continue
            value = self._typed_value(name, written) if equals else name[0] not in "~¬!"
            name = "".join((name if equals or value else name[1:]).split())
            if data.setdefault(name, value) != value:
                raise InputError(f"{name} is given two values")
        return data

    def state_data(self, state: State) -> Any:
        """The inverse of `read_state`."""
        return {
            variable.name: variable.value(code)
            for variable, code in zip(self.problem.variables, state, strict=True)
        }

    def action_data(self, joint: Joint) -> dict[str, str]:
        return {
            agent.name: self.action_name(agent, n)
            for agent, n in zip(self.problem.system, joint, strict=True)
        }

    def action_name(self, agent: Agent, action: int) -> str:
        return agent.actions[action].name

    def show_state(self, state: State) -> str:
        return self.show_condition({index: [range(code, code + 1)] for index, code in enumerate(state)})

    def show_state_briefly(self, state: State) -> str:
        """For a picture: each array as one list."""
        arrays = {m: f.name for f in self.problem.families if f.kind == "variables" for m in f.members}
        variables, index = self.problem.variables, self.problem.index

        def listed(name: str) -> str:
            if name in index:
                value = variables[index[name]].value(state[index[name]])
                return str(int(value) if isinstance(value, bool) else value)
            return f"[{','.join(listed(f'{name}[{n}]') for n in range(self.array_lengths.get(name, 0)))}]"

        if not arrays:
            return self.show_state(state)
        return ", ".join(
            self.show_condition({index[name]: [range(state[index[name]], state[index[name]] + 1)]})
            if name in index
            else f"{name}={listed(name)}"
            for name in dict.fromkeys(arrays.get(variable.name, variable.name) for variable in variables)
        )

    def show_condition(self, condition: Condition) -> str:
        variables = self.problem.variables
        return (
            ", ".join(_show_values(variables[index], condition[index]) for index in sorted(condition))
            or "always"
        )

    def show_action(self, joint: Joint, environment: bool = False) -> str:
        return self.show_choices([[action] for action in joint], environment)

    def show_choices(self, choices: Sequence[Sequence[int]], environment: bool = False) -> str:
        """For each agent of one side, the actions that it may take."""
        agents = self.problem.environment if environment else self.problem.system
        named = len(self.problem.agents) > 1
        return ", ".join(
            f"{agent.name}: " * named + " or ".join(self.action_name(agent, action) for action in actions)
            for agent, actions in zip(agents, choices, strict=True)
        )

    def condition_data(self, condition: Condition) -> Any:
        """A rule's condition as JSON-like data: for each variable its values, or for a number `[low, high]` spans."""
        variables = self.problem.variables
        return {
            variables[index].name: [
                [variables[index].value(code) for code in (span.start, span[-1])] for span in spans
            ]
            if variables[index].is_number
            else [variables[index].value(code) for span in spans for code in span]
            for index, spans in sorted(condition.items())
        }

    def atoms(self) -> Mapping[str, tuple[int, int] | None] | None:
        """For a language whose states are lists of true atoms: each atom's variable and code.

        An atom that is always true has None. A variable none of whose atoms is true has code 0.
        """
        return None

    def exporters(self) -> Mapping[str, Callable[[Any], str]]:
        """The export formats of this language, by name. Each is given the `Plan`."""
        return {}

    def has_value(self, variable: Variable, value: Value) -> Formula | None:
        """When a bool or enum `variable` of another version of this problem has `value`, if that can be told."""
        index = self.problem.index.get(variable.name)
        if index is None or self.problem.variables[index].kind != variable.kind:
            return None
        if variable.kind == "bool":
            return var(variable.name) if value else ~var(variable.name)
        return eq(var(variable.name), value) if value in self.problem.variables[index].names else FALSE

    def itemised(self) -> Problem:
        """The same problem, in which each conjunct of a goal section has the place of its text, for `explain`."""
        return self.problem

    def stepper(self) -> Stepper:
        """What simulation and verification run."""
        from umop.explicit.interpreter import Interpreter

        return Interpreter(self.problem)

    def _elements(self, name: str, value: Any) -> Iterator[tuple[str, Any]]:
        """The variables that an entry of a state sets."""
        if name in self.problem.index:
            yield name, value
            return
        length = self.array_lengths.get(name)
        if length is None:
            hint = did_you_mean(name, [*self.problem.index, *self.array_lengths])
            raise InputError(f"unknown variable {name}", hint=hint)
        items = value.tolist() if hasattr(value, "tolist") else value
        if not isinstance(items, (list, tuple)) or (
            len(items) != length and (length or not _is_hollow(items))
        ):
            raise InputError(f"{name} is a list of length {length}, not {_shown(items)}")
        for position, item in enumerate(items[:length]):
            yield from self._elements(f"{name}[{position}]", item)

    def _typed_value(self, name: str, written: str) -> Any:
        if name in self.array_lengths and written.startswith("[") and written.endswith("]"):
            parts = filter(None, split_outside_brackets(written[1:-1], _SEPARATOR))
            return [self._typed_value(f"{name}[{position}]", part) for position, part in enumerate(parts)]
        if written == "[]":
            return []
        if name in self.problem.index and self.problem.variables[self.problem.index[name]].kind == "enum":
            return written
        if re.fullmatch(r"-?[0-9]{1,30}", written):
            return int(written)
        return {"true": True, "false": False}.get(written.lower(), written)


def _code(variable: Variable, value: Any) -> int:
    if variable.kind == "enum":
        name = unicodedata.normalize("NFC", str(value)) if type(value) in (str, int) else None
        if name in variable.names:
            return variable.names.index(name)
        allowed = f"one of {_some(variable.names)}"
    elif variable.kind == "bool":
        if value in (True, False):
            return int(value)
        allowed = "true or false"
    else:
        whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if whole and not isinstance(value, bool) and (code := variable.code(int(value))) is not None:
            return code
        allowed = f"a whole number from {variable.low} to {variable.value(variable.size - 1)}"
    raise InputError(f"{variable.name} is {allowed}, not {_shown(value)}")


def _is_hollow(value: Any) -> bool:
    """An array without elements may have rows, as `[[], []]` has."""
    return isinstance(value, (list, tuple)) and all(map(_is_hollow, value))


def _shown(value: Any) -> str:
    return json.dumps(value, default=str, ensure_ascii=False)[:60]


def _show_values(variable: Variable, spans: Sequence[range]) -> str:
    if variable.kind == "bool":
        if len(spans[0]) == 2:
            return f"{variable.name}=true|false"
        return variable.name if spans[0].start else f"~{variable.name}"
    if variable.kind == "enum":
        parts = [variable.names[code] for span in spans for code in span]
    else:
        ends = [(variable.value(span.start), variable.value(span[-1])) for span in spans]
        parts = [str(low) if low == high else f"{low}..{high}" for low, high in ends]
    return f"{variable.name}={'|'.join(parts)}"


def _some(names: Sequence[str]) -> str:
    more = len(names) - _NAMES_SHOWN
    return ", ".join(names[:_NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
