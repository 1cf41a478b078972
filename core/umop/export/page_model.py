"""The problem as the page's script reads it, in templates/page/model.js.

Names become positions, so a front end's internal ones are not exported. Numbers that may pass 2^53 are
decimal strings, because JavaScript would round them.
"""

from collections.abc import Sequence
from typing import Any

from umop.export.labels import label
from umop.export.payload import action_names
from umop.model.agents import Agent
from umop.model.formula import Formula, all_of, subterms
from umop.model.memory import Memory
from umop.model.variables import Variable
from umop.view import View

_SECTIONS = ("always", "repeatedly", "assumptions")


def model_data(view: View, memory: Memory, with_actions: bool) -> dict[str, Any]:
    stated, whole, atoms = memory.stated, memory.whole, view.atoms()
    writer = _Writer(memory, hides_names=atoms is not None)
    words = _Words(view)
    system = zip(stated.system, action_names(view), strict=True) if with_actions else ()
    environment = stated.environment if with_actions else ()
    return {
        "variables": [writer.variable(variable) for variable in whole.variables],
        "visible": len(stated.variables),
        "layout": _layout(view) if atoms is None else None,
        "atoms": None if atoms is None else list(atoms.items()),
        "system": [writer.agent(agent, *names) for agent, names in system],
        "environment": [
            writer.agent(agent, agent.name, [view.action_name(agent, n) for n in range(len(agent.actions))])
            for agent in environment
        ],
        "choiceless": [agent.name for agent in stated.environment if len(agent.actions) == 1],
        "end": writer.number(whole.objective.end),
        "possible": writer.number(all_of(whole.invariants)),
        "updates": [writer.number(update) for update in memory.updates.values()],
        **{
            section: [
                (writer.number(compiled), label(written, words.of))
                for compiled, written in zip(getattr(whole, section), getattr(stated, section), strict=True)
            ]
            for section in _SECTIONS
        },
        "locals": [writer.variable(variable) for variable in writer.locals],
        "formulas": writer.rows,
    }


class _Writer:
    """Lists each formula once, after its arguments."""

    def __init__(self, memory: Memory, hides_names: bool) -> None:
        self.rows: list[tuple[Any, ...]] = []
        self.locals: dict[Variable, int] = {}
        self._index = memory.whole.index
        self._agents = {agent.name: (n, agent) for n, agent in enumerate(memory.stated.agents)}
        self._hides_names = hides_names
        self._numbers: dict[Formula, int] = {}
        self._symbols: dict[str, int] = {}
        self._row_numbers: dict[tuple[Any, ...], int] = {}

    def variable(self, variable: Variable) -> dict[str, Any]:
        return {
            "name": "" if self._hides_names else variable.name,
            "kind": variable.kind,
            "size": str(variable.size),
            "low": str(variable.low),
            "names": () if self._hides_names else variable.names,
            "symbols": [self._symbol(name) for name in variable.names],
        }

    def agent(self, agent: Agent, name: str, actions: Sequence[str]) -> dict[str, Any]:
        return {
            "name": name,
            "actions": [
                (
                    shown,
                    sorted({self._index[constrained] for constrained in action.constrains}),
                    self.number(action.precondition),
                    self.number(action.effect),
                )
                for shown, action in zip(actions, agent.actions, strict=True)
            ],
        }

    def number(self, formula: Formula) -> int:
        numbers = self._numbers
        for node in subterms(formula, known=numbers):
            row = (*self._op_and_value(node), *[numbers[arg] for arg in node.args])
            numbers[node] = self._row_numbers.setdefault(row, len(self.rows))
            if numbers[node] == len(self.rows):
                self.rows.append(row)
        return numbers[formula]

    def _op_and_value(self, node: Formula) -> tuple[str, Any]:
        value = node.value
        match node.op:
            case "const" | "undefined":
                return "const", value if value is None or isinstance(value, bool) else str(value)
            case "symbol":
                return "const", str(self._symbol(value))
            case "var" | "next":
                return node.op, self._index[value]
            case "local":
                return node.op, self._local(value)
            case "exists":
                return node.op, tuple(map(self._local, value))
            case "does":
                position, agent = self._agents[value[0]]
                return node.op, (position, [action.name for action in agent.actions].index(value[1]))
            case _:
                return node.op, None

    def _symbol(self, name: str) -> int:
        return self._symbols.setdefault(name, len(self._symbols))

    def _local(self, variable: Variable) -> int:
        return self.locals.setdefault(variable, len(self.locals))


class _Words:
    """In a language of atoms, the atom that a test of a variable stands for."""

    def __init__(self, view: View) -> None:
        self._problem = view.problem
        atoms = view.atoms()
        self._atom_at = None if atoms is None else {place: atom for atom, place in atoms.items() if place}

    def of(self, node: Formula) -> str | None:
        if self._atom_at is None:
            return None
        if node.op == "var":
            return self._atom(node.value, True)
        if node.op in ("eq", "ne") and [arg.op for arg in node.args] == ["var", "symbol"]:
            return "~" * (node.op == "ne") + self._atom(node.args[0].value, node.args[1].value)
        return "…" if node.op == "symbol" else None

    def _atom(self, name: str, value: bool | str) -> str:
        index = self._problem.index[name]
        code = self._problem.variables[index].code(value)
        return "…" if code is None else (self._atom_at or {}).get((index, code), "…")


def _layout(view: View) -> list[tuple[str, Any]]:
    """Each variable with its position, and each array with those of its elements as nested lists."""
    problem, lengths = view.problem, view.array_lengths
    array_of = {
        member: family.name
        for family in problem.families
        if family.kind == "variables" and family.name not in problem.index
        for member in family.members
    }

    def shape(name: str) -> Any:
        """None unless the elements fill a block that counts from 0."""
        if name in problem.index:
            return problem.index[name]
        parts = [shape(f"{name}[{n}]") for n in range(lengths.get(name, 0))]
        return None if not parts or None in parts else parts

    shapes = {name: shape(name) for name in set(array_of.values())}
    names = (array_of[v.name] if shapes.get(array_of.get(v.name, "")) else v.name for v in problem.variables)
    return [(name, shapes.get(name) or problem.index[name]) for name in dict.fromkeys(names)]
