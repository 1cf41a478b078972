"""Short conditions that can be written into a model."""

from __future__ import annotations

from typing import NamedTuple

from umop.model import formula as f
from umop.model.formula import Formula
from umop.model.variables import Variable
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem


class Test(NamedTuple):
    """That a variable has, or has not, a code from `low` to `high`. Only a number has more than one."""

    variable: Variable
    low: int
    high: int
    negated: bool = False


def as_formula(test: Test) -> Formula:
    variable, low, high, negated = test
    if variable.is_number:
        holds = (variable >= variable.low + low) & (variable <= variable.low + high)
    elif variable.kind == "bool":
        holds = f.var(variable) if low else ~variable
    else:
        holds = f.eq(variable, variable.names[low])
    return ~holds if negated else holds


def as_text(test: Test) -> str:
    variable, low, high, negated = test
    name, first, last = variable.name, variable.value(low), variable.value(high)
    if variable.kind == "bool":
        return name if bool(low) != negated else f"~{name}"
    if low == high:
        return f"{name} {'!=' if negated else '='} {first}"
    bounds = [f"{name} >= {first}"] * (low > 0) + [f"{name} <= {last}"] * (high < variable.size - 1)
    return " /\\ ".join(bounds)


def separating(
    system: TransitionSystem, variables: tuple[Variable, ...], good: SymbolicSet, bad: SymbolicSet
) -> list[Test]:
    """Few and wide tests that some `good` state meets, and no `bad` one."""
    tests = [Test(variable, code, code) for variable, code in zip(variables, system.pick(good), strict=False)]
    sets = [system.satisfying(as_formula(test)) for test in tests]
    before = [bad]
    for states in sets:
        before.append(before[-1] & states)
    kept, after = list[Test](), system.states
    for index in reversed(range(len(tests))):
        if threat := before[index] & after:
            kept.insert(0, _widened(system, tests[index], threat, system.pick(threat)[index]))
            after &= system.satisfying(as_formula(kept[0]))
    return kept


def _widened(system: TransitionSystem, test: Test, threat: SymbolicSet, worst: int) -> Test:
    """As far as it still excludes the `threat`, in which `worst` is one code of its variable."""

    def is_clear(wider: Test) -> bool:
        return not threat & system.satisfying(as_formula(wider))

    variable, code = test.variable, test.low
    if variable.kind == "bool":
        return test
    if is_clear(all_but_one := Test(variable, worst, worst, negated=True)):
        return all_but_one
    low = high = code
    for power in reversed(range(variable.size.bit_length() * variable.is_number)):
        if low - 2**power >= 0 and is_clear(Test(variable, low - 2**power, code)):
            low -= 2**power
        if high + 2**power < variable.size and is_clear(Test(variable, code, high + 2**power)):
            high += 2**power
    return Test(variable, low, high)
