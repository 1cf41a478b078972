"""Exact integer arithmetic on vectors of BDDs."""

from __future__ import annotations

from itertools import zip_longest
from typing import NamedTuple

from umop.symbolic.manager import Manager, Node

Bits = tuple[Node, ...]
"""An unsigned number, least significant bit first."""

_NARROW = 16
"""Up to this many bits, a word is not worth tightening."""


class Word(NamedTuple):
    """The integer `offset` + `bits`. The offset makes constants free and signs unnecessary."""

    offset: int
    bits: Bits = ()


class Arithmetic:
    def __init__(self, manager: Manager) -> None:
        self.manager = manager

    def negate(self, word: Word) -> Word:
        return Word(-word.offset - (1 << len(word.bits)) + 1, tuple(~bit for bit in word.bits))

    def add(self, left: Word, right: Word) -> Word:
        return Word(left.offset + right.offset, self._sum(left.bits, right.bits))

    def multiply(self, left: Word, right: Word) -> Word:
        product = Word(left.offset * right.offset, self._product(left.bits, right.bits))
        for factor, bits in ((left.offset, right.bits), (right.offset, left.bits)):
            scaled = Word(0, self._product(self._constant(abs(factor)), bits))
            product = self.add(product, self.negate(scaled) if factor < 0 else scaled)
        return product

    def divide(self, left: Word, right: Word) -> tuple[Word, Word]:
        """The floored quotient and its remainder, as in Python. Both are arbitrary for a zero divisor."""
        left_negative, dividend = self._sign_and_magnitude(left)
        right_negative, divisor = self._sign_and_magnitude(right)
        quotient, remainder = (Word(0, bits) for bits in self._long_division(dividend, divisor))
        signs_differ = ~self.manager.iff(left_negative, right_negative)
        rounds_down = signs_differ & self.manager.any_of(remainder.bits)
        quotient = self.add(quotient, Word(0, (rounds_down,)))
        remainder = self.choose(rounds_down, self.add(Word(0, divisor), self.negate(remainder)), remainder)
        return (
            self.choose(signs_differ, self.negate(quotient), quotient),
            self.choose(right_negative, self.negate(remainder), remainder),
        )

    def tightened(self, word: Word) -> Word:
        """The same value, with its least as the offset. Else each of a chain of differences would add a bit."""
        width = len(word.bits)
        if width <= _NARROW:
            return word
        least, where = 0, self.manager.true
        for position in reversed(range(width)):
            if (zero := where & ~word.bits[position]) == self.manager.false:
                least += 1 << position
            else:
                where = zero
        above = self._sum(word.bits, self._constant(-least % (1 << width)))[:width]
        return Word(word.offset + least, self._trimmed(list(above)))

    def equal(self, left: Word, right: Word) -> Node:
        result = self.manager.true
        for a, b in self._columns(*self._aligned(left, right)):
            result = self.manager.iff(a, b) & result
        return result

    def less(self, left: Word, right: Word) -> Node:
        result = self.manager.false
        for a, b in self._columns(*self._aligned(left, right)):
            result = self.manager.ite(a, b & result, b | result)
        return result

    def _constant(self, value: int) -> Bits:
        manager = self.manager
        return tuple(manager.true if value >> i & 1 else manager.false for i in range(value.bit_length()))

    def _columns(self, left: Bits, right: Bits) -> list[tuple[Node, Node]]:
        return list(zip_longest(left, right, fillvalue=self.manager.false))

    def _trimmed(self, bits: list[Node]) -> Bits:
        while bits and bits[-1] == self.manager.false:
            bits.pop()
        return tuple(bits)

    def _aligned(self, left: Word, right: Word) -> tuple[Bits, Bits]:
        """Both words over the smaller of their offsets."""
        base = min(left.offset, right.offset)
        return (
            self._sum(left.bits, self._constant(left.offset - base)),
            self._sum(right.bits, self._constant(right.offset - base)),
        )

    def _sum(self, left: Bits, right: Bits) -> Bits:
        if not left or not right:
            return left or right
        if left is right:
            return (self.manager.false, *left)
        bits, carry = [], self.manager.false
        for a, b in self._columns(left, right):
            same = self.manager.iff(a, b)
            bits.append(self.manager.iff(same, carry))
            carry = self.manager.ite(same, a, carry)
        return self._trimmed([*bits, carry])

    def _product(self, left: Bits, right: Bits) -> Bits:
        total: Bits = ()
        for shift, bit in enumerate(left):
            total = self._sum(total, self._trimmed([self.manager.false] * shift + [bit & b for b in right]))
        return total

    def choose(self, condition: Node, then: Word, otherwise: Word) -> Word:
        if condition == self.manager.false:
            return otherwise
        bits = [self.manager.ite(condition, a, b) for a, b in self._columns(*self._aligned(then, otherwise))]
        return Word(min(then.offset, otherwise.offset), self._trimmed(bits))

    def _unsigned(self, word: Word) -> Bits:
        """The value wherever it is not negative."""
        if word.offset >= 0:
            return self._sum(word.bits, self._constant(word.offset))
        width = len(word.bits)
        return self._sum(word.bits, self._constant(word.offset % (1 << width)))[:width]

    def _sign_and_magnitude(self, word: Word) -> tuple[Node, Bits]:
        negative = self.less(word, Word(0))
        plain, negated = Word(0, self._unsigned(word)), Word(0, self._unsigned(self.negate(word)))
        return negative, self.choose(negative, negated, plain).bits

    def _long_division(self, dividend: Bits, divisor: Bits) -> tuple[Bits, Bits]:
        quotient: list[Node] = []
        remainder: Bits = ()
        minus_divisor = self.negate(Word(0, divisor))
        for bit in reversed(dividend):
            partial = Word(0, (bit, *remainder))
            fits = ~self.less(partial, Word(0, divisor))
            reduced = Word(0, self._unsigned(self.add(partial, minus_divisor)))
            remainder = self.choose(fits, reduced, partial).bits[: len(divisor)]
            quotient.append(fits)
        return self._trimmed(quotient[::-1]), remainder
