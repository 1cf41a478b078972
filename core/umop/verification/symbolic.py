"""Verification over sets of states."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from umop.model.guarantees import Promise
from umop.model.variables import State
from umop.symbolic.backend import Backend
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.settings import Settings
from umop.symbolic.setup import start_compiler
from umop.symbolic.system import TransitionSystem
from umop.verification import verdict
from umop.verification.bounds import dearer_in_sets
from umop.verification.safety import broken_always
from umop.verification.subject import Subject
from umop.verification.thaw import thaw
from umop.verification.verdict import Trace, Violation


class SymbolicCheck:
    """First takes the order of the layers as a proof. If that fails, it follows the plan from the start."""

    def __init__(self, subject: Subject, backend: Backend) -> None:
        self._table = table = subject.table
        compiler = start_compiler(subject.problem, backend, Settings())
        self._system = system = TransitionSystem(compiler, "auto")
        claimed, layers, fallback = thaw(subject, compiler, system)
        self._subject, self._problem = subject, subject.problem
        self._start = system.initial if table.complete else system.initial & claimed
        if table.cover == "all":
            self._start |= claimed

        self._layers: list[tuple[Promise, SymbolicSet, SymbolicSet]] = []
        """Each layer's promise, its rules where no earlier layer applies, and the states before it."""
        self._promised: dict[Promise, SymbolicSet] = defaultdict(lambda: system.empty)
        self._covered = taken = system.goal
        for layer, (states, rules) in zip(table.layers, layers, strict=True):
            rules &= system.keeping_always(states - taken)
            taken |= states
            self._layers.append((layer.promise, rules, self._covered))
            self._covered |= (ruled := system.states_of(rules))
            self._promised[layer.promise] |= ruled
        self._fallback = fallback & system.keeping_always(system.states_of(fallback) - taken)
        self.states = system.count(self._covered, len(subject.view.problem.variables))
        self._rings: list[SymbolicSet] = []

    def violation(self) -> Violation | None:
        is_proved = self._layers_prove_it()
        self._rules = self._system.empty
        for _, rules, _ in self._layers if self._subject.claims_cost or not is_proved else ():
            self._rules |= rules
        found = None if is_proved else next(self._violations(), None)
        if found or not self._subject.claims_cost:
            return found
        return dearer_in_sets(self._subject, self._system, self._rules, self._start & self._system.initial)

    def _layers_prove_it(self) -> bool:
        """Each layer leads only to states with its promise or a better one, and makes progress to earlier ones."""
        system, overall = self._system, self._table.promise
        if not self._start <= self._covered:
            return False
        at_least = dict.fromkeys(self._promised, system.goal)
        for promise, better in product(self._promised, repeat=2):
            if better.implies(promise):
                at_least[promise] |= self._promised[better]
        strays = system.empty
        for promise, rules, earlier in self._layers:
            if overall.closed and not promise.implies(overall):
                return False
            if promise.draws and not overall.draws:  # a draw may make progress where some one action does not
                return False
            part = system.around(rules)
            outcomes = part.outcomes(rules)
            if promise.closed and not outcomes <= at_least[promise]:
                return False
            if _stalling(part, rules, outcomes, earlier, promise):
                return False
            strays |= outcomes - self._covered
        if self._problem.always and not overall.closed:
            astray = (strays | system.outcomes(self._fallback)) - self._covered
            if (
                self._unsafe(astray)
                or self._left_alone(astray)
                or self._fallback - system.rules(system.states)
            ):
                return False
        return not overall.tiers or not strays & self._hopeful()

    def _violations(self) -> Iterator[Violation]:
        system, overall = self._system, self._table.promise
        if self._problem.always:
            yield from self._breaches()
        if uncovered := self._start - self._covered:
            yield Violation(verdict.NOT_COVERED, [(system.pick(uncovered), None)])
        inapplicable = self._rules - system.rules(system.states)
        reached = system.empty
        for ring in self._spread(self._start):
            self._rings.append(ring)
            reached |= ring
            if stuck := ring & inapplicable:
                state, joint = system.pick_rule(stuck)
                yield Violation(verdict.NOT_APPLICABLE, [*self._trace_to(state)[:-1], (state, joint)])
        for promise in dict.fromkeys((overall, *self._promised)):
            bound = reached & (self._covered - system.goal if promise == overall else self._promised[promise])
            if promise.closed:
                rings = []
                for ring in self._spread(bound):
                    rings.append(ring)
                    bound |= ring
                    if uncovered := ring - self._covered:
                        onward = self._trace_to(system.pick(uncovered), rings)
                        yield Violation(verdict.NOT_COVERED, self._trace_to(onward[0][0])[:-1] + onward)
            progressing = self._progressing(reached, promise)
            if stalled := bound - progressing:
                state = system.pick(next(ring & stalled for ring in self._rings if ring & stalled))
                trace = self._trace_to(state)[:-1] + self._stall(state, reached - progressing)
                yield Violation(promise.failure, trace)
        if overall.tiers and (abandoned := (reached - self._covered) & self._hopeful()):
            yield Violation(verdict.ABANDONED, self._trace_to(system.pick(abandoned)))

    def _breaches(self) -> Iterator[Violation]:
        """Follow the rules and the fallback together, to where `always` is broken or left to chance."""
        system, rules, rings = self._system, self._rules | self._fallback, []
        inapplicable = self._fallback - system.rules(system.states)
        for ring in self._spread(self._start, rules):
            rings.append(ring)
            if broken := self._unsafe(ring):
                state = system.pick(broken)
                yield Violation(broken_always(self._problem, state), self._trace_to(state, rings, rules))
            if (
                rings[1:]
                and not self._table.promise.closed
                and (alone := self._left_alone(ring - self._covered))
            ):
                yield Violation(verdict.NO_SAFE_ACTION, self._trace_to(system.pick(alone), rings, rules))
            if stuck := ring & inapplicable:
                state, joint = system.pick_rule(stuck)
                yield Violation(
                    verdict.NOT_APPLICABLE, [*self._trace_to(state, rings, rules)[:-1], (state, joint)]
                )

    def _unsafe(self, states: SymbolicSet) -> SymbolicSet:
        return states - self._system.keeping_always(states)

    def _left_alone(self, strays: SymbolicSet) -> SymbolicSet:
        """Those in which some action applies, and the plan gives none."""
        system = self._system
        alone = strays - system.states_of(self._fallback)
        return alone and alone & system.weak_preimage(system.states)

    def _spread(self, start: SymbolicSet, rules: SymbolicSet | None = None) -> Iterator[SymbolicSet]:
        """The states that the plan leads to, by their distance from `start`."""
        ring = seen = start
        while ring:
            yield ring
            ring = self._system.outcomes((rules or self._rules) & ring) - seen
            seen |= ring

    def _progressing(self, reached: SymbolicSet, promise: Promise) -> SymbolicSet:
        system, done = self._system, self._system.goal
        while True:
            rules = self._rules & (reached - done)
            joining = system.states_of(rules) - _stalling(
                system, rules, system.outcomes(rules), done, promise
            )
            if not joining:
                return done
            done |= joining

    def _hopeful(self) -> SymbolicSet:
        """The states from which some run reaches the goal, by actions after which `always` can be kept."""
        system = self._system
        keepable = system.keepable() if self._problem.always else None
        hopeful = new = system.goal
        while new := system.keeping_always(system.weak_preimage(new, within=keepable)) - hopeful:
            hopeful |= new
        return hopeful

    def _trace_to(
        self, state: State, rings: list[SymbolicSet] | None = None, rules: SymbolicSet | None = None
    ) -> Trace:
        system, rings, rules = self._system, rings or self._rings, rules or self._rules
        distance = next(number for number, ring in enumerate(rings) if ring & system.singleton(state))
        trace: Trace = [(state, None)]
        for ring in reversed(rings[:distance]):
            trace.append(system.pick_rule(system.rules(system.singleton(trace[-1][0])) & ring & rules))
        return trace[::-1]

    def _stall(self, state: State, stalled: SymbolicSet) -> Trace:
        """Follow the plan within `stalled`, until a state repeats or has no rule."""
        system, seen = self._system, self._system.empty
        staying = self._rules & system.rules(stalled)
        trapped = staying - system.rules(system.states - stalled)
        trace: Trace = []
        while rules := (trapped & (here := system.singleton(state) - seen)) or staying & here:
            seen |= here
            trace.append(step := system.pick_rule(rules))
            onward = system.outcomes(system.singleton(*step)) & stalled
            state = system.pick(onward & seen or onward)
        return [*trace, (state, None)]


def _stalling(
    system: TransitionSystem, rules: SymbolicSet, outcomes: SymbolicSet, done: SymbolicSet, promise: Promise
) -> SymbolicSet:
    """The states in which `rules`, which lead to `outcomes`, make too little progress into `done`."""
    progress = outcomes & done
    if promise.draws:
        possible, met = (system.choices_of(system.moves(target) & rules) for target in (outcomes, progress))
        return system.states_of((possible - met) | (rules - system.rules(outcomes)))
    failing = rules - system.rules(progress)
    if promise.is_bounded and progress != outcomes:
        failing |= rules & system.rules(outcomes - done)
    return system.states_of(failing)
