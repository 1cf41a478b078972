"""Operators, whose conditions are nodes of the circuit, and their cases, in which all conditions are settled."""

from __future__ import annotations

from typing import NamedTuple

import umop
from umop_algorithms.guided.circuit import TRUE, Circuit, Node, Reading


class Effect(NamedTuple):
    """One outcome, possible where `guard` holds. Of the conditions on one variable's facts, at most one holds."""

    facts: tuple[int, ...]
    guard: Node = TRUE
    conditional: tuple[tuple[Node, int], ...] = ()


class Outcome(NamedTuple):
    kept: int
    """Every fact but those of the variables that it sets."""
    made: int


class Operator:
    """A joint action, with the environment folded into its effects. Where all its `needs` hold, a guard holds."""

    __slots__ = ("_only_case", "circuit", "effects", "forbidden", "joint", "needs", "weight")

    def __init__(
        self, circuit: Circuit, joint: umop.Joint, needs: list[Node], effects: list[Effect], weight: int = 1
    ) -> None:
        self.weight = weight
        """From 1. Search prefers light operators."""
        self.circuit = circuit
        self.joint = joint
        self.needs = needs
        self.effects = effects
        self.forbidden: tuple[int, ...] = ()
        """Its forbidden state-action pairs: conditions under which an outcome is a dead end."""
        self._only_case: Case | bool | None = False

    def unlearnt(self) -> Operator:
        """A copy with no forbidden pairs: what was learnt with some operators need not hold with others."""
        return Operator(self.circuit, self.joint, self.needs, self.effects, self.weight)

    @property
    def needed_facts(self) -> list[int]:
        return [need for need in self.needs if need >= 0]

    @property
    def made(self) -> tuple[int, ...]:
        """The facts that it can bring about."""
        if len(self.effects) == 1 and not self.effects[0].conditional:
            return self.effects[0].facts
        made = [fact for effect in self.effects for fact in effect.facts]
        return tuple(
            dict.fromkeys(made + [fact for effect in self.effects for _, fact in effect.conditional])
        )

    @property
    def only_case(self) -> Case | None:
        """For a STRIPS operator, with a test of one variable for each need. Most are never asked for theirs."""
        if isinstance(self._only_case, bool):
            self._only_case = self._strips_case()
        return self._only_case

    def case_in(self, state: int) -> Case | None:
        """None where it does not apply."""
        if case := self.only_case:
            return None if state & case.excluded else case
        reading, variable, excluded = Reading(self.circuit, state), self.circuit.facts.variable, 0
        for need in self.needs:
            if not reading.holds(need):
                return None
            excluded |= reading.reason(need)
        made: dict[int, list[int]] = {}
        for number, (facts, guard, conditional) in enumerate(self.effects):
            excluded |= reading.reason(guard)
            if reading.holds(guard):
                triggered = {variable[fact]: fact for when, fact in conditional if reading.holds(when)}
                made[number] = [*facts, *triggered.values()]
                for when, fact in conditional:
                    if variable[fact] not in triggered or reading.holds(when):
                        excluded |= reading.reason(when)
        return Case(self, excluded, made)

    def _strips_case(self) -> Case | None:
        if any(effect.guard != TRUE or effect.conditional for effect in self.effects):
            return None
        facts, excluded = self.circuit.facts, 0
        for need in self.needs:
            if need >= 0:
                excluded |= facts.siblings(need) ^ 1 << need
            elif test := self.circuit.as_test(need):
                excluded |= facts.of_variable[test.variable] ^ test.codes << facts.first[test.variable]
            else:
                return None
        return Case(
            self, excluded, {number: list(effect.facts) for number, effect in enumerate(self.effects)}
        )


class Case:
    """In all states that meet `excluded`, the operator applies and has just these outcomes."""

    __slots__ = ("excluded", "operator", "outcome_of", "outcomes")

    def __init__(self, operator: Operator, excluded: int, made: dict[int, list[int]]) -> None:
        self.operator = operator
        self.excluded = excluded
        siblings, numbers = operator.circuit.facts.siblings, dict[Outcome, int]()
        self.outcome_of = {
            effect: numbers.setdefault(
                Outcome(~sum(map(siblings, facts)), sum([1 << f for f in facts])), len(numbers)
            )
            for effect, facts in made.items()
        }
        """The place in `outcomes` of each of the operator's effects that is possible."""
        self.outcomes = list(numbers)

    def allowed_in(self, state: int) -> bool:
        return not state & self.excluded and all(map(state.__and__, self.operator.forbidden))

    def apply(self, state: int, outcome: int) -> int:
        kept, made = self.outcomes[outcome]
        return state & kept | made

    def successors(self, state: int) -> set[int]:
        return {state & kept | made for kept, made in self.outcomes}


Step = tuple[Case, int]
"""A case of an operator, and the number of the outcome that is hoped for."""
