"""The right answers for a small problem, found state by state with no BDD."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import product

from umop.base.lazy import lazy
from umop.explicit.interpreter import Interpreter
from umop.model.agents import Joint
from umop.model.costs import Cost
from umop.model.guarantees import Guarantee
from umop.model.problem import Problem
from umop.model.variables import State

Moves = dict[State, dict[Joint, dict[Joint, set[State]]]]
"""For each state, system action and environment action that go together, the successors."""


class Reference:
    """The automaton of a problem or, given `allowed`, what is left of it under a plan."""

    def __init__(self, problem: Problem, allowed: Callable[[State], Iterable[Joint]] | None = None) -> None:
        world = Interpreter(problem)
        self.states = set(product(*(range(variable.size) for variable in problem.variables)))
        self.initial = {state for state in self.states if world.holds(problem.initially, state)}
        self.goal = {state for state in self.states if world.is_goal(state)}
        self.moves: Moves = {state: {} for state in self.states}
        for state in self.states:
            for joint in (allowed or world.system_choices)(state):
                for environment, successor in world.successors(state, joint):
                    self.moves[state].setdefault(joint, {}).setdefault(environment, set()).add(successor)
        self.successors = {
            state: {joint: set[State]().union(*replies.values()) for joint, replies in moves.items()}
            for state, moves in self.moves.items()
        }
        self.safe = set(filter(world.is_safe, self.states))

    @lazy
    def keepable(self) -> set[State]:
        """Where `always` can be kept for sure: for ever, or until the goal or a state in which nothing applies."""
        kept, options = self.safe, self.successors
        while lost := {
            s for s in kept - self.goal if options[s] and all(ts - kept for ts in options[s].values())
        }:
            kept = kept - lost
        return kept

    @lazy
    def allowed(self) -> dict[State, dict[Joint, set[State]]]:
        """`successors`, without the actions after which `always` could be lost."""
        return {
            state: {
                joint: ts for joint, ts in options.items() if state in self.keepable and ts <= self.keepable
            }
            for state, options in self.successors.items()
        }

    def winning(self, guarantee: Guarantee) -> set[State]:
        """The states from which some plan keeps the guarantee."""
        if guarantee == "strong-cyclic":
            return self._greatest(self._cyclic_step)
        if guarantee == "adversarial":
            return self._greatest(self._adversarial_step)
        return set(self.distances(guarantee))

    def distances(self, guarantee: Guarantee) -> dict[State, int]:
        """The fewest steps in the worst case for `strong`, and otherwise in the best case."""
        outcomes = all if guarantee == "strong" else any
        return self.grow(
            lambda state, won: any(outcomes(t in won for t in ts) for ts in self.allowed[state].values())
        )

    def least_costs(self, problem: Problem, guarantee: Guarantee) -> dict[State, Cost]:
        """In the worst case for `strong`, and otherwise in the best case (Bellman and Ford)."""

        def cost_of(joint: Joint) -> Cost:
            names = (
                (agent.name, agent.actions[n].name) for agent, n in zip(problem.system, joint, strict=True)
            )
            return sum(problem.costs.get(name, 0) for name in names)

        least: dict[State, Cost] = dict.fromkeys(self.goal, 0)
        before = None
        while least != before:
            before = dict(least)
            for state, options in self.allowed.items():
                for joint, successors in options.items():
                    known = [before[successor] for successor in successors if successor in before]
                    if known and (guarantee != "strong" or len(known) == len(successors)):
                        cost = cost_of(joint) + (max if guarantee == "strong" else min)(known)
                        least[state] = min(cost, least.get(state, cost))
        return least

    @lazy
    def deterministic(self) -> bool:
        return all(
            len(ts) == 1 for state in self.reachable(self.initial) for ts in self.successors[state].values()
        )

    def reachable(self, start: set[State]) -> set[State]:
        reached, frontier = set(start), start
        while frontier:
            frontier = {
                t for state in frontier for ts in self.successors[state].values() for t in ts
            } - reached
            reached |= frontier
        return reached

    def grow(self, joins: Callable[[State, set[State]], bool]) -> dict[State, int]:
        """The least set that holds the goal and each state that `joins` it, with the round of each."""
        rounds = dict.fromkeys(self.goal, 0)
        won = set(self.goal)
        while new := {state for state in self.states - won if joins(state, won)}:
            rounds |= dict.fromkeys(new, max(rounds.values()) + 1)
            won |= new
        return rounds

    def _greatest(self, step: Callable[[State, list[Joint], set[State]], bool]) -> set[State]:
        def shrink(alive: set[State]) -> set[State]:
            safe = {s: [joint for joint, ts in self.allowed[s].items() if ts <= alive] for s in self.states}
            return set(self.grow(lambda state, won: step(state, safe[state], won)))

        alive = self.states
        while (smaller := shrink(alive)) != alive:
            alive = smaller
        return alive

    def _cyclic_step(self, state: State, safe: list[Joint], won: set[State]) -> bool:
        return any(self.successors[state][joint] & won for joint in safe)

    def _adversarial_step(self, state: State, safe: list[Joint], won: set[State]) -> bool:
        """Some of the safe actions, drawn at random, make progress whatever the environment picks."""
        while blocking := self._blocking(state, safe, won):
            safe = [joint for joint in safe if blocking.isdisjoint(self.moves[state][joint])]
        return bool(safe)

    def _blocking(self, state: State, joints: list[Joint], won: set[State]) -> set[Joint]:
        """The environment's picks that can occur with `joints`, and with none of them lead into `won`."""
        replies = [reply for joint in joints for reply in self.moves[state][joint].items()]
        return {pick for pick, _ in replies} - {pick for pick, successors in replies if successors & won}

    def keeping(self, guarantee: Guarantee) -> set[State]:
        """The states from which the guarantee holds whichever of the allowed actions is taken."""
        if guarantee == "adversarial":
            progress = self.grow(
                lambda state, won: (
                    bool(self.moves[state]) and not self._blocking(state, list(self.moves[state]), won)
                )
            )
        else:
            outcomes = all if guarantee == "strong" else any
            progress = self.grow(
                lambda state, won: (
                    bool(self.successors[state])
                    and all(outcomes(t in won for t in ts) for ts in self.successors[state].values())
                )
            )
        if guarantee in ("strong-cyclic", "adversarial"):
            return {state for state in progress if self.reachable({state}) <= progress.keys()}
        return set(progress)
