"""States and conditions as bit sets. A *fact* is one variable with one value."""

from __future__ import annotations

from itertools import accumulate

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

    def unpack(self, state: int) -> umop.State:
        return tuple([fact - first for fact, first in zip(reversed(members(state)), self.first, strict=True)])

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


def _spans(codes: int) -> list[range]:
    spans = []
    while codes:
        lowest = codes & -codes
        beyond = (codes + lowest) & ~codes
        spans.append(range(lowest.bit_length() - 1, beyond.bit_length() - 1))
        codes &= -beyond
    return spans
