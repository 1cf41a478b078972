"""Verification state by state."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from itertools import product
from time import monotonic
from typing import TypeVar

from umop.model.agents import Joint
from umop.model.guarantees import Promise
from umop.model.variables import State
from umop.verification import verdict
from umop.verification.bounds import dearer_in_walk
from umop.verification.safety import broken_always
from umop.verification.subject import Subject
from umop.verification.verdict import Trace, Violation

Item = TypeVar("Item")


class TooLarge(Exception):
    """The walk has used up its budget."""


class Walk:
    """Visits every state that the plan can lead to, within a `budget` of states and transitions, and `seconds`."""

    def __init__(self, subject: Subject, budget: float, seconds: float) -> None:
        self._deadline = monotonic() + seconds
        self._subject = subject
        self._table = subject.table
        self._world = subject.view.stepper()
        self._budget = budget
        self.came_from: dict[State, tuple[State, Joint] | None] = {}
        self._goals: list[State] = []
        self._promised: dict[State, Promise] = {}
        self._moves: dict[State, dict[Joint, list[tuple[Joint, State]]]] = {}

    def violation(self) -> Violation | None:
        if found := self._explore():
            return found
        strays = [
            state for state in self.came_from if state not in self._moves and not self._world.is_goal(state)
        ]
        if self._subject.problem.always and (found := self._stray_safely(list(strays))):
            return found
        for promise in dict.fromkeys((self._table.promise, *self._promised.values())):
            if found := self._check(promise):
                return found
        if self._subject.claims_cost:
            starts = [
                state for state in self._world.initial_states() if self.came_from.get(state, ()) is None
            ]
            return dearer_in_walk(self._subject, self._moves, self._goals, starts)
        return self._abandoned(strays) if self._table.promise.tiers else None

    def start(self) -> Iterator[State]:
        table = self._table
        for state in self._metered(self._world.initial_states()):
            if table.complete or self._is_claimed(state):
                yield state
        if table.cover == "all":
            sizes = [variable.size for variable in self._subject.problem.variables]
            if max(sizes, default=0) > self._budget:
                raise TooLarge
            yield from filter(self._is_claimed, self._metered(product(*map(range, sizes))))

    def _is_claimed(self, state: State) -> bool:
        known = self._subject.plan_state(state)
        return known is not None and bool(self._table.diagram.descend(self._table.claimed, known))

    def _explore(self) -> Violation | None:
        self.came_from = dict.fromkeys(self.start())
        queue = deque(self.came_from)
        while queue:
            state = queue.popleft()
            if not self._subject.is_safe(state):
                return Violation(broken_always(self._subject.problem, state), self._trace_to(state))
            if self._world.is_goal(state):
                self._goals.append(state)
                continue
            known = self._subject.plan_state(state)
            layer = None if known is None else self._table.layer_of(known)
            joints = [] if known is None else list(self._metered(self._table.choices(known, layer)))
            if layer is None or not joints:
                before = self.came_from[state]
                if before is None or self._promised[before[0]].closed:
                    return Violation(verdict.NOT_COVERED, self._trace_to(state))
                continue
            self._promised[state] = self._table.layers[layer].promise
            self._moves[state] = {}
            for joint in joints:
                self._moves[state][joint] = list(self._metered(self._world.successors(state, joint)))
                if not self._moves[state][joint]:
                    return Violation(verdict.NOT_APPLICABLE, [*self._trace_to(state)[:-1], (state, joint)])
                for _, successor in self._moves[state][joint]:
                    if successor not in self.came_from:
                        self.came_from[successor] = state, joint
                        queue.append(successor)
        return None

    def _stray_safely(self, queue: list[State]) -> Violation | None:
        """Follow the safe actions from where the goal is lost. They may lead back to any rule."""
        problem, world = self._subject.problem, self._world
        for state in queue:
            if not self._subject.is_safe(state):
                return Violation(broken_always(problem, state), self._trace_to(state))
            if world.is_goal(state):
                continue
            known = self._subject.plan_state(state)
            joints = (
                []
                if known is None
                else list(self._metered(self._table.choices(known, self._table.layer_of(known))))
            )
            if not joints and self._outcomes(state):
                return Violation(verdict.NO_SAFE_ACTION, self._trace_to(state))
            for joint in joints:
                successors = [successor for _, successor in self._metered(world.successors(state, joint))]
                if not successors:
                    return Violation(verdict.NOT_APPLICABLE, [*self._trace_to(state)[:-1], (state, joint)])
                for successor in successors:
                    if successor not in self.came_from:
                        self.came_from[successor] = state, joint
                        queue.append(successor)
        return None

    def _outcomes(self, state: State) -> list[set[State]]:
        """The successors of each joint action that applies, whatever the plan says."""
        joints = self._metered(self._world.system_choices(state))
        found = ({t for _, t in self._metered(self._world.successors(state, joint))} for joint in joints)
        return [successors for successors in found if successors]

    def _check(self, promise: Promise) -> Violation | None:
        """Every state that is promised `promise` must keep it, and so must those it leads to if it is closed."""
        everywhere = promise == self._table.promise
        bound = {
            state: None for state, promised in self._promised.items() if everywhere or promised == promise
        }
        queue = list(bound) if promise.closed else []
        for state in queue:
            for joint, replies in self._moves[state].items():
                for _, successor in replies:
                    if successor in self._moves and successor not in bound:
                        bound[successor] = None
                        queue.append(successor)
                    elif successor not in self._moves and not self._world.is_goal(successor):
                        trace = [*self._trace_to(state)[:-1], (state, joint), (successor, None)]
                        return Violation(verdict.NOT_COVERED, trace)
        progressing = self._progressing(promise)
        stalled = next((state for state in bound if state not in progressing), None)
        if stalled is None:
            return None
        trace = self._trace_to(stalled)[:-1] + self._stall(stalled, progressing)
        return Violation(promise.failure, trace)

    def _progressing(self, promise: Promise) -> set[State]:
        """A state joins the goal once each of its duties is met by a successor that has joined."""
        duties: dict[State, set[Joint | State]] = defaultdict(set)
        met_by: dict[State, list[tuple[State, Joint | State]]] = defaultdict(list)
        for state, moves in self._moves.items():
            for joint, replies in moves.items():
                for environment, successor in replies:
                    duty = successor if promise.is_bounded else environment if promise.draws else joint
                    duties[state].add(duty)
                    met_by[successor].append((state, duty))
        joined = list(self._goals)
        for successor in joined:
            for state, duty in met_by[successor]:
                if duty in duties[state]:
                    duties[state].remove(duty)
                    if not duties[state]:
                        joined.append(state)
        return set(joined)

    def _stall(self, state: State, progressing: set[State]) -> Trace:
        """Follow the plan among the states that make no progress, until one repeats or has no rule."""
        trace: Trace = []
        seen = set()
        while state in self._moves and state not in seen:
            seen.add(state)
            moves = self._moves[state]
            joint = min(
                moves, key=lambda joint: sum(t in progressing for _, t in moves[joint]) / len(moves[joint])
            )
            trace.append((state, joint))
            state = next(successor for _, successor in moves[joint] if successor not in progressing)
        return [*trace, (state, None)]

    def _abandoned(self, strays: list[State]) -> Violation | None:
        """Search all that the strays lead to, for a way to the goal by actions after which `always` can be kept."""
        is_goal, queue = self._world.is_goal, list(strays)
        options: dict[State, list[set[State]]] = {}
        for state in queue:
            if state not in options and self._subject.is_safe(state):
                options[state] = [] if is_goal(state) else self._outcomes(state)
                queue += set[State]().union(*options[state])
        keepable = set(options)
        while doomed := {s for s in keepable if options[s] and not any(ts <= keepable for ts in options[s])}:
            keepable -= doomed
        sources = defaultdict(list)
        for state in keepable:
            for successor in (t for ts in options[state] if ts <= keepable for t in ts):
                sources[successor].append(state)
        hopeful = list(filter(is_goal, keepable))
        for state in hopeful:
            hopeful += sources.pop(state, ())
        abandoned = next(filter(set(hopeful).__contains__, strays), None)
        return None if abandoned is None else Violation(verdict.ABANDONED, self._trace_to(abandoned))

    def _trace_to(self, state: State) -> Trace:
        trace: Trace = [(state, None)]
        while step := self.came_from[trace[-1][0]]:
            trace.append(step)
        return trace[::-1]

    def _metered(self, items: Iterable[Item]) -> Iterator[Item]:
        for item in items:
            self._budget -= 1
            if self._budget < 0 or monotonic() > self._deadline:
                raise TooLarge
            yield item
