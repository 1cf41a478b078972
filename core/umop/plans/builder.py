"""Growing a plan backwards from the goal, one layer of states at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, groupby

from umop.model.agents import Joint
from umop.model.guarantees import STRONG, Guarantee, Promise, promise_of
from umop.plans.draft import Coverage, Draft, Frozen
from umop.plans.table import Layer
from umop.plans.transfer import to_diagram
from umop.symbolic.compiler import Compiler
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.settings import Cover
from umop.symbolic.system import TransitionSystem

_MANY_LAYERS = 256


@dataclass(slots=True)
class _Pending:
    """A layer whose rules are either given, or derived from `towards` and `within` when needed."""

    states: SymbolicSet
    promise: Promise
    towards: SymbolicSet
    within: SymbolicSet | None = None
    rules: SymbolicSet | None = None
    derived: SymbolicSet | None = None


class PlanBuilder(Draft):
    """`covered` starts as the goal. Each layer adds states that have no rule yet."""

    def __init__(
        self,
        compiler: Compiler,
        system: TransitionSystem,
        promise: Promise,
        cover: Cover,
        on_growth: Callable[[Draft], None],
    ) -> None:
        self._on_growth = on_growth
        self._compiler = compiler
        self._system = system
        self._promise = promise
        self._cover = cover
        self._has_always = bool(compiler.problem.always)
        self._must_not_stray = self._has_always and promise.strays
        self._layers: list[_Pending] = []
        self._depth = 0
        self._initial_by_promise: dict[Promise, SymbolicSet] = defaultdict(lambda: system.empty)
        self._initial_by_promise[STRONG] = system.initial & system.goal
        self.covered = system.goal
        self.uncovered_initial = system.initial - system.goal

    @property
    def finished(self) -> bool:
        """Whether all that the user asked for is covered, so that the search may stop."""
        return self._cover == "initial" and not self.uncovered_initial and not self._must_not_stray

    @property
    def frontier(self) -> SymbolicSet:
        """The last layer, or all of `covered` if that has the smaller BDD. A breadth-first step may use either."""
        last = self._layers[-1].states if self._layers else self.covered
        return last if last.nodes <= self.covered.nodes else self.covered

    def add_layer(
        self,
        states: SymbolicSet,
        towards: SymbolicSet,
        within: SymbolicSet | None = None,
        guarantee: Guarantee | None = None,
    ) -> bool:
        """In `states`, allow each action that may lead into `towards` and cannot lead out of `within`.

        Says whether any of the states was new. `guarantee` is for a layer that promises more than the plan.
        """
        return self._add(
            _Pending(
                (states & self._system.states if self._has_always else states) - self.covered,
                self._promised(guarantee),
                towards,
                within,
            )
        )

    def add_rules(self, rules: SymbolicSet, guarantee: Guarantee | None = None) -> bool:
        """Like `add_layer`, for an algorithm that picks the actions itself."""
        rules -= self.covered
        if self._has_always:
            rules &= self._system.safe_rules
        states = self._system.states_of(rules)
        return self._add(_Pending(states, self._promised(guarantee), self.covered, rules=rules))

    def trace(self) -> list[Joint] | None:
        """The actions from the farthest covered initial state, or None if one of them has two outcomes."""
        system, layers, sequence = self._system, self._layers[: self._depth], []
        if not layers:
            return []
        here = system.singleton(system.pick(layers[-1].states & system.initial))
        for layer in reversed(layers):
            if here & layer.states:
                if layer.rules is None:
                    there = system.singleton(system.pick(system.image(here) & layer.towards))
                    rules = system.rules(there)
                else:
                    rules = layer.rules
                state, joint = system.pick_rule(rules & here)
                outcomes = system.outcomes(system.singleton(state, joint))
                here = system.singleton(system.pick(outcomes))
                if here != outcomes:
                    return None
                sequence.append(joint)
        return sequence if here <= system.goal else None

    def _promised(self, guarantee: Guarantee | None) -> Promise:
        return promise_of(guarantee) if guarantee else self._promise

    def _add(self, layer: _Pending) -> bool:
        if not layer.states:
            return False
        self._layers.append(layer)
        self.covered |= layer.states
        if reached := self.uncovered_initial & layer.states:
            self._initial_by_promise[layer.promise] |= reached
            self.uncovered_initial -= reached
            self._depth = len(self._layers)
        self._on_growth(self)
        return True

    def coverage(self) -> Coverage:
        system = self._system
        return Coverage(
            system.count(system.initial),
            {promise: system.count(states) for promise, states in self._initial_by_promise.items()},
            system.pick(self.uncovered_initial) if self.uncovered_initial else None,
            self._depth,
            self._compiler.manager.size(*[(layer.rules or layer.states).node for layer in self._layers]),
        )

    def find_sequence(self) -> list[Joint] | None:
        sequence = None if self._promise.draws else self.trace()
        return sequence if sequence is not None and self._system.is_deterministic() else None

    def freeze(self) -> Frozen:
        sets = [self.covered if self._cover == "all" else self._system.initial - self.uncovered_initial]
        needs_fallback = self._has_always and not self._promise.closed
        sets.append(self._system.safe_rules - self.covered if needs_fallback else self._system.empty)
        self._derive([layer for layer in self._layers if layer.derived is None])
        for layer in self._layers:
            sets += [layer.states, layer.derived or self._system.empty]
        diagram, (claimed, fallback, *roots) = to_diagram(self._compiler, sets)
        promises = [layer.promise for layer in self._layers]
        return Frozen(
            diagram, tuple(map(Layer, roots[0::2], roots[1::2], promises, count(1))), claimed, fallback
        )

    def _derive(self, layers: list[_Pending]) -> None:
        system = self._system
        rules = lru_cache(maxsize=1)(system.rules)
        for within, alike in groupby(layers, key=lambda layer: layer.within):
            run = list(alike)
            if len(run) > _MANY_LAYERS:
                self._derive_by_halves(run, system.rules(system.states, within))
                continue
            for layer in run:
                layer.derived = layer.rules or rules(layer.towards, within) & layer.states

    def _derive_by_halves(self, layers: list[_Pending], candidates: SymbolicSet) -> None:
        """Deal the candidates out, so that thousands of layers do not each go through thousands of actions."""
        states = self._compiler.manager.any_of([layer.states.node for layer in layers])
        candidates &= SymbolicSet(self._compiler.manager, states)
        if len(layers) == 1:
            layers[0].derived = layers[0].rules or self._system.rules_among(candidates, layers[0].towards)
        else:
            self._derive_by_halves(layers[: len(layers) // 2], candidates)
            self._derive_by_halves(layers[len(layers) // 2 :], candidates)
