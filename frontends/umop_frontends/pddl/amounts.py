"""What an action adds to the cost: a number, a function's value in `:init`, or arithmetic on those."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

FunctionTerm = tuple[str, ...]
"""A function, then its arguments. Those that start with `?` are variables."""
Values = dict[FunctionTerm, Fraction]


class Amount(NamedTuple):
    """An `operator` on `parts`, or else a `function`'s value, or else a `number`."""

    number: Fraction = Fraction(0)
    function: FunctionTerm = ()
    operator: str = ""
    parts: tuple[Amount, ...] = ()


def value_of(amount: Amount, binding: Mapping[str, str], values: Values) -> Fraction | None:
    """None if a function has no value there, or a divisor is zero."""
    if amount.function:
        return values.get(tuple([binding.get(term, term) for term in amount.function]))
    if not amount.operator:
        return amount.number
    operands = [value for part in amount.parts if (value := value_of(part, binding, values)) is not None]
    if len(operands) < len(amount.parts) or (amount.operator == "/" and 0 in operands[1:]):
        return None
    return reduce(OPERATORS[amount.operator], operands)


def functions_in(amount: Amount) -> list[FunctionTerm]:
    amounts = [amount]
    for outer in amounts:
        amounts += outer.parts
    return [inner.function for inner in amounts if inner.function]
