"""A problem under a plan's rules, as a graph over sets of states: Python's own sets, or BDDs."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from typing import Protocol, Self, TypeVar

from umop.explicit.interpreter import Interpreter
from umop.model.agents import Joint
from umop.model.formula import Formula, eq
from umop.model.variables import State
from umop.symbolic.compiler import Compiler
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem
from umop.verification.subject import Subject
from umop.verification.thaw import thaw

States = TypeVar("States", frozenset[State], SymbolicSet)


class Arena(Protocol[States]):
    start: States
    ruled: States
    """Where the plan has an action."""

    def satisfying(self, condition: Formula, among: States) -> States: ...

    def successors(self, states: States) -> States: ...

    def predecessors(self, states: States) -> States: ...

    def confined_to(self, states: States) -> Self:
        """With only the actions that start in the set and cannot leave it."""

    def inapplicable(self, states: States) -> list[tuple[State, Joint]]:
        """Some of the plan's actions that have no successor, if there are any."""

    def step_into(self, state: State, among: States) -> tuple[State, Joint]:
        """One of `among`, with an action that may lead to `state`."""

    def pick(self, states: States) -> State: ...

    def only(self, state: State) -> States: ...

    def count(self, states: States) -> int:
        """Those that differ only in memory count as one."""


class ExplicitArena:
    def __init__(self, subject: Subject, start: Iterable[State]) -> None:
        self._holds = Interpreter(subject.problem).holds
        self._visible = len(subject.view.problem.variables)
        self.start = frozenset(start)
        self._moves: dict[State, dict[Joint, frozenset[State]]] = {}
        table, world, queue = subject.table, subject.view.stepper(), sorted(self.start)
        for state in queue:
            if state not in self._moves:
                self._moves[state] = moves = {}
                known = subject.plan_state(state)
                if known is not None and subject.is_safe(state) and not world.is_goal(state):
                    for joint in table.choices(known, table.layer_of(known)):
                        moves[joint] = frozenset(successor for _, successor in world.successors(state, joint))
                        queue += moves[joint]
        self.ruled = frozenset(state for state, moves in self._moves.items() if moves)

    def satisfying(self, condition: Formula, among: frozenset[State]) -> frozenset[State]:
        return frozenset(state for state in among if self._holds(condition, state))

    def successors(self, states: frozenset[State]) -> frozenset[State]:
        return frozenset[State]().union(
            *(ends for s in states & self.ruled for ends in self._moves[s].values())
        )

    def predecessors(self, states: frozenset[State]) -> frozenset[State]:
        return frozenset(s for s in self.ruled if not all(map(states.isdisjoint, self._moves[s].values())))

    def confined_to(self, states: frozenset[State]) -> Self:
        arena = copy(self)
        arena._moves = {s: {j: ends for j, ends in self._moves[s].items() if ends <= states} for s in states}
        arena.ruled = frozenset(state for state in states if arena._moves[state])
        return arena

    def inapplicable(self, states: frozenset[State]) -> list[tuple[State, Joint]]:
        return sorted((s, joint) for s in states for joint, ends in self._moves[s].items() if not ends)

    def step_into(self, state: State, among: frozenset[State]) -> tuple[State, Joint]:
        return min(
            (s, joint) for s in among & self.ruled for joint, ends in self._moves[s].items() if state in ends
        )

    def pick(self, states: frozenset[State]) -> State:
        return min(states)

    def only(self, state: State) -> frozenset[State]:
        return frozenset([state])

    def count(self, states: frozenset[State]) -> int:
        return len({state[: self._visible] for state in states})


class SymbolicArena:
    def __init__(self, subject: Subject, compiler: Compiler) -> None:
        table = subject.table
        self._system = system = TransitionSystem(compiler, "auto")
        self._visible = len(subject.view.problem.variables)
        claimed, layers, fallback = thaw(subject, compiler, system)
        self.start = system.initial if table.complete else system.initial & claimed
        if table.cover == "all":
            self.start |= claimed
        self._rules, taken, untaken = system.empty, system.empty, dict[int, SymbolicSet]()
        for layer, (states, rules) in zip(table.layers, layers, strict=True):
            if layer.pursues not in untaken:
                untaken[layer.pursues] = system.satisfying(eq(subject.memory.pursued, layer.pursues))
            self._rules |= rules & (states := states & untaken[layer.pursues])
            untaken[layer.pursues] -= states
            taken |= states
        self._rules = (self._rules | (fallback - taken)) - system.goal
        self.ruled = system.states_of(self._rules)

    def satisfying(self, condition: Formula, among: SymbolicSet) -> SymbolicSet:
        return among & self._system.satisfying(condition)

    def successors(self, states: SymbolicSet) -> SymbolicSet:
        return self._system.outcomes(self._rules & states)

    def predecessors(self, states: SymbolicSet) -> SymbolicSet:
        return self._system.states_of(self._system.rules(states) & self._rules)

    def confined_to(self, states: SymbolicSet) -> Self:
        arena = copy(self)
        arena._rules = self._rules & states & self._system.rules(states, states)
        arena.ruled = self._system.states_of(arena._rules)
        return arena

    def inapplicable(self, states: SymbolicSet) -> list[tuple[State, Joint]]:
        stuck = (self._rules & states) - self._system.rules(self._system.states)
        return [self._system.pick_rule(stuck)] if stuck else []

    def step_into(self, state: State, among: SymbolicSet) -> tuple[State, Joint]:
        return self._system.pick_rule(self._system.rules(self.only(state)) & among & self._rules)

    def pick(self, states: SymbolicSet) -> State:
        return self._system.pick(states)

    def only(self, state: State) -> SymbolicSet:
        return self._system.singleton(state)

    def count(self, states: SymbolicSet) -> int:
        return self._system.count(states, self._visible)
