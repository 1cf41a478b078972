"""What no cheapest sequence needs: pairs of facts that never hold together, and operators that help nothing.

Haslum and Geffner, 2000, "Admissible Heuristics for Optimal Planning" (h^2).
Alcázar and Torralba, 2015, "A Reminder about the Importance of Computing and Exploiting Invariants in Planning".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from umop_algorithms.guided.determinisation import Determinisation
from umop_algorithms.guided.facts import members
from umop_algorithms.guided.operators import Effect, Operator


def relevant(operators: list[Operator], goal: Operator) -> list[Operator]:
    """Those that can bring about a fact that the goal or another of them asks for.

    The circuit has no NOT, so the rest can only do harm. A conditional effect asks for its condition either way.
    """
    circuit, achievers = goal.circuit, defaultdict(list)
    for operator in operators:
        for fact in operator.made:
            achievers[fact].append(operator)
    kept, asked, pending = set(), set(), list(goal.needs)
    for node in pending:
        if node not in asked:
            asked.add(node)
            pending += circuit.gate(node)[1] if node < 0 else ()
            for operator in achievers[node]:
                if operator not in kept:
                    kept.add(operator)
                    conditions = [when for effect in operator.effects for when, _ in effect.conditional]
                    pending += [*operator.needs, *conditions, *map(circuit.negation, conditions)]
    return [operator for operator in operators if operator in kept]


def without_unread(operators: list[Operator], goal: Operator) -> list[Operator]:
    """Copies that leave alone what nothing depends on, so that states which differ only in that are one."""
    circuit, variable = goal.circuit, goal.circuit.facts.variable
    read = set(circuit.variables_of({need for operator in (goal, *operators) for need in operator.needs}))
    conditional = [pair for operator in operators for pair in operator.effects[0].conditional]
    while (
        more := set(circuit.variables_of({when for when, fact in conditional if variable[fact] in read}))
        - read
    ):
        read |= more
    if len(read) == len(circuit.facts.sizes):
        return operators

    def narrowed(effect: Effect) -> Effect:
        facts = tuple([fact for fact in effect.facts if variable[fact] in read])
        return Effect(
            facts, effect.guard, tuple([pair for pair in effect.conditional if variable[pair[1]] in read])
        )

    return [Operator(circuit, o.joint, o.needs, [narrowed(o.effects[0])]) for o in operators]


def reachable_pairs(
    determinised: Determinisation, operators: list[Operator], on_step: Callable[[], None]
) -> tuple[list[int], list[Operator]]:
    """For each fact, those that may hold together with it; and the operators that may apply.

    It must only err towards more: needs that are no facts are met, and a conditional effect adds without deleting.
    """
    facts, (start,) = determinised.facts, determinised.initial
    beside, reached = [start * (start >> fact & 1) for fact in range(facts.count)], start
    rows = [
        (
            o,
            o.needed_facts,
            sum(1 << f for f in o.needed_facts),
            o.made,
            sum(1 << f for f in o.made),
            ~sum(map(facts.siblings, o.effects[0].facts)),
        )
        for o in operators
    ]
    applying: set[Operator] = set()
    has_grown = True
    while has_grown:
        has_grown = False
        on_step()
        for operator, needs, needed, made, added, kept in rows:
            before = reached
            for need in needs:
                before &= beside[need]
            if needed & ~before:
                continue
            applying.add(operator)
            after = before & kept | added
            for fact in made:
                if new := after & ~beside[fact]:
                    beside[fact] |= new
                    for other in members(new):
                        beside[other] |= 1 << fact
                    reached, has_grown = reached | added, True
    return beside, [operator for operator in operators if operator in applying]
