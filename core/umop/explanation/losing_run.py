"""A run in which the system does its best, and the environment its worst.

The system heads for its aim by the least risky way. With no way left, it puts the loss off. The environment takes the
run to an earlier loss where it can, and else keeps it in the present one.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from umop.explanation.results import Ending
from umop.model.agents import Joint
from umop.model.guarantees import STRONG, STRONG_CYCLIC, Promise
from umop.model.objective import Objective
from umop.model.variables import State
from umop.planning.losses import Loss, Losses, ways_to
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem

_LOOK_BACK = 8


class Step(NamedTuple):
    state: State
    action: Joint
    environment: Joint


class LosingRun(NamedTuple):
    steps: list[Step]
    last: State
    ending: Ending
    loop: int | None = None


def losing_run(
    system: TransitionSystem, objective: Objective, promise: Promise, starts: SymbolicSet
) -> LosingRun:
    """From one of `starts`, some of which must have no plan. A loss that fair outcomes do not avert tells more."""
    losses, fair_losses = Losses(system, objective, starts), 0
    if not objective.assumptions:
        losses.grow(STRONG_CYCLIC if promise.closed else promise)
        fair_losses = len(losses.found)
    if not losses.has_wanted:
        losses.grow(STRONG)
    play = _Play(system, objective, losses.found, fair_losses)
    return play.run(system.pick(next(filter(None, (loss.states & starts for loss in losses.found)))))


class _Play:
    def __init__(
        self, system: TransitionSystem, objective: Objective, losses: list[Loss], fair_losses: int
    ) -> None:
        self._system = system
        self._objective = objective
        self._losses = losses
        self._fair_losses = fair_losses
        self._forced_losses = next(
            (n for n, loss in enumerate(losses) if loss.missed is not None), len(losses)
        )
        self._assumptions = list(map(system.satisfying, objective.assumptions))
        self._chased = 0
        self._ways: dict[tuple[int, int], tuple[list[SymbolicSet], Iterator[SymbolicSet]]] = {}
        self._visited = system.empty

    def run(self, state: State) -> LosingRun:
        system, steps, first_visit = self._system, list[Step](), dict[State, int]()
        while True:
            here = system.singleton(state)
            if not system.keeping_always(here):
                return LosingRun(steps, state, "always-breaks")
            if not (rules := system.rules(system.image(here)) & here):
                return LosingRun(steps, state, "nothing-applies")
            if state in first_visit and self._meets_assumptions(steps[first_visit[state] :]):
                return LosingRun(steps, state, "state-repeats", first_visit[state])
            first_visit.setdefault(state, len(steps))
            self._visited |= here
            level = _first_with([loss.states for loss in self._losses], here)
            if not (way := self._least_risky_way(here, level)) and self._is_hopeless(level):
                return LosingRun(steps, state, "goal-out-of-reach")
            best = way[0] & here if way else self._delaying(rules, level)
            _, action = system.pick_rule(
                best & system.rules(self._soonest_back(system.outcomes(best), level))
            )
            rule = system.singleton(state, action)
            worst = self._worst(system.outcomes(rule), here, level, way[1] if way else [])
            successor = system.pick(worst)
            environment = system.pick_environment(system.moves(system.singleton(successor)) & rule)
            steps.append(Step(state, action, environment))
            state = successor

    def _is_hopeless(self, level: int) -> bool:
        """A run that is bound to stop or to break `always` goes on, to show how."""
        return self._objective.kind == "goal" and level >= self._forced_losses

    def _least_risky_way(self, here: SymbolicSet, level: int) -> tuple[SymbolicSet, list[SymbolicSet]] | None:
        """Rules that may come nearer the aim and risk only the latest losses, and the rings up to here."""
        system, missed = self._system, self._losses[level].missed
        if missed is None and self._objective.goal is None:
            return None
        caution = 1
        while True:
            avoided = max(level - caution, -1)
            if rings := self._rings(missed or 0, avoided, here):
                own = max(_first_with(rings, here), 1)
                return system.rules(rings[own - 1], self._beyond(avoided) if avoided >= 0 else None), rings[
                    : own + 1
                ]
            if avoided < 0:
                return None
            caution *= 2

    def _rings(self, target: int, avoided: int, here: SymbolicSet) -> list[SymbolicSet] | None:
        """Far enough to hold the state, if any do. With -1, every loss may be risked."""
        if (target, avoided) not in self._ways:
            aim = self._system.satisfying(self._objective.targets[target])
            ways = ways_to(self._system, aim, self._beyond(max(avoided, 0)), may_stray=avoided < 0)
            self._ways[target, avoided] = [next(ways)], ways
        rings, farther = self._ways[target, avoided]
        while not rings[-1] & here:
            if (ring := next(farther, None)) is None:
                return None
            rings.append(ring)
        return rings

    def _delaying(self, rules: SymbolicSet, level: int) -> SymbolicSet:
        system = self._system
        for avoided in (level - 1, level - 2):
            if avoided >= 0 and (safer := rules & system.rules(self._beyond(avoided), self._beyond(avoided))):
                return safer
        return rules

    def _worst(
        self, outcomes: SymbolicSet, here: SymbolicSet, level: int, way: list[SymbolicSet]
    ) -> SymbolicSet:
        lowest = _first_with([loss.states for loss in self._losses], outcomes)
        outcomes &= self._losses[lowest].states
        if lowest < level:
            self._chased = 0
            return outcomes
        if chases := self._losses[level].chases:
            for _ in chases:
                self._chased += bool(here & self._assumptions[self._chased % len(chases)])
            rings = chases[self._chased % len(chases)]
            outcomes &= rings[_first_with(rings, outcomes)]
        elif way and level < self._fair_losses:
            return outcomes & way[_first_with(way, outcomes)]  # on to where the risk is
        setbacks = [outcomes & self._visited, *(outcomes - ring for ring in reversed(way[-3:]))]
        return self._soonest_back(next(filter(None, setbacks), outcomes), level)

    def _soonest_back(self, outcomes: SymbolicSet, level: int) -> SymbolicSet:
        """To keep the run short: those nearest to a state that it has been in."""
        ways = ways_to(self._system, self._visited, self._losses[level].states, may_stray=True)
        return next(filter(None, (outcomes & ring for ring in islice(ways, _LOOK_BACK))), outcomes)

    def _meets_assumptions(self, loop: Sequence[Step]) -> bool:
        states = [self._system.singleton(step.state) for step in loop]
        return all(any(state & assumed for state in states) for assumed in self._assumptions)

    def _beyond(self, level: int) -> SymbolicSet:
        return self._system.states - self._losses[level].states


def _first_with(growing: Sequence[SymbolicSet], states: SymbolicSet) -> int:
    return bisect_left(growing, True, key=lambda members: bool(members & states))
