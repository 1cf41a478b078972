"""The sections of a NADL file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby
from math import lcm

from umop.base import limits
from umop.base.errors import UnsupportedError
from umop.base.recursion import deep_recursion
from umop.base.source import Place
from umop.model.agents import Agent
from umop.model.formula import Formula
from umop.model.problem import Problem
from umop.model.variables import Variable
from umop.translation.arrays import subscripts, type_of
from umop.translation.formulas import FormulaWriter
from umop.translation.layout import Text, around, joined, listed, size, wrapped
from umop.translation.names import Names
from umop.translation.sharing import Sharing

_Line = tuple[str, Text]
"""How a line starts, and the rest, which may wrap."""

_SUBJECTS = {"initially": "the initial condition", "goal": "the goal"}
_HINT = "every other command works on the input as it is"


@deep_recursion()
def to_nadl(problem: Problem) -> str:
    """`problem` as NADL text with the same automaton. Raises `UnsupportedError` if that would be huge."""
    lines = _Document(problem).lines()
    text = "".join([f"{wrapped(start, rest)}\n" for start, rest in lines])
    if len(text.encode()) > limits.MAX_FILE_BYTES:
        raise UnsupportedError(f"cannot write the problem in NADL: {_past_file_limit()}", hint=_HINT)
    return text


@deep_recursion()
def formula_text(problem: Problem, condition: Formula) -> str:
    """One condition over the problem's variables, on one line."""
    only = replace(problem, goal=condition, always=(), repeatedly=(), assumptions=(), trusted=True)
    return " ".join(wrapped("", _Document(only).writer.text(condition)).split())


class _Document:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.written = 0
        self.cost_scale = lcm(*{cost.denominator for cost in problem.costs.values()})
        sharing = Sharing(problem)
        for formula, subject in self._formulas():
            with _blaming(*subject):
                sharing.add(formula)
        self.names = Names(problem, _loose_values(sharing.uses))
        self.writer = FormulaWriter(self.names, sharing)
        for formula, subject in self._formulas():
            with _blaming(*subject):
                self._count(self.writer.text(formula))

    def lines(self) -> Iterator[_Line]:
        problem = self.problem
        if self.names.renamings:
            yield "% Renamed for NADL:", ""
            yield from (("%   ", renaming) for renaming in self.names.renamings)
        if self.cost_scale > 1:
            yield f"% Costs are multiplied by {self.cost_scale}, to make them whole.", ""
        if problem.cost_obstacle:
            yield "% The costs are left out, as NADL's are constants from 0.", ""
        yield "variables", ""
        yield from self._declarations()
        if definitions := list(self._definitions()):
            yield "definitions", ""
            yield from definitions
        for section, agents in (("system", problem.system), ("environment", problem.environment)):
            if agents:
                yield section, ""
            for agent in agents:
                yield from self._agent(agent)
        for section, formula in self._conditions():
            yield section, ""
            yield "  ", self.writer.text(formula)

    def _conditions(self) -> Iterator[tuple[str, Formula]]:
        problem = self.problem
        yield "initially", problem.initially
        yield from (("always", formula) for formula in problem.always)
        yield from (("assume repeatedly", formula) for formula in problem.assumptions)
        yield from (("repeatedly", formula) for formula in problem.repeatedly)
        if problem.goal is not None:
            yield "goal", problem.goal

    def _formulas(self) -> Iterator[tuple[Formula, tuple[str, Place | None]]]:
        """Each, with what a message calls it and its place."""
        for agent in self.problem.agents:
            for action in agent.actions:
                yield action.precondition, (f"the precondition of action {action.name}", action.place)
                yield action.effect, (f"the effect of action {action.name}", action.place)
        for section, formula in self._conditions():
            yield formula, (_SUBJECTS.get(section, f"`{section}`"), None)

    def _declarations(self) -> Iterator[_Line]:
        """Only neighbours share a line, because the order of the variables is the order in a state."""
        names = self.names
        declared = dict(names.variables)
        empty = []
        for name, shape, members in names.arrays:
            text = names.declared[name] + subscripts(shape)
            if members:
                declared |= dict.fromkeys(members, "") | {members[0]: text}
            else:
                empty.append(text)
        for _, neighbours in groupby(self.problem.variables, type_of):
            run = list(neighbours)
            yield self._declaration(run[0], listed([declared[v.name] for v in run if declared[v.name]]))
        if empty:
            yield "  bool ", listed(empty)
        if names.spare_array:
            yield f"  enum({names.fresh('none')}) ", names.spare_array

    def _declaration(self, sample: Variable, declared: Text) -> _Line:
        if sample.kind == "enum":
            domain = around("", listed([self.names.values[value] for value in sample.names]), ")")
            return "  enum(", joined([domain, declared])
        if sample.kind == "int":
            return f"  int({sample.low}, {sample.value(sample.size - 1)}) ", declared
        return "  bool " if sample.kind == "bool" else f"  nat({sample.size}) ", declared

    def _definitions(self) -> Iterator[_Line]:
        names = self.names
        if names.undeclared_values:  # a range makes them known throughout the file
            start = f"  {names.fresh('symbols')} := exists({names.fresh('s')} in {{"
            yield start, around("", listed(names.undeclared_values), "}: true)")
        for name, text in self.writer.definitions.values():
            yield f"  {name} := ", text

    def _agent(self, agent: Agent) -> Iterator[_Line]:
        names = self.names
        yield "  agt: ", names.heading(names.agents[agent.name])
        for action in agent.actions:
            constrained = [names.variables[name] for name in action.constrains]
            yield "    ", names.heading(names.actions[agent.name][action.name])
            yield ("      con: ", listed(constrained)) if constrained else ("      con:", "")
            yield "      pre: ", self.writer.text(action.precondition)
            yield "      eff: ", self.writer.text(action.effect)
            if (cost := self.problem.costs.get((agent.name, action.name))) is not None:
                yield "      cost: ", str(cost * self.cost_scale)

    def _count(self, text: Text) -> None:
        self.written += size(text)
        if self.written > limits.MAX_FILE_BYTES:
            raise UnsupportedError(_past_file_limit())


def _loose_values(nodes: Iterable[Formula]) -> dict[str, None]:
    """The named values that are not simply compared with a variable, or with each other."""
    parents = (
        node
        for node in nodes
        if any(arg.args or arg.op == "undefined" for arg in node.args) or node.op == "ite"
    )
    return dict.fromkeys(arg.value for node in parents for arg in node.args if arg.op == "symbol")


@contextmanager
def _blaming(subject: str, place: Place | None) -> Iterator[None]:
    try:
        yield
    except UnsupportedError as cause:
        raise UnsupportedError(f"cannot write {subject} in NADL: {cause.message}", place, _HINT) from None


def _past_file_limit() -> str:
    return f"the text would pass the limit of {limits.MAX_FILE_BYTES // 2**20} MiB for one file"
