"""Reading `:derived`, and putting the derived predicates in strata (Thiébaux, Hoffmann and Nebel, 2005)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from umop import InputError
from umop_frontends.pddl.expressions import Expression
from umop_frontends.pddl.formulas import FormulaReader
from umop_frontends.pddl.lifted import Axiom, Lifted
from umop_frontends.pddl.names import Names

Uses = dict[str, dict[tuple[str, bool], Axiom]]
"""For each derived predicate, those that its rules use, whether negated, and one such rule."""


def declare_derived(sections: list[Expression], names: Names) -> None:
    for section in sections:
        if len(section.items) != 3 or not section.items[1].head or section.items[1].head == "=":
            raise section.items[0].error("expected a predicate and a condition: (:derived (p ?x) ...)")
        names.declare_derived(section.items[1])


def read_axioms(sections: list[Expression], names: Names, reader: FormulaReader) -> dict[str, list[Axiom]]:
    """The rules of each derived predicate."""
    axioms = defaultdict(list)
    for _, head, body in (section.items for section in sections):
        parameters = names.parameters(head._replace(items=head.items[1:]))
        axioms[head.head].append(Axiom(parameters, reader.condition(body, parameters), head.items[0].place))
    return dict(axioms)


def strata_of(axioms: dict[str, list[Axiom]]) -> dict[str, int]:
    """A rule uses only its own stratum and lower ones, and negates only lower ones."""
    uses: Uses = {
        predicate: {use: rule for rule in rules for use in _literals(rule.body) if use[0] in axioms}
        for predicate, rules in axioms.items()
    }
    for predicate, own in uses.items():
        for (used, is_negated), rule in own.items():
            if is_negated and (way := _way(uses, used, predicate)):
                cycle = " -> ".join([predicate, f"not {way[0]}", *way[1:]])
                message = (
                    f"these rules cannot be stratified, as {predicate} depends on its own negation: {cycle}"
                )
                raise InputError(message, rule.place)
    strata, before = dict.fromkeys(axioms, 0), None
    while strata != before:
        before = strata
        strata = {p: max([before[used] + negated for used, negated in uses[p]], default=0) for p in axioms}
    return strata


def _literals(condition: Lifted) -> Iterator[tuple[str, bool]]:
    nodes = [condition]
    for node in nodes:
        nodes += node.parts
    return ((node.atom[0], node.kind == "false") for node in nodes if node.atom)


def _way(uses: Uses, start: str, end: str) -> list[str] | None:
    ways = {start: [start]}
    for predicate in (queue := [start]):
        for used, _ in uses[predicate]:
            if used not in ways:
                ways[used] = [*ways[predicate], used]
                queue.append(used)
    return ways.get(end)
