"""An AR domain as a Problem. Minimal change is a formula for each group of fluents: no state is listed.

A step leads from s to t. A fluent is read as `var` in s, as `next` in t, and as `local` in a rival
outcome u, which rules t out if it changes less.
"""

from collections.abc import Callable, Container, Iterator

from umop import Action, Agent, Problem, Source
from umop.formula import FALSE, TRUE, Formula, Op, all_of, any_of, eq, exists, iff, implies
from umop_frontends.ar.clauses import Clause, Group, by_fluent, definitions, gateways, groups, split
from umop_frontends.ar.domain import Domain, Laws, rewritten

_WIDEST_GATEWAY = 4
"""A wider one is seldom all unchanged, so it would lengthen the effect for little gain."""


def translate(domain: Domain, source: Source) -> Problem:
    theory = _Theory(domain)
    actions = tuple(_Step(theory, name, laws).action() for name, laws in domain.actions.items())
    return Problem(
        variables=tuple(domain.fluents.values()),
        system=(Agent("agent", actions),),
        initially=all_of((*domain.initially, theory.is_state)),
        goal=all_of((*domain.goal, theory.is_state)),
        language="ar",
        sources=(source,),
    )


class _Theory:
    """What all actions share. Equal formulas are one node, so each becomes a BDD only once."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self.is_state = all_of(domain.always)
        self.effects = {
            name: [clause for effect in laws.effects for clause in split(*effect)]
            for name, laws in domain.actions.items()
        }
        constraints = split(TRUE, self.is_state)
        caused = by_fluent(clause for clauses in self.effects.values() for clause in clauses)
        self.definitions = definitions(domain, constraints, caused)
        defining = set(self.definitions.values())
        self.constraints_on = by_fluent(clause for clause in constraints if clause not in defining)
        self.drifting = [
            name for name in domain.fluents if name in domain.noninertial and name not in self.definitions
        ]
        self._bodies: dict[tuple[Formula, tuple[Op, ...]], Formula] = {}
        self._equalities: dict[tuple[str, Op, Op], Formula] = {}

    def body(self, clause: Clause, moment: Callable[[str], Op]) -> Formula:
        """The clause's body, with each fluent read at its `moment`."""

        def move(node: Formula) -> Formula:
            return self._leaf(node.value, moment(node.value)) if node.op == "var" else node

        key = clause.body, tuple(map(moment, clause.fluents))
        if key not in self._bodies:
            self._bodies[key] = rewritten(clause.body, move)
        return self._bodies[key]

    def holds(self, clause: Clause, moment: Callable[[str], Op]) -> Formula:
        body = self.body(clause, moment)
        return body if clause.condition is TRUE else implies(clause.condition, body)

    def same(self, name: str, left: Op, right: Op) -> Formula:
        key = name, left, right
        if key not in self._equalities:
            equal = eq if self.domain.fluents[name].names else iff
            self._equalities[key] = equal(self._leaf(name, left), self._leaf(name, right))
        return self._equalities[key]

    def _leaf(self, name: str, moment: Op) -> Formula:
        # A fluent's own Variable serves as its local, so all actions share one set of BDD bits.
        return Formula(moment, value=self.domain.fluents[name] if moment == "local" else name)


class _Step:
    """The translation of one action."""

    def __init__(self, theory: _Theory, name: str, laws: Laws) -> None:
        self.theory = theory
        self.name = name
        self.laws = laws
        self.noninertial = theory.domain.noninertial
        self.effects = [clause for clause in theory.effects[name] if clause.fluents]
        self.effects_on = by_fluent(self.effects)
        self.released = {fluent: any_of(conditions) for fluent, conditions in laws.releases.items()}
        self.direct = dict.fromkeys((*self.effects_on, *self.released))

    def action(self) -> Action:
        theory, direct = self.theory, self.direct
        settled = {name for name in direct if self._is_settled(name)}
        nearby = [other for name in direct for c in self._clauses_on(name) for other in c.fluents]
        affected = list(groups((*direct, *nearby), self._clauses_on, cut=settled))

        # Elsewhere s itself is an outcome with no change, so only non-inertial fluents can move.
        changing = dict.fromkeys((*direct, *(name for g in affected for name in g.fluents), *theory.drifting))
        clauses = dict.fromkeys((*self.effects, *(c for name in changing for c in self._clauses_on(name))))
        for name, definition in theory.definitions.items():
            if any(other in changing for other in definition.fluents):
                changing[name] = clauses[definition] = None

        outcome = [theory.holds(c, lambda name: "next" if name in changing else "var") for c in clauses]
        minimal = [part for group in affected for part in self._minimal(group)]
        precondition = all_of((*self._preconditions(), theory.is_state))
        return Action(self.name, tuple(changing), precondition, all_of(outcome + minimal), self.laws.place)

    def _preconditions(self) -> Iterator[Formula]:
        yield from self.laws.preconditions
        for clause in self.theory.effects[self.name]:
            if not clause.fluents:
                yield any_of((~clause.condition, clause.body))

    def _clauses_on(self, name: str) -> list[Clause]:
        return self.effects_on.get(name, []) + self.theory.constraints_on.get(name, [])

    def _is_settled(self, name: str) -> bool:
        """Whether every rival agrees with t on this fluent: it is always released, or always assigned."""
        conditions = [clause.condition for clause in self.effects_on.get(name, ()) if clause.is_assignment]
        if TRUE in conditions or self.released.get(name) is TRUE:
            return True
        when_true = {condition.value for condition in conditions if condition.op == "var"}
        return any(
            c.op == "not" and c.args[0].op == "var" and c.args[0].value in when_true for c in conditions
        )

    def _minimal(self, group: Group) -> Iterator[Formula]:
        inertial = [name for name in group.fluents if name not in self.noninertial]
        yield from map(self._changes_only_if_needed, inertial)
        if inertial and len(group.fluents) > 1:
            # Having no rival implies the other parts. They let the interpreter drop most candidates
            # long before it has a whole t to try rivals on.
            yield from self._changes_spread_from_the_action(group)
            yield ~self._rival_exists(group, inertial)

    def _changes_spread_from_the_action(self, group: Group) -> Iterator[Formula]:
        same = self.theory.same
        for name, gateway in gateways(group, self.direct).items():
            if name not in self.noninertial and len(gateway) <= _WIDEST_GATEWAY:
                unchanged = all_of(same(other, "next", "var") for other in gateway)
                yield implies(unchanged, same(name, "next", "var"))

    def _changes_only_if_needed(self, name: str) -> Formula:
        """The fluent keeps its value, or is released, or taking back its change alone breaks a clause."""
        reasons = [self.theory.same(name, "next", "var"), self.released.get(name, FALSE)]
        for clause in self._clauses_on(name):
            broken = TRUE if clause.is_assignment else ~self.theory.body(clause, _next_but({name}, "var"))
            reasons.append(clause.condition & broken)
        return any_of(reasons)

    def _rival_exists(self, group: Group, inertial: list[str]) -> Formula:
        theory, same = self.theory, self.theory.same
        moment = _next_but(set(group.fluents), "local")
        between = [
            same(name, "local", "next") | (~self.released.get(name, FALSE) & same(name, "local", "var"))
            for name in inertial
        ]
        differs = ~all_of(same(name, "local", "next") for name in inertial)
        body = all_of((*between, *(theory.holds(clause, moment) for clause in group.clauses), differs))
        return exists((theory.domain.fluents[name] for name in group.fluents), body)


def _next_but(names: Container[str], moment: Op) -> Callable[[str], Op]:
    return lambda name: moment if name in names else "next"
