"""Test suites to subclass."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import product
from random import Random
from typing import Any, ClassVar

import pytest

from umop.base.recursion import deep_recursion
from umop.model.problem import Problem
from umop.planning.registry import registry
from umop.symbolic.manager import Manager, Node
from umop.testing.checks import check_algorithm
from umop.testing.problems import (
    random_lasting_problem,
    random_problem,
    random_problem_with_always,
    random_problem_with_costs,
)

_BITS = 6
_POINTS = list(product((False, True), repeat=_BITS))
_Table = frozenset[tuple[bool, ...]]
_seeds = pytest.mark.parametrize("seed", range(5))


class AlgorithmSuite:
    """Checks the declared guarantee of the registered `algorithm`, on seeded random problems."""

    algorithm: ClassVar[str]
    backend: ClassVar[str] = "auto"
    options: ClassVar[Mapping[str, Any]] = {}
    problems: ClassVar[int] = 100

    @pytest.mark.parametrize("cover", ["initial", "all"])
    def test_guarantee(self, cover: str) -> None:
        takes_goals = "goal" in registry().algorithm(self.algorithm).takes
        assert self._check(random_problem if takes_goals else random_lasting_problem, cover), (
            "the algorithm solved no problem that needs a rule"
        )

    def test_always(self) -> None:
        self._check(random_problem_with_always, "initial")

    def test_costs(self) -> None:
        if registry().algorithm(self.algorithm).minimizes_cost:
            self._check(random_problem_with_costs, "initial")

    def test_lasting_goals_and_the_past(self) -> None:
        """Of each kind of goal that the algorithm takes."""
        self._check(random_lasting_problem, "initial")

    def _check(self, make: Callable[[Random], Problem], cover: str) -> int:
        """How many of the problems were solved, and needed a rule."""
        solved = 0
        for seed in range(self.problems):
            try:
                problem = make(Random(seed))
                result = check_algorithm(
                    problem, self.algorithm, backend=self.backend, cover=cover, options=self.options
                )
            except Exception as error:
                error.add_note(f"on umop.testing.{make.__name__}(random.Random({seed}))")
                raise
            solved += (
                result is not None
                and result.status == "solved"
                and (result.plan.has_memory or bool(result.plan.rules()))
            )
        return solved


class BackendSuite:
    """Checks the registered `backend` against truth tables, then plans with it."""

    backend: ClassVar[str]

    @pytest.fixture
    def manager(self) -> Manager:
        return registry().backend(self.backend).start(_BITS)

    @_seeds
    def test_connectives(self, manager: Manager, seed: int) -> None:
        (f, ft), (g, gt), (h, ht) = _functions(manager, seed, 3)
        assert _table(manager, f & g) == ft & gt
        assert _table(manager, f | g) == ft | gt
        assert _table(manager, ~f) == frozenset(_POINTS) - ft
        assert _table(manager, manager.ite(f, g, h)) == (ft & gt) | (ht - ft)

    @_seeds
    def test_equal_functions_are_equal(self, manager: Manager, seed: int) -> None:
        (f, _), (g, _) = _functions(manager, seed, 2)
        assert len({~(f & g), ~f | ~g}) == 1
        assert (f & ~f, f | ~f) == (manager.false, manager.true)
        assert f != ~f

    @_seeds
    def test_quantifiers(self, manager: Manager, seed: int) -> None:
        (f, ft), (g, gt) = _functions(manager, seed, 2)
        for bits in (frozenset[int](), frozenset(Random(seed).sample(range(_BITS), 2))):
            assert _table(manager, manager.exists(f, bits)) == _widened(ft, bits)
            assert _table(manager, manager.and_exists(f, g, bits)) == _widened(ft & gt, bits)
        chosen = frozenset(point for point in ft if point[1] and not point[4])
        assert _table(manager, manager.cofactor(f, {1: True, 4: False})) == _widened(
            chosen, frozenset((1, 4))
        )

    @_seeds
    def test_renaming_is_simultaneous(self, manager: Manager, seed: int) -> None:
        ((f, ft),) = _functions(manager, seed, 1)
        assert manager.renamer({})(f) == f
        assert _table(manager, manager.renamer({0: 1, 1: 0})(f)) == {(b, a, *rest) for a, b, *rest in ft}

    @_seeds
    def test_composition_is_simultaneous(self, manager: Manager, seed: int) -> None:
        (f, ft), (g, gt), (h, ht) = _functions(manager, seed, 3)
        assert manager.composer({})(f) == f
        assert _table(manager, manager.composer({0: g, 1: h})(f)) == {
            p for p in _POINTS if (p in gt, p in ht, *p[2:]) in ft
        }
        assert _table(manager, manager.composer({0: g})(f)) == {p for p in _POINTS if (p in gt, *p[1:]) in ft}

    @_seeds
    def test_inspection(self, manager: Manager, seed: int) -> None:
        ((f, ft),) = _functions(manager, seed, 1)
        assert manager.count(f) == len(ft)
        assert manager.cube(manager.pick(f)) & ~f == manager.false
        assert manager.from_table(*manager.table([f, ~f, manager.true])) == [f, ~f, manager.true]
        assert manager.support(manager.bit(1) & ~manager.bit(4)) == {1, 4}
        assert manager.size(f, manager.bit(0)) >= manager.size(f) > manager.size(manager.bit(0))

    @deep_recursion()
    def test_counts_are_exact_and_nothing_is_exponential(self) -> None:
        manager = registry().backend(self.backend).start(200)
        parity = manager.false
        for bit in reversed(range(200)):
            parity = manager.iff(~parity, manager.bit(bit))
        assert manager.count(parity | manager.cube(dict.fromkeys(range(200), False))) == 2**199 + 1
        assert manager.and_exists(parity, manager.bit(0), frozenset(range(1, 200))) == manager.bit(0)
        assert len(manager.support(~parity)) == 200

    @pytest.mark.parametrize("algo", ["strong", "strong-cyclic", "optimistic"])
    def test_planning(self, algo: str) -> None:
        for seed in range(20):
            assert check_algorithm(random_problem(Random(seed)), algo, backend=self.backend, cover="all")


def _functions(manager: Manager, seed: int, count: int) -> list[tuple[Node, _Table]]:
    rng = Random(seed)
    tables = [frozenset(rng.sample(_POINTS, 20)) for _ in range(count)]
    return [
        (manager.any_of(manager.cube(dict(enumerate(point))) for point in table), table) for table in tables
    ]


def _table(manager: Manager, function: Node) -> _Table:
    def holds(point: tuple[bool, ...]) -> bool:
        node = function
        while node != manager.true and node != manager.false:
            bit, low, high = manager.branch(node)
            node = high if point[bit] else low
        return bool(node == manager.true)

    return frozenset(filter(holds, _POINTS))


def _widened(table: _Table, free: frozenset[int]) -> _Table:
    def fixed(point: tuple[bool, ...]) -> tuple[bool, ...]:
        return tuple(value for bit, value in enumerate(point) if bit not in free)

    kept = set(map(fixed, table))
    return frozenset(point for point in _POINTS if fixed(point) in kept)
