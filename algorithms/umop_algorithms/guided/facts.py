"""States, conditions and operators as bit sets. A *fact* is one variable with one value."""

from __future__ import annotations

from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import umop


def members(bits: int) -> list[int]:
    found = []
    while bits:
        found.append(top := bits.bit_length() - 1)
        bits ^= 1 << top
    return found


class Facts:
    """A state is the set of its true facts. A condition is the set of facts that it *excludes*.

    So a state meets a condition if they have no bit in common, and conditions are conjoined with `|`.
    """

    def __init__(self, sizes: list[int]) -> None:
        self.sizes = sizes
        *self.first, self.count = accumulate(sizes, initial=0)
        self.variable = [variable for variable, size in enumerate(sizes) for _ in range(size)]
        self.of_variable = [((1 << size) - 1) << first for size, first in zip(sizes, self.first, strict=True)]

    def pack(self, state: umop.State) -> int:
        return sum(1 << first + code for first, code in zip(self.first, state, strict=True))

    def siblings(self, fact: int) -> int:
        """All the facts of this fact's variable."""
        return self.of_variable[self.variable[fact]]

    def variables_in(self, bits: int) -> list[int]:
        found = []
        while bits:
            found.append(variable := self.variable[bits.bit_length() - 1])
            bits &= (1 << self.first[variable]) - 1
        return found

    def spread(self, bits: int) -> int:
        """All the facts of each variable that has one in `bits`."""
        return sum(self.of_variable[variable] for variable in self.variables_in(bits))

    def condition(self, excluded: int) -> umop.Condition:
        return {
            v: _spans((self.of_variable[v] & ~excluded) >> self.first[v]) for v in self.variables_in(excluded)
        }


class Outcome(NamedTuple):
    kept: int
    """Every fact but those of the variables that it sets."""
    made: int


class Operator:
    """A joint action, in one case where each of its outcomes sets variables to fixed values.

    The bit sets are made on first use, as most operators of a large problem are never applied.
    """

    def __init__(
        self,
        facts: Facts,
        joint: umop.Joint,
        needs: list[int],
        choices: list[int],
        effects: list[tuple[int, ...]],
    ) -> None:
        self.facts = facts
        self.joint = joint
        self.needs = needs
        self.choices = choices
        """Sets of facts of one variable each. One fact from every set must hold."""
        self.effects = effects
        self.made = (
            effects[0] if len(effects) == 1 else tuple({fact: None for facts in effects for fact in facts})
        )
        self.forbidden: tuple[int, ...] = ()
        """Its forbidden state-action pairs: conditions under which an outcome is a dead end."""

    @cached_property
    def excluded(self) -> int:
        excluded = 0
        for allowed in [1 << fact for fact in self.needs] + self.choices:
            excluded |= self.facts.siblings(allowed.bit_length() - 1) ^ allowed
        return excluded

    @cached_property
    def outcomes(self) -> list[Outcome]:
        siblings = self.facts.siblings
        return [
            Outcome(~sum(map(siblings, effect)), sum([1 << fact for fact in effect]))
            for effect in self.effects
        ]

    @cached_property
    def spends(self) -> list[int]:
        """The needed facts that an outcome ends."""
        variable = self.facts.variable
        changed = {variable[fact] for fact in self.made}
        return [fact for fact in self.needs if variable[fact] in changed]

    @cached_property
    def keeps(self) -> list[int]:
        return [fact for fact in self.needs if fact not in self.spends]

    def allowed_in(self, state: int) -> bool:
        return not state & self.excluded and (not self.forbidden or all(map(state.__and__, self.forbidden)))

    def outcome_with(self, fact: int) -> int:
        return next(number for number, effect in enumerate(self.effects) if fact in effect)

    def apply(self, state: int, outcome: int) -> int:
        kept, made = self.outcomes[outcome]
        return state & kept | made

    def successors(self, state: int) -> set[int]:
        return {state & kept | made for kept, made in self.outcomes}


def _spans(codes: int) -> list[range]:
    spans = []
    while codes:
        lowest = codes & -codes
        beyond = (codes + lowest) & ~codes
        spans.append(range(lowest.bit_length() - 1, beyond.bit_length() - 1))
        codes &= -beyond
    return spans
