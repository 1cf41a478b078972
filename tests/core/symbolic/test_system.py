"""Every algorithm, under every encoding, against the explicit-state reference."""

from itertools import pairwise, product
from random import Random

import pytest
from hypothesis import given, settings, strategies as st

import umop
from umop import formula as f
from umop.explicit.interpreter import Interpreter
from umop.testing.checks import check_algorithm
from umop.testing.problems import random_problem
from umop.testing.reference import Reference

seeds = st.integers(0, 2**32).map(Random)


@pytest.mark.parametrize("order", ["auto", "paper"])
@pytest.mark.parametrize("partition", ["auto", "monolithic", 1, 2])
@pytest.mark.parametrize("algo", ["strong", "strong-cyclic", "optimistic", "classical"])
@settings(max_examples=20)
@given(rng=seeds, cover=st.sampled_from(["initial", "all"]), reorder=st.sampled_from(["auto", "off"]))
def test_algorithms_agree_with_the_reference(algo, partition, order, rng, cover, reorder):
    problem = random_problem(rng)
    result = check_algorithm(problem, algo, partition=partition, order=order, cover=cover, reorder=reorder)
    assert (result is None) == (algo == "classical" and not Reference(problem).deterministic)


@settings(max_examples=80)
@given(rng=seeds)
def test_strong_cyclic_is_strong_wherever_it_can_be(rng):
    problem = random_problem(rng)
    world, plan = Reference(problem), umop.solve(problem, algo="strong-cyclic", cover="all").plan
    strong = {state for state in world.states if plan.guarantee_in(plan.view.state_data(state)) == "strong"}
    assert strong == world.winning("strong") - world.goal


def test_the_random_problems_are_varied():
    worlds = [Reference(random_problem(Random(seed))) for seed in range(150)]
    kinds = ["strong", "adversarial", "strong-cyclic", "optimistic"]
    for stronger, weaker in pairwise(kinds):
        assert any(world.winning(stronger) < world.winning(weaker) for world in worlds)
    assert sum(max(world.distances("optimistic").values(), default=0) >= 2 for world in worlds) > 30


def terms():
    """Pairs of a formula and the same term as a Python function."""
    leaves = st.sampled_from([(f.var("x"), lambda x, y: x), (f.var("y"), lambda x, y: y)])
    constants = st.integers(-20, 20).map(lambda n: (f.const(n), lambda x, y: n))
    operators = st.sampled_from(["__add__", "__sub__", "__mul__", "__floordiv__", "__mod__"])

    def combine(op, a, b):
        return getattr(a[0], op)(b[0]), lambda x, y: getattr(a[1](x, y), op)(b[1](x, y))

    return st.recursive(
        leaves | constants, lambda inner: st.builds(combine, operators, inner, inner), max_leaves=6
    )


@settings(max_examples=250)
@given(left=terms(), right=terms(), op=st.sampled_from(["eq", "ne", "lt", "le", "gt", "ge"]))
def test_arithmetic_is_pythons(left, right, op):
    def holds(x, y):
        try:
            return getattr(left[1](x, y), f"__{op}__")(right[1](x, y))
        except ZeroDivisionError:
            return False

    comparison = f.Formula(op, (left[0], right[0]))
    expected = {state for state in product(range(37), range(6)) if holds(*state)}
    listed = f.any_of(f.eq(f.var("x"), x) & f.eq(f.var("y"), y) for x, y in expected)
    problem = umop.Problem(
        variables=(umop.Variable.nat("x", 37), umop.Variable.nat("y", 6)),
        system=(umop.Agent("A", (umop.Action("wait"),)),),
        initially=comparison,
        goal=listed,
    )
    result = umop.solve(problem, algo="strong")
    assert result.initial_states == result.covered_initial_states == len(expected)
    assert sorted(Interpreter(problem).initial_states()) == sorted(expected)


@settings(max_examples=60)
@given(
    rng=seeds, algo=st.sampled_from(["strong", "strong-cyclic", "optimistic", "best-effort", "adversarial"])
)
def test_rules_are_the_same_when_derived_by_halves(rng, algo):
    problem = random_problem(rng)
    plain = umop.solve(problem, algo=algo, cover="all").plan.rules()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("umop.plans.builder._MANY_LAYERS", 0)
        assert umop.solve(problem, algo=algo, cover="all").plan.rules() == plain
