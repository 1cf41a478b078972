from itertools import product

import pytest

import umop
from umop.symbolic.words import Arithmetic


@pytest.mark.parametrize("step", ["d + d - d", "d - d + x", "y - d + d - d", "(d + d) / 2 - x + y - y + x"])
def test_a_chain_of_differences_stays_narrow_and_exact(step, monkeypatch):
    widths, add = [], Arithmetic.add

    def measured(self, left, right):
        total = add(self, left, right)
        widths.append(len(total.bits))
        return total

    monkeypatch.setattr(Arithmetic, "add", measured)
    chain = " ".join(f"d{n + 1} := {step.replace('d', f'd{n}')}" for n in range(101))
    problem = umop.loads(
        f"variables int(-2, 2) x, y definitions d0 := x - y {chain}"
        " system agt: A wait con: pre: true eff: true initially true goal d101 = 1"
    )

    def value(x, y):
        d = x - y
        for _ in range(101):
            d = eval(step, {"d": d, "x": x, "y": y})
        return d

    goals = sum(value(x, y) == 1 for x, y in product(range(-2, 3), repeat=2))
    assert umop.solve(problem, algo="strong").covered_initial_states == goals > 0
    assert max(widths) < 32
