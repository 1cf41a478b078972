"""A system action's effect that forbids an action of the environment."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest

import umop
from umop.explicit.interpreter import Interpreter

FREE = "a con: pre: true eff: true b con: pre: true eff: true"


def load(effect, pre="true", environment=FREE, size=4, initially="x = 0", before=""):
    return umop.loads(
        f"""variables nat({size}) x, y bool p
        system agt: A {before}
            act con: x, p pre: {pre} eff: {effect}
            up con: x pre: x < 3 eff: x' = x + 1
          agt: B {FREE}
        environment agt: E {environment} agt: F {FREE}
        initially {initially} goal x = 3"""
    )


def forbidden(notices):
    marker = " forbids the environment's action "
    return [n.message.partition(marker)[2].partition(",")[0] for n in notices if marker in n.message]


CASES = [
    ({"effect": "does(E, a)"}, ["b of E"]),
    ({"effect": "x = 2 => ~does(E, a)"}, ["a of E"]),
    ({"effect": "does(E, a) -> x' = x - 1, x' = x"}, ["a of E"]),
    ({"effect": "does(E, a) -> x' = x - 1, x' = x", "size": 2**64}, ["a of E"]),
    ({"effect": "(p' <=> does(E, a)) /\\ (p' <=> false)"}, ["a of E"]),
    ({"effect": "p' <=> does(E, a) /\\ ~p'"}, ["a of E"]),
    ({"effect": "does(E, a) => does(B, a)"}, ["a of E"]),
    ({"effect": "does(E, a) \\/ does(F, a)"}, ["b of E", "b of F"]),
    ({"effect": "~does(E, a) /\\ (p' <=> does(F, a))"}, ["a of E"]),
    ({"effect": "p' <=> ~does(E, a)"}, []),
    ({"effect": "does(E, a) -> x' = 0, x' = 1"}, []),
    ({"effect": "does(E, a) -> x' = x - 1, x' = x", "pre": "x > 0"}, []),
    ({"effect": "does(E, a) -> x' = x + 1, x' = x"}, []),  # only at the goal
    ({"effect": "x' = x /\\ (x = 5 => does(E, a))", "size": 6}, []),  # only where no run leads
    ({"effect": "x' = x - 1 /\\ (p' <=> does(E, a))"}, []),  # the action does not apply at all
    ({"effect": "does(B, a) /\\ (p' <=> does(E, a))"}, []),
    (
        {
            "effect": "x = 1 => does(E, a)",
            "environment": f"{FREE.replace('b con: pre: true', 'b con: pre: x != 1')}",
        },
        [],
    ),
    (
        {
            "effect": "does(E, a)",
            "environment": "a con: pre: true eff: true b con: pre: true eff: ~does(A, act)",
        },
        [],
    ),
]


@pytest.mark.parametrize(("parts", "victims"), CASES, ids=[parts["effect"] for parts, _ in CASES])
def test_reading_and_checking_agree(parts, victims):
    problem = load(**parts)
    assert forbidden(problem.warnings) == victims
    assert forbidden(umop.check(problem)) == victims
    assert forbidden(umop.check(replace(problem, warnings=()))) == victims


def test_an_effect_too_hard_to_judge_holds_up_neither_reading_nor_the_others():
    hard = "hard con: x pre: true eff: does(E, a) -> x' = x * y, x' = 0"
    assert forbidden(load("~does(F, b)", size=2**40, before=hard).warnings) == ["b of F"]


def random_effect(rng, depth):
    if depth == 0:
        return rng.choice(["does(E, a)", "does(E, b)", "p'", "p", "x' = x + y", "x' < x - y", "x = y"])
    left, right = (random_effect(rng, rng.randrange(depth)) for _ in range(2))
    operator = rng.choice(["/\\", "\\/", "=>", "<=>"])
    return f"{rng.choice(['', '~'])}({left} {operator} {right})"


def test_random_effects_against_the_interpreter():
    seen = []
    for seed in range(120):
        problem = load(random_effect(Random(seed), 3), size=3, initially="true")
        stepper = Interpreter(problem)
        vetoed = any(
            len({any(stepper.outcomes(state, (0, 0), (choice, 0))) for choice in (0, 1)}) == 2
            for state in product(range(3), range(3), range(2))
        )
        assert bool(forbidden(problem.warnings)) == vetoed, seed
        seen.append(vetoed)
    assert 20 < sum(seen) < 100
