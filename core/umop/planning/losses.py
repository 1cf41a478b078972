"""The game from the environment's side: ever larger sets of states in which the system has lost.

They are the complements of the sets that the planners' fixpoints go through. Certificates and losing runs are made
of them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from umop.model.guarantees import Promise
from umop.model.objective import Objective
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem


class Loss(NamedTuple):
    states: SymbolicSet
    """It includes those of the losses before."""
    missed: int | None = None
    """The target that a run never meets while it stays here. None if each action may lead into the loss before."""
    chases: tuple[list[SymbolicSet], ...] = ()
    """For each assumption, ever larger sets from which the environment can make it hold without leaving."""


class Losses:
    """`found` starts with the states that break `always`. It grows until it has a `wanted` state, or is complete."""

    def __init__(self, system: TransitionSystem, objective: Objective, wanted: SymbolicSet) -> None:
        self._system = system
        self._wanted = wanted
        self._targets = (
            [system.goal] if objective.goal is not None else [*map(system.satisfying, objective.targets)]
        )
        self._assumptions = list(map(system.satisfying, objective.assumptions))
        self.found = [Loss(system.states - system.keeping_always(system.states))]

    @property
    def has_wanted(self) -> bool:
        return bool(self._lost & self._wanted)

    def grow(self, promise: Promise) -> None:
        if not promise.closed:
            self._attract(among=self._system.weak_preimage(self._system.states))
            if not self.has_wanted:
                self.found.append(self._out_of_reach(0))
        else:
            self._alternate(self._kept_from if promise.is_bounded else self._out_of_reach)

    @property
    def _lost(self) -> SymbolicSet:
        return self.found[-1].states

    def _alternate(self, trap: Callable[[int], Loss]) -> None:
        while True:
            self._attract(among=self._system.states)
            known = len(self.found)
            for target in range(len(self._targets)):
                if not self.has_wanted and (loss := trap(target)).states != self._lost:
                    self.found.append(loss)
            if len(self.found) == known:
                return

    def _attract(self, among: SymbolicSet) -> None:
        while not self.has_wanted and (more := (self._forced_into(self._lost) & among) - self._lost):
            self.found.append(Loss(self._lost | more))

    def _forced_into(self, states: SymbolicSet) -> SymbolicSet:
        """Where the run is not over, and no action is sure to avoid `states`."""
        system = self._system
        return system.states - system.goal - system.strong_preimage(system.states - states)

    def _out_of_reach(self, target: int) -> Loss:
        """Where each way to the target takes an action that may lose."""
        *_, hopeful = ways_to(self._system, self._targets[target], self._system.states - self._lost)
        return Loss(self._system.states - hopeful, target)

    def _kept_from(self, target: int) -> Loss:
        """Where the environment can avoid the target for ever, and meet each assumption again and again."""
        trap, before = self._lost | (self._system.states - self._targets[target]), None
        chases: list[list[SymbolicSet]] = []
        while trap != before:
            before, chases = trap, []
            trap &= self._lost | self._forced_into(trap)
            for assumption in self._assumptions:
                chases.append(self._chase(trap & assumption, trap))
                trap = chases[-1][-1]
        return Loss(trap, target, tuple(chases))

    def _chase(self, aim: SymbolicSet, within: SymbolicSet) -> list[SymbolicSet]:
        rings = [self._lost | aim]
        while more := (self._forced_into(rings[-1]) & within) - rings[-1]:
            rings.append(rings[-1] | more)
        return rings


def ways_to(
    system: TransitionSystem, target: SymbolicSet, among: SymbolicSet, may_stray: bool = False
) -> Iterator[SymbolicSet]:
    """The states `among` these that may reach the target in at most 0, 1, 2... steps, by actions that stay there."""
    reached = frontier = target & among
    yield reached
    while frontier := (system.weak_preimage(frontier, None if may_stray else among) & among) - reached:
        reached |= frontier
        yield reached


def closed_system(system: TransitionSystem) -> TransitionSystem:
    """Narrowed to what may be reached. No step from a state that keeps `always` leads out of play.

    Invariants hold in every reachable state, but a step from another one may break them.
    """
    valid = system.states
    system.narrow("initial")
    play = system.states
    while play != valid and (leaking := system.keeping_always(system.weak_preimage(valid - play) & play)):
        play -= leaking
    system.states, system.goal = play, system.goal & play
    return system
