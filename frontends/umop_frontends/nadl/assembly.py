"""Puts a Problem together from a model's sections."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import umop
from umop import Action, Agent, Family, InputError, Problem, Variable
from umop.formula import Formula
from umop_frontends.lexing import Token
from umop_frontends.nadl.expansion import Expander
from umop_frontends.nadl.forecast import Forecast
from umop_frontends.nadl.names import Names
from umop_frontends.nadl.remarks import Judge
from umop_frontends.nadl.scope import Scope
from umop_frontends.nadl.size import MAX_ELEMENTS, PARTS_OF_A_HEADING, TooLarge, amount
from umop_frontends.nadl.syntax import ActionTemplate, AgentTemplate, Declaration, Model, Node, Range
from umop_frontends.nadl.tables import MAX_INDICES, fault_in, levels, overrides
from umop_frontends.nadl.terms import spelling

_ROLES = {
    "initially": "the initial condition",
    "goal": "the goal",
    "always": "`always`",
    "repeatedly": "`repeatedly`",
    "assume": "an assumption",
}


def assemble(model: Model, constants: Mapping[str, Any]) -> Problem:
    assembly = _Assembly(model, overrides(model.constants, constants))
    try:
        problem = assembly.problem()
    except TooLarge as error:
        raise InputError(error.message, error.place, error.hint) from None
    except RecursionError:
        if not model.definitions:
            raise
        place = model.definitions[-1].name.place(model.source)
        raise InputError("these definitions nest past the limit for a chain of them", place) from None
    environment = {agent.name for agent in problem.environment}
    if any(agent in environment for agent, _ in assembly.judge.asked) and (vetoes := umop.vetoes(problem)):
        return replace(problem, warnings=(*problem.warnings, *vetoes))
    return problem


class _Assembly:
    def __init__(self, model: Model, overridden: dict[str, Any]) -> None:
        self.judge = Judge()
        self._model, self._overridden = model, overridden
        self._top = Scope(model.source, {})
        self._names = Names(model)
        self._expander = Expander(self._names)
        self._arrays, self._budget = self._expander.arrays, self._expander.budget
        self._forecast = Forecast(self._expander)
        self._costs: dict[tuple[str, str], int] = {}
        self._teams: dict[str, dict[str, tuple[int | str, ...]]] = {}
        self._elements = 0

    def problem(self) -> Problem:
        model = self._model
        constants = {name.text: self._define(name, body) for name, body in model.constants}
        for declaration in model.declarations:
            self._declare(declaration)
        for definition in model.definitions:
            self._names.reject_self_use(definition, self._top)
        if model.has_ranges:
            self._forecast.check_model(model, self._top)
        system, environment = self._agents(model.system), self._agents(model.environment)
        if not system:
            raise self._top.error(
                model.system[0].name, "the problem has no system agent", "this range is empty"
            )
        sections = self._sections()
        self._check_unexpanded()
        if self.judge.asked:
            self.judge.check_asked((*system, *environment))
        teams = [
            Family(name, "agents", tuple(team), tuple(team.values())) for name, team in self._teams.items()
        ]
        return Problem(
            variables=tuple(self._arrays.variables.values()),
            system=system,
            environment=environment,
            initially=sections["initially"][0],
            goal=sections["goal"][0] if sections["goal"] else None,
            always=tuple(sections["always"]),
            repeatedly=tuple(sections["repeatedly"]),
            assumptions=tuple(sections["assume"]),
            costs=self._costs,
            families=(*self._arrays.families, *teams),
            constants=constants,
            overridden=tuple(self._overridden),
            language="nadl",
            sources=(model.source,),
            warnings=(*model.warnings, *self.judge.warnings.values()),
        )

    def _number(self, node: Node, role: str) -> int:
        """Outside every template."""
        self._forecast.check_term(node, self._top)
        return int(self._expander.constant(node, self._top, role, "number").value)

    def _define(self, name: Token, body: Node) -> Any:
        value = self._overridden.get(name.text)
        if value is None:
            value = self._table(body, f"the value of {name.text}")
        if fault := fault_in(value):
            raise self._top.error(name, f"the table {name.text} {fault}")
        *rows, numbers = levels(value)
        self._names.table_depths[name.text] = len(rows) if numbers else None
        self._arrays.add_constant(name.text, value)
        return value

    def _table(self, node: Node, role: str) -> Any:
        return (
            [self._table(one, role) for one in node.args]
            if node.kind == "table"
            else self._number(node, role)
        )

    def _declare(self, declaration: Declaration) -> None:
        name, place = declaration.name.text, declaration.name.place(self._model.source)
        bounds = [self._number(bound, f"the size of {name}") for bound in declaration.bounds]
        if declaration.kind == "nat":
            like = Variable.nat(name, bounds[0], place)
        elif declaration.kind == "int":
            like = Variable.integer(name, bounds[0], bounds[1], place)
        elif declaration.kind == "enum":
            like = Variable.enum(name, declaration.values, place)
        else:
            like = Variable.boolean(name, place)
        self._arrays.add_variables(like, self._sizes(declaration) if declaration.sizes else ())

    def _sizes(self, array: Declaration) -> list[int]:
        name, sizes, count, most = array.name.text, [], 1, 0
        if len(array.sizes) > MAX_INDICES:
            raise self._top.error(array.name, f"{name} is past the limit of {MAX_INDICES} indices")
        for node in array.sizes:
            size = self._number(node, f"the size of {name}")
            if size < 0:
                raise self._top.error(node, f"the size of {name} is {size}, but it must be 0 or more")
            sizes.append(size)
            count *= size
            most = max(most, count)  # empty rows take memory too
        self._elements += most
        if self._elements > MAX_ELEMENTS:
            message = (
                f"{name} has {amount(most)} elements, and takes the arrays past the limit of {MAX_ELEMENTS:,}"
            )
            raise self._top.error(array.sizes[sizes.index(max(sizes))], message)
        return sizes

    def _agents(self, templates: list[AgentTemplate]) -> tuple[Agent, ...]:
        agents = []
        for template in templates:
            team = self._teams.setdefault(template.name.text, {}) if template.ranges else {}
            for scope in self._expander.copies(template.ranges, self._top, PARTS_OF_A_HEADING):
                name = _member(template.name, template.ranges, scope)
                team[name] = tuple(scope.values[span.name.text].value for span in template.ranges)
                actions = [action for one in template.actions for action in self._actions(name, one, scope)]
                if template.actions and not actions:
                    hint = "its ranges give none, and every agent acts at every step: add one that waits"
                    raise scope.error(template.name, f"agent {name} has no action", hint)
                agents.append(Agent(name, tuple(actions), scope.place(template.name)))
        return tuple(agents)

    def _actions(self, agent: str, template: ActionTemplate, around: Scope) -> list[Action]:
        expander, actions = self._expander, []
        size = self._budget.size_of_action(template) if template.ranges or around.values else 0
        if not template.ranges:
            self._budget.spend(template.name, around, size)
        for scope in expander.copies(template.ranges, around, size):
            name = _member(template.name, template.ranges, scope)
            places = {self._constrained(node, scope): scope.place(node) for node in template.constrains}
            precondition, remarks = expander.field(template.precondition, scope)
            self.judge.condition(remarks, "a precondition")
            effect, remarks = expander.field(template.effect, scope)
            self.judge.effect(remarks, name, places)
            if template.cost:
                cost = expander.constant(template.cost, scope, f"the cost of {name}", "number").value
                if cost < 0:
                    raise scope.error(
                        template.cost, f"the cost of {name} is {cost}, but it must be 0 or more"
                    )
                self._costs[agent, name] = cost
            place = scope.place(template.name)
            actions.append(Action(name, tuple(places), precondition, effect, place, tuple(places.values())))
        return actions

    def _constrained(self, node: Node, scope: Scope) -> str:
        name = node.value
        if node.kind == "name" and name not in self._names.entries:
            raise scope.error(
                node, f"unknown variable {name}", umop.did_you_mean(name, self._arrays.declared)
            )
        if node.kind != "name" or not isinstance(self._expander.meaning(node, scope), Declaration):
            raise scope.error(node, f"{name} is not a variable, so con: cannot list it")
        for index in node.args:
            name += f"[{self._expander.constant(index, scope, 'an index in con:', 'number').value}]"
        if name not in self._arrays.variables:
            raise scope.error(node, f"{name} is out of range", self._arrays.extent(node.value))
        return str(name)

    def _sections(self) -> dict[str, list[Formula]]:
        formulas: dict[str, list[Formula]] = {kind: [] for kind in _ROLES}
        for keyword, ranges, body in self._model.sections:
            size = PARTS_OF_A_HEADING + self._budget.size_of(body) if ranges else 0
            for scope in self._expander.copies(ranges, self._top, size):
                formula, remarks = self._expander.section(body, scope)
                self.judge.condition(remarks, _ROLES[keyword.type], may_look_back=keyword.type != "initially")
                formulas[keyword.type].append(formula)
        if not (formulas["goal"] or formulas["always"] or formulas["repeatedly"]):
            # The ranges were all empty. What is left is that the run must never end.
            place = self._top.place(self._model.sections[-1].body)
            formulas["always"].append(Formula("const", (), True, place))
        return formulas

    def _check_unexpanded(self) -> None:
        """A misspelt name is a mistake also where these constants leave its text out."""
        for references in (
            self._model.references,
            *(used.references for used in self._expander.used.values()),
        ):
            for node in references:
                self._expander.meaning(node, self._top)


def _member(name: Token, ranges: Sequence[Range], scope: Scope) -> str:
    if not ranges:
        return name.text
    return f"{name.text}[{','.join([spelling(scope.values[span.name.text]) for span in ranges])}]"
