"""A problem as PDDL, so that umop's grounder reads it.

The library's own writer rounds fractions, and fills the caller's problem with every default value.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

from unified_planning.model import Effect, Fluent, FNode, InstantaneousAction, Problem

from up_umop.aliases import Aliases
from up_umop.deadline import Deadline
from up_umop.expressions import ExpressionWriter, Scope, denominator_of, digits, form


class PddlWriter:
    def __init__(self, problem: Problem, aliases: Aliases, deadline: Deadline) -> None:
        self._problem = problem
        self._aliases = aliases
        self._deadline = deadline
        self._expressions = ExpressionWriter(aliases, deadline)
        self._costs = next((m for m in problem.quality_metrics if m.is_minimize_action_costs()), None)

    @property
    def has_costs(self) -> bool:
        return self._costs is not None

    def text(self) -> str:
        """The domain and the problem."""
        return "\n".join([*self._domain(), *self._instance()])

    def _domain(self) -> Iterator[str]:
        problem, types = self._problem, self._aliases.types
        yield "(define (domain d)"
        fathers = {
            kind.name: types[kind.father.name] if kind.father else "object" for kind in problem.user_types
        }
        yield form(":types", *(f"{types[name]} - {father}" for name, father in fathers.items()))
        objects = self._aliases.objects
        yield form(":constants", *(f"{objects[o.name]} - {types[o.type.name]}" for o in problem.all_objects))
        yield form(":predicates", *(self._predicate(f) for f in problem.fluents if f.type.is_bool_type()))
        yield from map(self._action, problem.actions)
        yield ")"

    def _instance(self) -> Iterator[str]:
        problem, expressions = self._problem, self._expressions
        yield "(define (problem p) (:domain d) (:init"
        for fluent, objects, value in self._initial_values():
            yield from self._facts(fluent, objects, value)
        yield ")"
        yield form(":goal", form("and", *(expressions.write(goal, {}) for goal in problem.goals)))
        if constraints := [expressions.constraint(node, {}) for node in problem.trajectory_constraints]:
            yield form(":constraints", form("and", *constraints))
        if self.has_costs:
            yield "(:metric minimize (total-cost))"
        yield ")"

    def _predicate(self, fluent: Fluent) -> str:
        types = (self._aliases.types[parameter.type.name] for parameter in fluent.signature)
        return form(self._aliases.fluents[fluent.name], *(f"?x{n} - {name}" for n, name in enumerate(types)))

    def _action(self, action: InstantaneousAction) -> str:
        typed, scope = self._expressions.declare(action.parameters, {})
        conditions = [self._expressions.write(condition, scope) for condition in action.preconditions]
        effects = [self._effect(effect, scope) for effect in action.effects]
        if self._costs is not None and (cost := self._costs.get_action_cost(action)) is not None:
            effects.append(form("increase", "(total-cost)", self._expressions.write(cost, scope)))
        return form(
            *(":action", self._aliases.actions[action.name], ":parameters", form(typed)),
            *(":precondition", form("and", *conditions), ":effect", form("and", *effects)),
        )

    def _effect(self, effect: Effect, outer: Scope) -> str:
        """Where two effects clash, true wins, in the library as in PDDL."""
        typed, scope = self._expressions.declare(effect.forall, outer)
        atom = self._expressions.write(effect.fluent, scope)
        if effect.value.is_bool_constant():
            text = atom if effect.value.is_true() else form("not", atom)
        else:
            value = self._expressions.write(effect.value, scope)
            text = form("and", form("when", value, atom), form("when", form("not", value), form("not", atom)))
        if effect.is_conditional():
            text = form("when", self._expressions.write(effect.condition, scope), text)
        return form("forall", form(typed), text) if typed else text

    def _initial_values(self) -> Iterator[tuple[Fluent, tuple[str, ...], FNode]]:
        """Each with the names of its objects. A default of false goes without saying."""
        problem, given = self._problem, set()
        for atom, value in problem.explicit_initial_values.items():
            objects = tuple(argument.object().name for argument in atom.args)
            given.add((atom.fluent().name, objects))
            yield atom.fluent(), objects, value
        for fluent, default in problem.fluents_defaults.items():
            if not default.is_false():
                ranges = ([o.name for o in problem.objects(parameter.type)] for parameter in fluent.signature)
                for objects in product(*ranges):
                    if (fluent.name, objects) not in given:
                        yield fluent, objects, default

    def _facts(self, fluent: Fluent, objects: tuple[str, ...], value: FNode) -> Iterator[str]:
        self._deadline.check()
        name, arguments = self._aliases.fluents[fluent.name], [self._aliases.objects[o] for o in objects]
        if value.is_true():
            yield form(name, *arguments)
        elif not value.is_false():
            number = Fraction(value.constant_value())
            yield form("=", form(name, *arguments), digits(number.numerator))
            if fluent.type.is_real_type():
                yield form("=", form(denominator_of(name), *arguments), digits(number.denominator))
