"""The ground actions and atoms that are reachable when deletes are ignored and every outcome occurs."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from typing import NamedTuple

from umop_frontends.pddl.instantiation import Condition, Effect, Instantiator, Numbering, Row, terms_of
from umop_frontends.pddl.joins import Matcher
from umop_frontends.pddl.lifted import (
    Atom,
    Axiom,
    Binding,
    Constraint,
    Lifted,
    LiftedTask,
    Schema,
    cost_condition,
    effect_literals,
)
from umop_frontends.pddl.transitivity import linearised


class GroundAction(NamedTuple):
    schema: Schema
    arguments: Row
    precondition: Condition
    effect: Effect


class GroundTask(NamedTuple):
    atoms: list[Atom]
    """By number. An atom that is not in `changing` keeps its initial value for ever."""
    changing: list[int]
    init: set[int]
    actions: list[GroundAction]
    goal: Condition | None
    constraints: list[tuple[Constraint, Binding, list[Condition | None]]]
    derivations: dict[int, list[Condition]]
    """The ways to derive each derived atom that something asks about."""


def ground(task: LiftedTask) -> GroundTask:
    fluent = {literal.atom[0] for schema in task.schemas for literal in effect_literals(schema.effect)}
    new = _by_predicate(task.init)
    static = _by_predicate([*task.init, *[("=", name, name) for name in task.members["object"]]])
    numbers = Numbering()
    init = {numbers[atom] for atom in task.init if atom[0] in fluent}
    axioms = linearised(task.axioms)
    instantiator = Instantiator(task, fluent | axioms.keys(), numbers)
    schemas = [(Matcher(task, s, fluent, static), _grounder(s, instantiator)) for s in task.schemas]

    reached, deleted, seen = {numbers.atoms[atom]: atom for atom in sorted(init)}, set[int](), set[Effect]()
    actions: list[GroundAction] = []
    while True:
        found = [
            action for matcher, make in schemas for action in make(matcher.bindings(new, reached.keys()))
        ]
        actions += found
        fresh = []
        for outermost in dict.fromkeys([action.effect for action in found if action.effect not in seen]):
            seen.add(outermost)
            for effect in effects_within(outermost):
                deleted.update(effect.deletes)
                for atom in effect.adds:
                    if numbers.atoms[atom] not in reached:
                        reached[numbers.atoms[atom]] = atom
                        fresh.append(numbers.atoms[atom])
        if not fresh:
            break
        new = _by_predicate(fresh)
    names = terms_of(task.goal)
    goal = instantiator.condition(task.goal, names)(tuple(names))
    constraints = [
        ground for constraint in task.constraints for ground in _instances(constraint, task, instantiator)
    ]
    changing = [atom for atom in reached.values() if atom in deleted or atom not in init]
    return GroundTask(
        numbers.atoms,
        changing,
        init,
        actions,
        goal,
        constraints,
        _derivations(task, axioms, instantiator, numbers),
    )


def effects_within(effect: Effect) -> list[Effect]:
    effects = [effect]
    if effect.whens or effect.oneofs:
        for outer in effects:
            effects += [inner for _, inner in outer.whens]
            effects += [inner for outcomes in outer.oneofs for inner in outcomes]
    return effects


def _grounder(
    schema: Schema, instantiator: Instantiator
) -> Callable[[Iterable[Row]], Iterator[GroundAction]]:
    spelt = tuple(term for term in terms_of(schema.precondition, schema.effect) if not term.startswith("?"))
    columns = [*schema.parameters, *spelt]
    needs = filter(None, [schema.precondition, cost_condition(schema.effect)])
    precondition = instantiator.condition(Lifted("and", parts=tuple(needs)), columns)
    effect = instantiator.shared_effect(schema.effect, columns)

    def make(bindings: Iterable[Row]) -> Iterator[GroundAction]:
        for arguments in bindings:
            row = arguments + spelt
            if (condition := precondition(row)) is not None:
                yield GroundAction(schema, arguments, condition, effect(row))

    return make


def _derivations(
    task: LiftedTask, axioms: dict[str, list[Axiom]], instantiator: Instantiator, numbers: Numbering
) -> dict[int, list[Condition]]:
    prepared = defaultdict(list)
    for predicate, rules in axioms.items():
        for parameters, body, _ in rules:
            spelt = tuple(term for term in terms_of(body) if not term.startswith("?"))
            allowed = [set(task.objects_of(types)) for types in parameters.values()]
            prepared[predicate].append((allowed, spelt, instantiator.condition(body, [*parameters, *spelt])))
    derivations = {}
    for number, atom in enumerate(numbers.atoms if axioms else ()):  # grows as the bodies ask about more
        if atom[0] in axioms:
            fitting = (rule for rule in prepared[atom[0]] if all(map(set.__contains__, rule[0], atom[1:])))
            derivations[number] = [
                way for _, spelt, make in fitting if (way := make(atom[1:] + spelt)) is not None
            ]
    return derivations


def _instances(
    constraint: Constraint, task: LiftedTask, instantiator: Instantiator
) -> Iterator[tuple[Constraint, Binding, list[Condition | None]]]:
    variables = constraint.variables
    spelt = tuple(term for term in terms_of(*constraint.conditions) if term not in variables)
    conditions = [
        instantiator.condition(condition, [*variables, *spelt]) for condition in constraint.conditions
    ]
    for objects in product(*map(task.objects_of, variables.values())):
        binding = dict(zip(variables, objects, strict=True))
        yield constraint, binding, [condition(objects + spelt) for condition in conditions]


def _by_predicate(atoms: Iterable[Atom]) -> dict[str, list[Atom]]:
    grouped = defaultdict(list)
    for atom in atoms:
        grouped[atom[0]].append(atom)
    return grouped
