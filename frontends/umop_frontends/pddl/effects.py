"""A ground effect as a formula over current and next values."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from umop import Variable, formula as f
from umop.formula import Formula
from umop_frontends.pddl.instantiation import Effect
from umop_frontends.pddl.variables import Variables

_MAX_SPELT_OUT = 32
"""Choices that share variables are multiplied out up to this many outcomes, and quantified beyond."""

Change = tuple[Formula, int, bool]
"""When it happens, the atom, and whether it is added."""
Changes = dict[int, list[Change]]


class _Choice(NamedTuple):
    condition: Formula
    outcomes: list[Effect]
    variables: list[int]


class EffectEncoder:
    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self._required: list[int] = []
        self._asked: list[tuple[int, bool]] = []
        self._encoded: dict[Effect, tuple[list[tuple[int, bool]], tuple[str, ...], Formula]] = {}
        self._drops: dict[tuple[int, Formula], Formula] = {}
        self.longest_chain = 0
        """The most conditions that one variable's update has."""

    def encode(self, effect: Effect, required: list[int]) -> tuple[tuple[str, ...], Formula]:
        """The variables that the effect may change, and its formula. `required` atoms are true beforehand."""
        known = self._encoded.get(effect)
        if not known or any((atom in required) != answer for atom, answer in known[0]):
            self._required, self._asked = required, []
            touched, formula = self._simple(effect) or self._general(effect)
            names = tuple(map(self._variables.names.__getitem__, touched))
            known = self._encoded[effect] = self._asked, names, formula
        return known[1:]

    def _is_required(self, atom: int) -> bool:
        self._asked.append((atom, answer := atom in self._required))
        return answer

    def _simple(self, effect: Effect) -> tuple[Iterable[int], Formula] | None:
        """A shorter way for most effects: those with no condition, and at most one choice."""
        if effect.whens or len(effect.oneofs) > 1:
            return None
        common = self._certain(effect.adds, effect.deletes)
        if not effect.oneofs:
            return common, f.all_of(common.values())
        outcomes, owner, keeps = effect.oneofs[0], self._variables.owner, self._variables.keeps
        if any(outcome.whens or outcome.oneofs for outcome in outcomes):
            return None
        chosen = {
            v: keeps[v] for o in outcomes for atom in o.adds + o.deletes if (v := owner[atom]) is not None
        }
        adds = [atom for atom in effect.adds if owner[atom] in chosen]
        deletes = [atom for atom in effect.deletes if owner[atom] in chosen]
        options = [
            f.all_of((chosen | self._certain(adds + o.adds, deletes + o.deletes)).values()) for o in outcomes
        ]
        plain = [update for variable, update in common.items() if variable not in chosen]
        return common | chosen, f.all_of([*plain, f.any_of(options)] if chosen else plain)

    def _certain(self, adds: list[int], deletes: list[int]) -> dict[int, Formula]:
        variables, owner = self._variables, self._variables.owner
        added = {v: variables.becomes[atom] for atom in adds if (v := owner[atom]) is not None}
        emptied: dict[int, Formula] = {}
        for atom in deletes:
            if (variable := owner[atom]) is not None and variable not in added:
                if variables.declared[variable].kind == "bool" or self._is_required(atom):
                    emptied[variable] = variables.empties[variable]
                elif (otherwise := emptied.get(variable, variables.keeps[variable])) is not variables.empties[
                    variable
                ]:
                    drop = f.ite(variables.holds[atom], variables.empties[variable], otherwise)
                    emptied[variable] = self._drops.setdefault((atom, otherwise), drop)
        self.longest_chain = max(self.longest_chain, len(deletes))
        return added | emptied

    def _general(self, effect: Effect) -> tuple[Iterable[int], Formula]:
        changes: Changes = {}
        choices: list[_Choice] = []
        self._collect(effect, f.TRUE, changes, choices)
        if not choices:
            return list(changes), f.all_of(
                [self._update(variable, changes[variable]) for variable in changes]
            )
        touched = list(
            dict.fromkeys([*changes, *(variable for choice in choices for variable in choice.variables)])
        )
        return touched, self._formula(touched, changes, choices)

    def _collect(self, effect: Effect, condition: Formula, changes: Changes, choices: list[_Choice]) -> None:
        owner = self._variables.owner
        for atoms, added in ((effect.adds, True), (effect.deletes, False)):
            for atom in atoms:
                if (variable := owner[atom]) is not None:
                    changes[variable] = [*changes.get(variable, ()), (condition, atom, added)]
        for test, body in effect.whens:
            if (both := condition & self._variables.condition(test)) is not f.FALSE:
                self._collect(body, both, changes, choices)
        for outcomes in effect.oneofs:
            inner_changes: Changes = {}
            inner_choices: list[_Choice] = []
            for outcome in outcomes:
                self._collect(outcome, condition, inner_changes, inner_choices)
            if touched := [
                *inner_changes,
                *(variable for choice in inner_choices for variable in choice.variables),
            ]:
                choices.append(_Choice(condition, outcomes, list(dict.fromkeys(touched))))

    def _formula(self, variables: list[int], changes: Changes, choices: list[_Choice]) -> Formula:
        """Choices with no variable in common stay separate conjuncts."""
        parts, chosen = [], set[int]()
        for tangle in _tangles(choices):
            shared = list(dict.fromkeys(variable for choice in tangle for variable in choice.variables))
            small = len(tangle) == 1 or prod(len(choice.outcomes) for choice in tangle) <= _MAX_SPELT_OUT
            parts.append((self._spelt_out if small else self._quantified)(shared, changes, tangle))
            chosen.update(shared)
        plain = [
            self._update(variable, changes.get(variable, []))
            for variable in variables
            if variable not in chosen
        ]
        return f.all_of(plain + parts)

    def _spelt_out(self, variables: list[int], changes: Changes, tangle: list[_Choice]) -> Formula:
        options = []
        for outcome in tangle[0].outcomes:
            more, remaining = dict(changes), tangle[1:]
            self._collect(outcome, tangle[0].condition, more, remaining)
            options.append(self._formula(variables, more, remaining))
        return f.any_of(options)

    def _quantified(self, variables: list[int], changes: Changes, tangle: list[_Choice]) -> Formula:
        changes, pickers = dict(changes), []
        named = Counter[tuple[int, ...]]()
        for choice in tangle:  # grows as inner choices come to light
            named[key := tuple(choice.variables)] += 1
            picker = Variable.nat(f"outcome {named[key]} of {key}", max(2, len(choice.outcomes)))
            pickers.append(picker)
            for number in range(picker.size):
                outcome = choice.outcomes[number % len(choice.outcomes)]
                self._collect(outcome, choice.condition & f.eq(f.local(picker), number), changes, tangle)
        return f.exists(
            pickers, f.all_of([self._update(variable, changes.get(variable, [])) for variable in variables])
        )

    def _update(self, variable: int, changes: list[Change]) -> Formula:
        """An add wins over a delete. No two adds to one variable happen together: that made it a variable."""
        variables = self._variables
        for condition, atom, added in changes:
            if added and condition is f.TRUE:
                return variables.becomes[atom]
        self.longest_chain = max(self.longest_chain, len(changes))
        is_bool = variables.declared[variable].kind == "bool"
        emptied = f.any_of(
            condition if is_bool or self._is_required(atom) else condition & variables.holds[atom]
            for condition, atom, added in changes
            if not added
        )
        update = _either(emptied, variables.empties[variable], variables.keeps[variable])
        for condition, atom, added in changes:
            if added:
                update = _either(condition, variables.becomes[atom], update)
        return update


def _either(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return (
        then
        if condition is f.TRUE
        else otherwise
        if condition is f.FALSE
        else f.ite(condition, then, otherwise)
    )


def _tangles(choices: list[_Choice]) -> list[list[_Choice]]:
    """The choices, grouped by the variables that they share."""
    if len(choices) < 2:
        return [choices] if choices else []
    users = defaultdict(list)
    for number, choice in enumerate(choices):
        for variable in choice.variables:
            users[variable].append(number)
    tangles, placed = [], set[int]()
    for first in range(len(choices)):
        if first not in placed:
            placed.add(first)
            members = [first]
            for member in members:
                linked = {other for v in choices[member].variables for other in users.pop(v, ())} - placed
                placed |= linked
                members += sorted(linked)
            tangles.append([choices[member] for member in members])
    return tangles
