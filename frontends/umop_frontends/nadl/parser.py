"""The grammar of NADL's sections, with the part of the Problem that each rule builds."""

from dataclasses import replace
from typing import Any

import umop
from umop import Action, Agent, Place, Problem, Source, Variable
from umop_frontends.connectives import Parts
from umop_frontends.lalr import rule, run
from umop_frontends.lexing import integer
from umop_frontends.nadl.formulas import FormulaBuilder
from umop_frontends.nadl.lexer import tokens
from umop_frontends.nadl.mistakes import explain


def parse(source: Source) -> Problem:
    builder = _ProblemBuilder(source)
    problem: Problem = run(builder, source, tokens(source), explain)
    asks_environment = any(agent.name in builder.asked_agents for agent in problem.environment)
    if asks_environment and (vetoes := umop.vetoes(problem)):
        return replace(problem, warnings=(*problem.warnings, *vetoes))
    return problem


class _ProblemBuilder(FormulaBuilder):
    @rule("start: variables declarations system agents others initially formula goal formula")
    def problem(self, parts: Parts) -> Problem:
        _, variables, _, system, environment, _, initially, _, goal = parts
        return Problem(
            variables=tuple(variables),
            system=tuple(system),
            environment=tuple(environment),
            initially=initially,
            goal=goal,
            language="nadl",
            sources=(self.source,),
            warnings=tuple(self.warnings),
        )

    @rule("declarations:", "others:", "actions:", "constrained:", "names: NAME", "agents: agent")
    def start_list(self, parts: Parts) -> Parts:
        return parts

    @rule("names: names , NAME", "agents: agents agent", "actions: actions action")
    def extend_list(self, parts: Parts) -> Any:
        return self.append(parts)

    @rule("others: environment agents", "constrained: names")
    def last(self, parts: Parts) -> Any:
        return parts[-1]

    @rule("others: environment")
    def empty_environment(self, parts: Parts) -> Parts:
        return []

    @rule("declarations: declarations bool names")
    def booleans(self, parts: Parts) -> Parts:
        return self._declare(parts[0], [Variable.boolean(*named) for named in self._named(parts[2])])

    @rule("declarations: declarations nat ( NUMBER ) names")
    def naturals(self, parts: Parts) -> Parts:
        size = integer(parts[3], self.source)
        return self._declare(parts[0], [Variable.nat(name, size, at) for name, at in self._named(parts[5])])

    @rule("declarations: declarations enum ( names ) names")
    def enums(self, parts: Parts) -> Parts:
        values = tuple(token.text for token in parts[3])
        self.enum_values.update(values)
        declared = [Variable.enum(name, values, at) for name, at in self._named(parts[5])]
        return self._declare(parts[0], declared)

    @rule("agent: agt: LABEL actions")
    def agent(self, parts: Parts) -> Agent:
        return Agent(parts[1].text, tuple(parts[2]), parts[1].place(self.source))

    @rule("action: LABEL con: constrained pre: formula eff: formula")
    def action(self, parts: Parts) -> Action:
        name, _, constrained, _, precondition, _, effect = parts
        places = dict(self._named(constrained))
        place = name.place(self.source)
        return Action(name.text, tuple(places), precondition, effect, place, tuple(places.values()))

    def _named(self, names: Parts) -> list[tuple[str, Place]]:
        return [(token.text, token.place(self.source)) for token in names]

    def _declare(self, earlier: Parts, variables: list[Variable]) -> Parts:
        self.variables.update((variable.name, variable) for variable in variables)
        earlier.extend(variables)
        return earlier
