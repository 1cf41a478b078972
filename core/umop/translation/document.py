"""The sections of a NADL file."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from umop.base import limits
from umop.base.errors import UnsupportedError
from umop.base.recursion import deep_recursion
from umop.explicit.quantifiers import Expander
from umop.model.agents import Action, Agent
from umop.model.formula import Formula, subterms
from umop.model.problem import Problem
from umop.translation.formulas import FormulaWriter
from umop.translation.layout import Text, around, joined, listed, size, wrapped
from umop.translation.names import Names

_Line = tuple[str, Text]
"""How a line starts, and the rest, which may wrap."""

_LONG_FORMULA = 1_000_000
_CHARACTERS_PER_NODE = 100
"""A long formula with more characters than this for each of its nodes is mostly repetition."""
_HINT = "every other command works on the input as it is"


@deep_recursion()
def to_nadl(problem: Problem) -> str:
    """`problem` as NADL text with the same automaton. Raises `UnsupportedError` if that would be huge."""
    lines = list(_Document(problem).lines())  # all is measured before any is written out
    text = "".join([f"{wrapped(start, rest)}\n" for start, rest in lines])
    if len(text.encode()) > limits.MAX_FILE_BYTES:
        raise UnsupportedError(f"cannot write the problem in NADL: {_past_file_limit()}", hint=_HINT)
    return text


class _Document:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.names = Names(problem)
        self.writer = FormulaWriter(self.names, Expander(problem))
        self.written = 0

    def lines(self) -> Iterator[_Line]:
        problem = self.problem
        if self.names.renamings:
            yield "% Renamed for NADL:", ""
            yield from (("%   ", renaming) for renaming in self.names.renamings)
        yield "variables", ""
        yield from self._declarations()
        for section, agents in (("system", problem.system), ("environment", problem.environment)):
            if agents:
                yield section, ""
            for agent in agents:
                yield from self._agent(agent)
        yield "initially", ""
        yield "  ", self._formula(problem.initially, "the initial condition")
        yield "goal", ""
        yield "  ", self._formula(problem.goal, "the goal")

    def _declarations(self) -> Iterator[_Line]:
        """Only neighbours share a line, because the order of the variables is the order in a state."""
        for (kind, count, values), run in groupby(
            self.problem.variables, lambda v: (v.kind, v.size, v.names)
        ):
            declared = listed([self.names.variables[variable.name] for variable in run])
            if kind == "enum":
                domain = around("", listed([self.names.values[value] for value in values]), ")")
                yield "  enum(", joined([domain, declared])
            else:
                yield "  bool " if kind == "bool" else f"  nat({count}) ", declared

    def _agent(self, agent: Agent) -> Iterator[_Line]:
        names = self.names
        yield "  agt: ", names.agents[agent.name]
        for action in agent.actions:
            constrained = [names.variables[name] for name in action.constrains]
            yield "    ", names.actions[agent.name][action.name]
            yield ("      con: ", listed(constrained)) if constrained else ("      con:", "")
            yield "      pre: ", self._formula(action.precondition, "the precondition", action)
            yield "      eff: ", self._formula(action.effect, "the effect", action)

    def _formula(self, formula: Formula, role: str, action: Action | None = None) -> Text:
        try:
            text = self.writer.text(formula)
            self._count(size(text), formula)
        except UnsupportedError as cause:
            subject, place = (f"{role} of action {action.name}", action.place) if action else (role, None)
            raise UnsupportedError(f"cannot write {subject} in NADL: {cause.message}", place, _HINT) from None
        return text

    def _count(self, characters: int, formula: Formula) -> None:
        if characters > _LONG_FORMULA:
            nodes = list(subterms(formula))
            if characters > _CHARACTERS_PER_NODE * len(nodes):
                cause = "its shared parts would be repeated"
                if any(node.op == "exists" for node in nodes):
                    cause = "NADL has no `exists`, which minimal change needs, and its cases would run"
                raise UnsupportedError(f"{cause} to over {_LONG_FORMULA:,} characters")
        self.written += characters
        if self.written > limits.MAX_FILE_BYTES:
            raise UnsupportedError(_past_file_limit())


def _past_file_limit() -> str:
    return f"the text would pass the limit of {limits.MAX_FILE_BYTES // 2**20} MiB for one file"
