"""How the world answers the plan: at random, at its worst, or as a hostile player."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, lru_cache
from itertools import islice
from random import Random
from statistics import fmean
from typing import NamedTuple

from umop.explicit.stepper import Stepper
from umop.model.agents import Joint
from umop.model.variables import State
from umop.plans.diagram import Choices
from umop.plans.table import PlanTable

_ALL_ENVIRONMENTS = 64
_ALL_OUTCOMES = 32
_ALL_ACTIONS = 16
_SAMPLED_ACTIONS = 4
_REDRAWS = 1_000
_REMEMBERED = 10_000

Harm = tuple[float, ...]
"""Larger is worse for the plan. Empty where there is no transition."""


class Move(NamedTuple):
    joint: Joint
    environment: Joint
    successor: State


class Player(ABC):
    def __init__(self, table: PlanTable, stepper: Stepper, rng: Random) -> None:
        self._table = table
        self._stepper = stepper
        self._rng = rng
        self.is_safe = table.recall.interpreter.is_safe
        self.distance = lru_cache(_REMEMBERED)(self._distance)

    @abstractmethod
    def move(self, state: State, distance: int) -> Move | None:
        """One step from a covered state, or None if there is no transition."""

    def _distance(self, state: State) -> int | None:
        """0 in the goal, else the state's layer counted from 1, or None if it has none."""
        if self._stepper.is_goal(state):
            return 0
        layer = self._table.layer_of(state) if self.is_safe(state) else None
        return None if layer is None else layer + 1

    def _choices(self, state: State, distance: int) -> Choices:
        return self._table.choices(state, distance - 1)


class RandomPlayer(Player):
    def move(self, state: State, distance: int) -> Move | None:
        joint = self._choices(state, distance).draw(self._rng)
        answer = next(self._stepper.successors(state, joint, self._rng), None)
        return None if answer is None else Move(joint, *answer)


class _Opponent(Player):
    """A bounded search, one step ahead, for what harms the plan most."""

    def _rank(self, state: State) -> int:
        distance = self.distance(state)
        if distance is None:
            return len(self._table.layers) + 1
        return 0 if self._table.recall.has_moved_on(state) else distance

    def _outcomes(self, state: State, joint: Joint, environment: Joint) -> list[State]:
        """All of them if they are few, else a sample."""
        outcomes = self._stepper.outcomes
        listed = list(islice(outcomes(state, joint, environment, self._rng), _ALL_OUTCOMES + 1))
        if len(listed) <= _ALL_OUTCOMES:
            return listed
        # Neighbours in one listing differ in a few variables only, so each sample starts afresh.
        return [next(outcomes(state, joint, environment, self._rng)) for _ in range(_ALL_OUTCOMES)]

    def _most_harmful(self, state: State, joint: Joint, harm: Callable[[Joint], Harm]) -> Joint | None:
        """A joint environment action. If there are many, improve one that goes with `joint`, agent by agent."""
        listed = list(islice(self._stepper.environment_choices(state, self._rng), _ALL_ENVIRONMENTS + 1))
        if len(listed) <= _ALL_ENVIRONMENTS:
            best = max(listed, key=harm, default=None)
            return best if best is not None and harm(best) else None
        best, _ = next(self._stepper.successors(state, joint, self._rng), (None, None))
        if best is not None:
            for n, agent in enumerate(self._table.problem.environment):
                variants = [(*best[:n], action, *best[n + 1 :]) for action in range(len(agent.actions))]
                best = max([best, *variants], key=harm)
        return best


class WorstPlayer(_Opponent):
    """Sees the system's draw, and picks both the environment's actions and the outcome."""

    def __init__(self, table: PlanTable, stepper: Stepper, rng: Random) -> None:
        super().__init__(table, stepper, rng)
        self._answer = lru_cache(_REMEMBERED)(self._find_answer)

    def move(self, state: State, distance: int) -> Move | None:
        return self._answer(state, self._choices(state, distance).draw(self._rng))

    def _find_answer(self, state: State, joint: Joint) -> Move | None:
        @cache
        def worst_outcome(environment: Joint) -> State | None:
            return max(self._outcomes(state, joint, environment), key=self._rank, default=None)

        def harm(environment: Joint) -> Harm:
            outcome = worst_outcome(environment)
            return () if outcome is None else (self._rank(outcome),)

        environment = self._most_harmful(state, joint, harm)
        if environment is None or (outcome := worst_outcome(environment)) is None:
            return None
        return Move(joint, environment, outcome)


class HostilePlayer(_Opponent):
    """Picks the environment's actions before the system's draw, and leaves the outcome to chance."""

    def __init__(self, table: PlanTable, stepper: Stepper, rng: Random) -> None:
        super().__init__(table, stepper, rng)
        self._pick = lru_cache(_REMEMBERED)(self._find_pick)

    def move(self, state: State, distance: int) -> Move | None:
        environment, foreseen = self._pick(state, distance)
        if environment is None:
            return None
        choices = self._choices(state, distance)
        # The pick goes with one of the foreseen actions, so this ends even if such actions are rare.
        for attempt in range(_REDRAWS + len(foreseen)):
            joint = choices.draw(self._rng) if attempt < _REDRAWS else foreseen[attempt - _REDRAWS]
            for outcome in self._stepper.outcomes(state, joint, environment, self._rng):
                return Move(joint, environment, outcome)
        return None

    def _find_pick(self, state: State, distance: int) -> tuple[Joint | None, list[Joint]]:
        choices = self._choices(state, distance)
        few = choices.count <= _ALL_ACTIONS
        foreseen = list(choices) if few else [choices.draw(self._rng) for _ in range(_SAMPLED_ACTIONS)]

        @cache
        def harm(environment: Joint) -> Harm:
            """The chance of failure, then of no progress, then the expected layer."""
            answers = [found for joint in foreseen if (found := self._outcomes(state, joint, environment))]
            measures: list[Callable[[State], float]] = [
                lambda outcome: self.distance(outcome) is None,
                lambda outcome: self._rank(outcome) >= distance,
                self._rank,
            ]
            return (
                tuple(fmean(fmean(map(m, found)) for found in answers) for m in measures) if answers else ()
            )

        return self._most_harmful(state, foreseen[0], harm), foreseen


PLAYERS: dict[str, type[Player]] = {"random": RandomPlayer, "worst": WorstPlayer, "hostile": HostilePlayer}
