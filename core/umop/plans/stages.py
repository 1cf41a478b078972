"""A plan that is pieced together from small parts of the problem."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence

from umop.model.agents import Joint
from umop.model.formula import Formula
from umop.model.guarantees import Promise
from umop.plans.draft import Coverage, Draft, Frozen
from umop.plans.table import Layer
from umop.plans.transfer import to_diagram
from umop.symbolic.actions import is_functional
from umop.symbolic.compiler import Compiler
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem


class StagedPlan(Draft):
    """Each stage is a transition system of its own. The whole problem's is never built."""

    def __init__(
        self,
        compiler: Compiler,
        promise: Promise,
        on_step: Callable[[SymbolicSet], None],
        on_growth: Callable[[Draft], None],
    ) -> None:
        self._on_growth = on_growth
        self._compiler = compiler
        self._promise = promise
        self._on_step = on_step
        self._layers: list[tuple[TransitionSystem, SymbolicSet, SymbolicSet]] = []
        self.gave_up = True  # stages prove nothing about the whole
        self.initial = self.satisfying(compiler.problem.initially)
        self.covered = self.initial - self.initial

    def stage(
        self, box: Mapping[int, Collection[int]], actions: Sequence[Collection[int]]
    ) -> TransitionSystem:
        """Where each variable of `box` has one of its codes, and each system agent one of its `actions`.

        A move that may leave the box, or break `always`, does not exist. Its goal states count as covered.
        """
        system = TransitionSystem(self._compiler.within(box, actions), "auto", self._on_step)
        system.restrict(for_ever=False)
        self.covered |= system.goal
        return system

    def satisfying(self, condition: Formula) -> SymbolicSet:
        return SymbolicSet(
            self._compiler.manager, self._compiler.compile(condition) & self._compiler.states()
        )

    def fixed_in(self, states: SymbolicSet) -> dict[int, int]:
        """The variables that have the same code in all of a set that is not empty, with that code."""
        compiler = self._compiler
        manager, sample = compiler.manager, compiler.layout.state_of(compiler.manager.pick(states.node))
        return {
            variable: code
            for variable, (bits, code) in enumerate(zip(compiler.layout.current, sample, strict=True))
            if states.node & ~compiler.holds(bits, code) == manager.false
        }

    def add_rules(self, stage: TransitionSystem, rules: SymbolicSet) -> None:
        """One more layer. Its rules must be the stage's, and may lead into what is covered."""
        if rules := rules - self.covered:
            self._layers.append((stage, stage.states_of(rules), rules))
            self.covered |= self._layers[-1][1]
            self._on_growth(self)

    def coverage(self) -> Coverage:
        manager, layout = self._compiler.manager, self._compiler.layout
        uncovered, others = self.initial - self.covered, layout.size - len(layout.state_bits)
        return Coverage(
            manager.count(self.initial.node) >> others,
            {self._promise: manager.count((self.initial & self.covered).node) >> others},
            layout.state_of(manager.pick(uncovered.node)) if uncovered else None,
            len(self._layers),
            manager.size(*[rules.node for _, _, rules in self._layers]),
        )

    def freeze(self) -> Frozen:
        sets = [members for _, *pair in self._layers for members in pair]
        diagram, (claimed, *roots) = to_diagram(self._compiler, [self.initial & self.covered, *sets])
        pairs = enumerate(zip(roots[0::2], roots[1::2], strict=True), 1)
        return Frozen(
            diagram, tuple(Layer(*pair, self._promise, distance) for distance, pair in pairs), claimed
        )

    def find_sequence(self) -> list[Joint] | None:
        here, sequence = self.initial, []
        for stage, states, rules in reversed(self._layers):
            if here & states:
                state, joint = stage.pick_rule(rules & here)
                here = stage.outcomes(stage.singleton(state, joint))
                if stage.count(here) > 1:
                    return None
                sequence.append(joint)
        compiler = self._compiler
        agents = compiler.problem.system
        if not compiler.problem.environment and all(
            is_functional(compiler, a) for each in agents for a in each.actions
        ):
            return sequence
        return sequence if TransitionSystem(compiler, "auto").is_deterministic() else None
