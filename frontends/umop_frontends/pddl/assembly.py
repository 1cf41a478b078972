"""From a lifted task to a Problem."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from umop import Action, Agent, Notice, Place, Problem, Source, formula as f
from umop_frontends.pddl.constraints import meaning
from umop_frontends.pddl.effects import EffectEncoder
from umop_frontends.pddl.grounding import GroundTask, ground
from umop_frontends.pddl.lifted import LiftedTask
from umop_frontends.pddl.mutexes import mutex_families, partition
from umop_frontends.pddl.obstacles import explain_false_goal
from umop_frontends.pddl.prices import Unpriced, price_of
from umop_frontends.pddl.reachability import narrowed_if_hopeless
from umop_frontends.pddl.variables import Variables

_AGENT = "agent"
_IDLE = Action("(any action at all)", precondition=f.FALSE)
"""An agent must have an action, even where none of the domain's can ever apply."""


def assemble(lifted: LiftedTask, sources: Sequence[Source]) -> Problem:
    task = narrowed_if_hopeless(ground(lifted))
    families = mutex_families(lifted, task)
    variables = Variables(task, partition(families, task.changing))
    if task.derivations:
        _define_derived(lifted, task, variables)
    encoder, actions = EffectEncoder(variables), []
    costs: dict[tuple[str, str], int | Fraction] = {}
    cost_obstacle = None
    for schema, arguments, condition, ground_effect in task.actions:
        if (precondition := variables.condition(condition)) is not f.FALSE:
            name, (constrains, effect) = (
                schema.ground_name(arguments),
                encoder.encode(ground_effect, condition.true),
            )
            actions.append(Action(name, constrains, precondition, effect, schema.place))
            try:
                if lifted.metric and not cost_obstacle:
                    costs[_AGENT, name] = price_of(ground_effect, variables)
            except Unpriced as reason:
                costs, cost_obstacle = {}, Notice(f"the cost of {name} {reason}", schema.place)
    if lifted.metric and not actions:
        costs[_AGENT, _IDLE.name] = 0
    goal, warnings = variables.condition(task.goal), list(lifted.warnings)
    if goal is f.FALSE:
        # The shared place tells the core that this warning is the reason.
        warnings.append(explain_false_goal(lifted, task, variables))
        goal = f.Formula("const", value=False, place=warnings[-1].place)
    always, at_end = _constraints(task, variables)
    return Problem(
        variables=tuple(variables.declared),
        system=(Agent(_AGENT, tuple(actions) or (_IDLE,)),),
        initially=variables.initially,
        goal=goal if goal.place else f.all_of([goal, *at_end]),
        always=tuple(always),
        invariants=tuple(variables.invariants([group for groups in families for group in groups])),
        costs=costs,
        cost_obstacle=cost_obstacle,
        has_chances=lifted.has_chances,
        language="pddl",
        sources=tuple(sources),
        warnings=tuple(warnings),
        # Only the limit on nesting could be broken.
        trusted=encoder.longest_chain < f.MAX_DEPTH and not task.derivations,
    )


def _define_derived(lifted: LiftedTask, task: GroundTask, variables: Variables) -> None:
    from umop_frontends.pddl.derivation import Derivation

    def place_of(atom: int) -> Place:
        return lifted.axioms[task.atoms[atom][0].split()[-1]][0].place  # a link goes by its chain's rule

    Derivation(task.derivations, variables, place_of).define_all()


def _constraints(task: GroundTask, variables: Variables) -> tuple[list[f.Formula], list[f.Formula]]:
    always, at_end = list[f.Formula](), list[f.Formula]()
    for constraint, binding, conditions in task.constraints:
        rule, aim = meaning(constraint.kind, *map(variables.condition, conditions))
        place = constraint.place.within(
            ", ".join(f"{variable} = {name}" for variable, name in binding.items())
        )
        for formulas, formula in ((always, rule), (at_end, aim)):
            if formula is not f.TRUE:
                formulas.append(f.Formula(formula.op, formula.args, formula.value, place))
    return always, at_end
