"""A plan whose runs may go on for ever: a winning region, and a ranking of it for each target."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_
from typing import NamedTuple

from umop.base.lazy import lazy
from umop.model.guarantees import Promise
from umop.plans.draft import Coverage, Draft, Frozen
from umop.plans.table import Layer
from umop.plans.transfer import to_diagram
from umop.symbolic.compiler import Compiler
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.settings import Cover
from umop.symbolic.system import TransitionSystem


class _Part(NamedTuple):
    states: SymbolicSet
    towards: SymbolicSet
    within: SymbolicSet


class Ranking:
    """The way to one target. `covered` starts as the target."""

    def __init__(self, target: SymbolicSet) -> None:
        self.covered = target
        self.ranks: list[list[_Part]] = []

    def add(
        self, states: SymbolicSet, towards: SymbolicSet, within: SymbolicSet, same_rank: bool = False
    ) -> bool:
        """In `states`, allow each action that may lead into `towards` and cannot lead out of `within`.

        Says whether any of the states was new. A run may stay in one rank for ever only if an assumption fails there.
        """
        if not (states := states - self.covered):
            return False
        if not same_rank:
            self.ranks.append([])
        self.ranks[-1].append(_Part(states, towards, within))
        self.covered |= states
        return True


class LastingPlan(Draft):
    """The `rankings`, one for each target, must each cover `winning`. Where all targets hold, it just stays in."""

    def __init__(
        self,
        compiler: Compiler,
        system: TransitionSystem,
        promise: Promise,
        cover: Cover,
        winning: SymbolicSet,
        rankings: Sequence[Ranking],
    ) -> None:
        self._compiler = compiler
        self._system = system
        self._promise = promise
        self._cover = cover
        self._winning = winning
        self._rankings = rankings if winning else ()

    def rules_towards(self, target: int) -> SymbolicSet:
        """All that it allows while it heads for this target."""
        return reduce(or_, [rules for _, rules in self._layers[target]], self._system.empty)

    def coverage(self) -> Coverage:
        system, uncovered = self._system, self._system.initial - self._winning
        sets = [part.states.node for ranking in self._rankings for rank in ranking.ranks for part in rank]
        return Coverage(
            system.count(system.initial),
            {self._promise: system.count(system.initial & self._winning)},
            system.pick(uncovered) if uncovered else None,
            max([len(ranking.ranks) for ranking in self._rankings], default=0),
            self._compiler.manager.size(self._winning.node, *sets),
        )

    def freeze(self) -> Frozen:
        claimed = self._winning if self._cover == "all" else self._winning & self._system.initial
        layers = [
            (states, rules, distance, target)
            for target, own in enumerate(self._layers)
            for distance, (states, rules) in enumerate(own)
            if states
        ]
        diagram, (root, *roots) = to_diagram(
            self._compiler, [claimed, *(s for row in layers for s in row[:2])]
        )
        frozen = [
            Layer(states, rules, self._promise, *row[2:])
            for states, rules, row in zip(roots[0::2], roots[1::2], layers, strict=True)
        ]
        return Frozen(diagram, tuple(frozen), root)

    @lazy
    def _layers(self) -> list[list[tuple[SymbolicSet, SymbolicSet]]]:
        """For each target and distance, the states and their rules."""
        system, winning, objective = self._system, self._winning, self._compiler.problem.objective
        all_met = reduce(and_, map(system.satisfying, objective.targets), winning) - system.goal
        resting = self._joined([_Part(all_met, winning, winning)])
        return [[resting, *map(self._joined, ranking.ranks)] for ranking in self._rankings]

    def _joined(self, parts: list[_Part]) -> tuple[SymbolicSet, SymbolicSet]:
        rules = [
            part.states and self._system.rules(part.towards, part.within) & part.states for part in parts
        ]
        return reduce(or_, [part.states for part in parts]), reduce(or_, rules)
