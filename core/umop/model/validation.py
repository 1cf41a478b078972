"""The rules that every Problem keeps, whichever front end made it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Rational
from typing import NamedTuple

from umop.base.errors import InputError, did_you_mean
from umop.base.limits import MAX_EXPANDED_DEPTH, MAX_RANGE
from umop.model.agents import Action, Agent
from umop.model.families import Family
from umop.model.formula import ARITY, PAST, Formula, shown, subterms
from umop.model.objective import Objective
from umop.model.variables import Variable

_CONNECTIVES = frozenset(("not", "and", "or", "implies", "iff", "exists", *PAST))
_ORDERINGS = frozenset(("lt", "le", "gt", "ge"))
_SORT_NAMES = {"bool": "true or false", "nat": "a number", "enum": "a named value", "any": "a term"}
_SORT_HINTS = {
    ("nat", "bool"): "compare it with something, as in x > 0",
    ("enum", "bool"): "compare it with something, using = or !=",
    ("bool", "nat"): "only nat and int variables and numbers take part in arithmetic",
    ("enum", "nat"): "named values have no order or number: compare them with = or !=",
}
_NOTHING: frozenset[object] = frozenset()
_LOOKS_BACK: frozenset[object] = frozenset([()])
"""What a formula about the past needs."""


class _Facts(NamedTuple):
    sort: str
    depth: int
    needs: frozenset[object]
    """What the context must supply: names of next-state variables, `does` pairs and free locals."""


def validate(
    variables: Sequence[Variable],
    system: tuple[Agent, ...],
    environment: tuple[Agent, ...],
    conditions: Iterable[tuple[str, bool, Formula]],
) -> None:
    """Each of the `conditions` comes with its role, for a message, and with whether it may speak of the past."""
    agents = system + environment
    for variable in variables:
        if not isinstance(variable, Variable):
            raise InputError(f"{shown(variable)} is not a Variable")
    _reject_twins(variables, "variable")
    for variable in variables:
        _check_range(variable)
    if not system:
        raise InputError("the problem has no system agent")
    _reject_twins(agents, "agent")
    checker = _Checker(variables, agents)
    for agent in agents:
        if not agent.actions:
            raise InputError(f"agent {agent.name} has no action", agent.place)
        _reject_twins(agent.actions, "action")
        for action in agent.actions:
            checker.check_constrains(action)
    if environment:
        _reject_shared_variables(system, environment)
    for agent in agents:
        for action in agent.actions:
            checker.check_condition(action.precondition, "a precondition")
            checker.check_effect(action)
    for role, may_look_back, condition in conditions:
        checker.check_condition(condition, role, may_look_back)


def validate_objective(objective: Objective) -> None:
    if objective.goal is None and not objective.always and not objective.repeatedly:
        place = objective.assumptions[0].place if objective.assumptions else None
        raise InputError("the goal is None, and there is no `always` or `repeatedly` in its place", place)
    if objective.goal is not None and objective.repeatedly:
        message = "`repeatedly` does not go with `goal`: a run ends at the goal"
        raise InputError(message, objective.repeatedly[0].place, "keep one of the two")


def validate_costs(costs: Mapping[tuple[str, str], object], system: Iterable[Agent]) -> None:
    actions = (
        {(agent.name, action.name): action for agent in system for action in agent.actions} if costs else {}
    )
    for key, cost in costs.items():
        if key not in actions:
            raise InputError(f"{shown(key)} has a cost, but is no system agent with one of its actions")
        if not isinstance(cost, Rational) or int(cost.numerator) < 0:
            message = f"the cost of {key[1]} is {shown(cost)}, not a whole number from 0, or such a Fraction"
            raise InputError(message, actions[key].place)


def validate_families(
    families: Sequence[Family], variables: Iterable[Variable], agents: Iterable[Agent]
) -> None:
    known = {
        "variables": {variable.name for variable in variables},
        "agents": {agent.name for agent in agents},
    }
    for name, kind, members, indices in families:
        if len(members) != len(indices) or not known.get(kind, set()).issuperset(members):
            raise InputError(
                f"the members of the family {name} are not all {kind} of the problem, with indices"
            )


def _reject_twins(items: Iterable[Variable | Agent | Action], kind: str) -> None:
    first: dict[str, Variable | Agent | Action] = {}
    for item in items:
        if item.name in first:
            earlier = first[item.name].place
            hint = f"it was first declared on line {earlier.line}" if earlier else None
            raise InputError(f"{kind} {item.name} is declared twice", item.place, hint)
        first[item.name] = item


def _check_range(variable: Variable) -> None:
    name, place = variable.name, variable.place
    if not isinstance(variable.size, int):
        raise InputError(f"the size of {name} is {shown(variable.size)}, not a whole number", place)
    if variable.kind == "nat" and variable.size < 2:
        hint = "nat(n) gives the n values 0 to n-1"
        raise InputError(f"{name} needs at least 2 values, not {variable.size}", place, hint)
    if variable.size < 1 and variable.kind == "int":
        raise InputError(
            f"{name} has no values: {variable.low} is above {variable.value(variable.size - 1)}", place
        )
    if variable.size > MAX_RANGE:
        raise InputError(f"the range of {name} is past the limit of 2^64 values", place)
    if variable.kind == "enum" and not variable.names:
        raise InputError(f"{name} has no values", place)
    if len(set(variable.names)) < len(variable.names):
        twice = next(value for value in variable.names if variable.names.count(value) > 1)
        raise InputError(f"{name} lists the value {twice} twice", place)


def _reject_shared_variables(system: Iterable[Agent], environment: Iterable[Agent]) -> None:
    owner = {name: agent for agent in system for action in agent.actions for name in action.constrains}
    for agent in environment:
        for action in agent.actions:
            for name in action.constrains:
                if name in owner:
                    raise InputError(
                        f"{name} is constrained by both system agent {owner[name].name} "
                        f"and environment agent {agent.name}",
                        action.place_of(name),
                        "give the environment a variable of its own, and let the system's effect read it",
                    )


class _Checker:
    def __init__(self, variables: Iterable[Variable], agents: Iterable[Agent]) -> None:
        self.variables = {variable.name: variable for variable in variables}
        self.agents = {agent.name: agent for agent in agents}
        self.facts: dict[Formula, _Facts] = {}

    def check_constrains(self, action: Action) -> None:
        for name in action.constrains:
            if name not in self.variables:
                hint = did_you_mean(name, self.variables)
                raise InputError(f"unknown variable {name}", action.place_of(name), hint)

    def check_condition(self, formula: Formula, role: str, may_look_back: bool = False) -> None:
        if self._needs(formula) - (_LOOKS_BACK if may_look_back else _NOTHING):
            for node in subterms(formula):
                if not may_look_back:
                    _reject_past(node, role)
                if node.op == "next":
                    message = f"{node.value}' is the next state, which {role} cannot use"
                    raise InputError(message, node.place, f"write {node.value} for the current value")
                if node.op == "does":
                    raise InputError(f"does(...) belongs in an effect, not in {role}", node.place)

    def check_effect(self, action: Action) -> None:
        if self._needs(action.effect).issubset(action.constrains):
            return
        if not self._needs(action.effect) & _LOOKS_BACK and self._only_asks(action):
            return
        for node in subterms(action.effect):
            _reject_past(node, "an effect")
            if node.op == "next" and node.value not in action.constrains:
                message = f"action {action.name} sets {node.value}' but does not constrain {node.value}"
                raise InputError(message, node.place, f"add {node.value} to its con: list")

    def _only_asks(self, action: Action) -> bool:
        return all(
            isinstance(need, tuple) for need in self._needs(action.effect).difference(action.constrains)
        )

    def _needs(self, formula: Formula) -> frozenset[object]:
        facts = self.facts
        if formula not in facts:
            try:
                for node in subterms(formula, known=facts):
                    facts[node] = self._compound(node) if node.args else self._leaf(node)
            except AttributeError as error:  # a node was made directly, over something else than nodes
                raise InputError(f"{shown(error.obj)} is not a formula", formula.place) from None
        self._expect(formula, "bool")
        needs = facts[formula].needs
        for need in needs:
            if not isinstance(need, (str, tuple)):
                raise InputError(f"no exists binds the local {need}", formula.place)
        return needs

    def _leaf(self, node: Formula) -> _Facts:
        if node.op == "const":
            if not isinstance(node.value, int):
                raise InputError(f"{shown(node.value)} is not a whole number or a truth value", node.place)
            return _Facts("bool" if isinstance(node.value, bool) else "nat", 0, _NOTHING)
        if node.op == "undefined":
            return _Facts("any", 0, _NOTHING)
        if node.op == "symbol":
            return _Facts("enum", 0, _NOTHING)
        if node.op == "local":
            return _Facts(_sort(node.value), 0, frozenset((node.value,)))
        if node.op == "does":
            self._check_does(node)
            return _Facts("bool", 0, frozenset((node.value,)))
        if node.op not in ("var", "next"):
            raise InputError(f"{node.op} needs arguments", node.place)
        if node.value not in self.variables:
            values = (value for variable in self.variables.values() for value in variable.names)
            hint = did_you_mean(node.value, [*self.variables, *values])
            kind = "variable or value" if any(v.names for v in self.variables.values()) else "variable"
            raise InputError(f"unknown {kind} {node.value}", node.place, hint)
        needs = frozenset((node.value,)) if node.op == "next" else _NOTHING
        return _Facts(_sort(self.variables[node.value]), 0, needs)

    def _compound(self, node: Formula) -> _Facts:
        if ARITY.get(node.op, 0) not in (None, len(node.args)):
            raise InputError(f"there is no {node.op} of {len(node.args)} arguments", node.place)
        if node.op in _CONNECTIVES:
            sort = wanted = "bool"
        elif node.op == "ite":
            self._expect(node.args[0], "bool")
            sort = wanted = self._common_sort(*node.args[1:])
        elif node.op in ("eq", "ne"):
            sort, wanted = "bool", self._compared_sort(node)
        else:
            sort, wanted = "bool" if node.op in _ORDERINGS else "nat", "nat"
        depth, needs = 0, set[object]()
        if node.op in PAST:
            needs |= _LOOKS_BACK
        for arg in node.args:
            facts = self.facts[arg]
            if facts.sort != wanted and not (node.op == "ite" and arg not in node.args[1:]):
                self._expect(arg, wanted)
            if facts.depth > depth:
                depth = facts.depth
            needs |= facts.needs
        if depth >= MAX_EXPANDED_DEPTH:
            raise InputError(
                f"this formula nests past the limit of {MAX_EXPANDED_DEPTH:,} levels", node.place
            )
        if node.op == "exists":
            needs.difference_update(node.value)
        return _Facts(sort, depth + 1, frozenset(needs) if needs else _NOTHING)

    def _common_sort(self, left: Formula, right: Formula) -> str:
        return self.facts[right if self.facts[left].sort == "any" else left].sort

    def _compared_sort(self, node: Formula) -> str:
        left, right = node.args
        sort = self._common_sort(left, right)
        if sort == "bool":
            hint = "compare truth values with <=>, or write x or ~x"
            raise InputError(f"{_describe(left)} is true or false, not a value to compare", left.place, hint)
        for side, other in ((left, right), (right, left)):
            if side.op in ("var", "next") and other.op == "symbol" and self.facts[side].sort == "enum":
                self._check_value(self.variables[side.value], other)
        return sort

    def _check_value(self, variable: Variable, symbol: Formula) -> None:
        if variable.code(symbol.value) is None:
            hint = did_you_mean(symbol.value, variable.names) or f"it has {', '.join(variable.names[:12])}"
            raise InputError(f"{symbol.value} is not a value of {variable.name}", symbol.place, hint)

    def _check_does(self, node: Formula) -> None:
        agent, action = node.value
        if agent not in self.agents:
            raise InputError(f"unknown agent {agent}", node.place, did_you_mean(agent, self.agents))
        names = [known.name for known in self.agents[agent].actions]
        if action not in names:
            raise InputError(f"agent {agent} has no action {action}", node.place, did_you_mean(action, names))

    def _expect(self, node: Formula, wanted: str) -> None:
        found = self.facts[node].sort
        if found != wanted and (found != "any" or wanted == "bool"):
            message = f"{_describe(node)} is {_SORT_NAMES[found]}, but here it must be {_SORT_NAMES[wanted]}"
            hint = _SORT_HINTS.get((found, wanted))
            raise InputError(message, node.place, hint)


def _sort(variable: Variable) -> str:
    return "nat" if variable.is_number else variable.kind


def _reject_past(node: Formula, role: str) -> None:
    if node.op in PAST:
        hint = "only goal, always, repeatedly and assume may look back"
        raise InputError(f"{node.op}(...) speaks of the past, which {role} cannot do", node.place, hint)


def _describe(node: Formula) -> str:
    if node.op == "const":
        return str(node.value).lower()
    return str(node.value) if node.op in ("var", "next", "symbol") else "this expression"
