"""What simulation and verification need from a world."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from random import Random

from umop.model.agents import Joint
from umop.model.costs import Cost
from umop.model.variables import State


class Stepper(ABC):
    """Everything is listed lazily, and in random order if an `rng` is given: the first item is a sample."""

    @abstractmethod
    def initial_states(self, rng: Random | None = None) -> Iterator[State]: ...

    @abstractmethod
    def is_goal(self, state: State) -> bool: ...

    @abstractmethod
    def system_choices(self, state: State, rng: Random | None = None) -> Iterator[Joint]:
        """Joint system actions that may apply. One applies only if it has a successor."""

    def environment_choices(self, state: State, rng: Random | None = None) -> Iterator[Joint]:
        """Joint environment actions that may apply."""
        yield ()

    @abstractmethod
    def outcomes(
        self, state: State, joint: Joint, environment: Joint, rng: Random | None = None
    ) -> Iterator[State]:
        """The successors when both sides have chosen."""

    def cost(self, state: State, joint: Joint, successor: State) -> Cost | None:
        """What a step costs, for a language in which `Problem.costs` cannot always say."""
        return None

    def successors(
        self, state: State, joint: Joint, rng: Random | None = None
    ) -> Iterator[tuple[Joint, State]]:
        """Each joint environment action with each state that it may bring about."""
        for environment in self.environment_choices(state, rng):
            for successor in self.outcomes(state, joint, environment, rng):
                yield environment, successor
