"""The transition system: what an algorithm sees of the encoding."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from math import inf

from umop.base.lazy import lazy
from umop.model.agents import Joint
from umop.model.circuit import Circuit, as_circuit
from umop.model.formula import FALSE, Formula, conjuncts
from umop.model.variables import State
from umop.symbolic.boxes import actions_in, box_around
from umop.symbolic.branch import NO_BITS, Bits, Branch
from umop.symbolic.compiler import Compiler
from umop.symbolic.conjunctive import conjunctive_branch
from umop.symbolic.disjunctive import disjunctive_branches, suits_disjunction
from umop.symbolic.layout import encode
from umop.symbolic.manager import Node
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.settings import Cover, Partition
from umop.symbolic.substitution import Substitution

_REACH_STEPS = 300
_REACH_NODES = 20_000
_INVARIANT_NODES = 500_000
_TEAM = 3
_FEW_INITIAL = 16
"""Reachability is worth trying when at most one state in this many is initial."""


class TransitionSystem:
    """Images and preimages over sets of states. A *rule* pairs a state with a joint system action.

    `states` is every state in play, and every set that comes out lies within it. After `restrict`, an action that
    may lead out of play does not exist.
    """

    def __init__(
        self, compiler: Compiler, partition: Partition, on_step: Callable[[SymbolicSet], None] | None = None
    ) -> None:
        problem = compiler.problem
        self._on_step = on_step
        self._compiler = compiler
        self._layout = compiler.layout
        self._manager = compiler.manager
        self._partition = partition
        self._parts: dict[object, TransitionSystem] = {}
        self.empty = self._wrap(self._manager.false)
        self.states = self._all = self._valid = self._wrap(self._compiler.states())
        self.goal = self.keeping_always(self.satisfying(problem.goal if problem.goal is not None else FALSE))
        self._is_restricted = False

    def encode(self) -> None:
        """Build the transition relation now, and not on first use."""
        self._branches  # noqa: B018

    def around(self, rules: SymbolicSet) -> TransitionSystem:
        """A system that is exact for these rules. If they leave most of a team no freedom, it is far smaller."""
        compiler = self._narrowest(rules)
        if compiler is self._compiler:
            return self
        if (key := (*compiler.box.items(), actions := actions_in(compiler, rules.node))) not in self._parts:
            part = copy(self)
            vars(part).pop("_branches", None)
            part._compiler, part._parts = compiler.within(compiler.box, actions), {}
            self._parts = {key: part}  # neighbouring layers tend to share one
        return self._parts[key]

    def _narrowest(self, members: SymbolicSet) -> Compiler:
        compiler, problem = self._compiler, self._compiler.problem
        if members and len(problem.system) >= _TEAM and not compiler.box:
            box = box_around(compiler, members.node)
            if 2 * sum(len(self._layout.current[variable]) for variable in box) > len(
                self._layout.state_bits
            ):
                return compiler.within(box, ())
        return compiler

    @lazy
    def _branches(self) -> Sequence[Branch | Substitution]:
        compiler = self._compiler
        branches: Sequence[Branch | Substitution]
        if self._circuit:
            branches = [Substitution(compiler, self._circuit, lambda: conjunctive_branch(compiler, "auto"))]
        elif self._partition == "auto" and suits_disjunction(compiler.problem):
            branches = disjunctive_branches(compiler)
        else:
            branches = [conjunctive_branch(compiler, self._partition)]
        compiler.forget()
        return branches

    @lazy
    def _circuit(self) -> Circuit | None:
        return (
            as_circuit(self._compiler.problem)
            if self._partition == "auto" and not self._compiler.box
            else None
        )

    @lazy
    def initial(self) -> SymbolicSet:
        return self._wrap(self._compiler.compile(self._compiler.problem.initially)) & self._valid

    def keeping_always(self, states: SymbolicSet) -> SymbolicSet:
        """Those of `states` that break no `always`. The rules are taken one by one: all together can be vast."""
        rules = conjuncts(self._compiler.problem.objective.safe)
        compiler = self._narrowest(states) if rules else self._compiler
        for rule in rules:
            states = states and states & self._wrap(compiler.compile(rule))
        return states

    def taking(self, agent: int, action: int) -> SymbolicSet:
        """Every state, paired with each joint action in which this agent takes this action."""
        return self._wrap(self._compiler.takes(agent, action))

    @lazy
    def _safe(self) -> SymbolicSet:
        return self.keeping_always(self._valid)

    def weak_preimage(self, towards: SymbolicSet, within: SymbolicSet | None = None) -> SymbolicSet:
        """States with an action that may lead into `towards` and, if given, cannot lead out of `within`."""
        return self._preimage(towards, within, NO_BITS)

    def strong_preimage(self, towards: SymbolicSet) -> SymbolicSet:
        """States with an action that applies, and that must lead into `towards`."""
        return self._preimage(towards, towards, NO_BITS)

    def rules(self, towards: SymbolicSet, within: SymbolicSet | None = None) -> SymbolicSet:
        """The rules behind `weak_preimage`."""
        return self._preimage(towards, within, self._layout.system_bits)

    def environment_choices(self, towards: SymbolicSet, within: SymbolicSet | None = None) -> SymbolicSet:
        """States paired with each joint environment action under which one of `rules` may reach `towards`."""
        return self._preimage(towards, within, self._layout.environment_bits)

    def moves(self, towards: SymbolicSet) -> SymbolicSet:
        """States with a joint action of each side that may together lead into `towards`."""
        moves = self._raw_preimage(towards, None, self._layout.system_bits | self._layout.environment_bits)
        return moves & self.safe_rules if self._is_restricted else moves

    @lazy
    def safe_rules(self) -> SymbolicSet:
        """The rules that cannot lead out of play."""
        return self.rules(self.states, self.states)

    def rules_of(self, moves: SymbolicSet) -> SymbolicSet:
        return self._wrap(self._manager.exists(moves.node, self._layout.environment_bits))

    def choices_of(self, moves: SymbolicSet) -> SymbolicSet:
        return self._wrap(self._manager.exists(moves.node, self._layout.system_bits))

    def image(self, states: SymbolicSet) -> SymbolicSet:
        """The successors of `states` under any action."""
        if self._is_restricted:
            return self.outcomes(self.safe_rules & states)
        return self._union(branch.image(states.node, labelled=False) for branch in self._branches)

    def outcomes(self, rules: SymbolicSet) -> SymbolicSet:
        """The states that `rules` may lead to."""
        return self._union(branch.image(rules.node, labelled=True) for branch in self._branches)

    def states_of(self, pairs: SymbolicSet) -> SymbolicSet:
        """The states in a set of rules or of environment choices."""
        action_bits = self._layout.system_bits | self._layout.environment_bits
        return self._wrap(self._manager.exists(pairs.node, action_bits))

    def satisfying(self, condition: Formula) -> SymbolicSet:
        return self._wrap(self._compiler.compile(condition)) & self.states

    def count(self, states: SymbolicSet, variables: int | None = None) -> int:
        """With `variables`, states that agree on the first so many count as one."""
        layout = self._layout
        ignored = frozenset(
            bit for bits in layout.current[variables:] for bit in bits if variables is not None
        )
        node = self._manager.exists(states.node, ignored) if ignored else states.node
        return self._manager.count(node) >> (layout.size - len(layout.state_bits) + len(ignored))

    def pick(self, states: SymbolicSet) -> State:
        """One member of a set that is not empty."""
        return self._layout.state_of(self._manager.pick(states.node))

    def pick_rule(self, rules: SymbolicSet) -> tuple[State, Joint]:
        values = self._manager.pick(rules.node)
        return self._layout.state_of(values), self._layout.joint_of(values)

    def pick_environment(self, moves: SymbolicSet) -> Joint:
        """The joint environment action of one of `moves`."""
        return self._layout.environment_of(self._manager.pick(moves.node))

    def singleton(self, state: State, joint: Joint | None = None) -> SymbolicSet:
        """The set of one state or, with `joint`, of one rule."""
        values = encode(self._layout.current, state)
        if joint is not None:
            values |= encode(self._layout.system_action, joint)
        return self._wrap(self._manager.cube(values))

    def is_deterministic(self) -> bool:
        """Whether each joint system action has at most one successor in every reachable state."""
        reached = frontier = self.initial
        ambiguous = self._ambiguous
        while frontier and ambiguous:
            if frontier & ambiguous:
                return False
            images = [branch.image(frontier.node, labelled=False) for branch in self._branches]
            frontier = self._union(images, among=self._all) - reached
            reached |= frontier
        return True

    def _ambiguous_pairs(self) -> Iterator[Node]:
        system_bits = self._layout.system_bits
        for branch in self._branches:
            if not branch.deterministic:
                for bit in map(self._manager.bit, branch.changed_bits):
                    sets, clears = (branch.preimage(target, None, system_bits) for target in (bit, ~bit))
                    yield self._manager.and_exists(sets, clears, system_bits)

    @lazy
    def _ambiguous(self) -> SymbolicSet:
        """States in which some action has two successors."""
        return self._union(self._ambiguous_pairs(), among=self._all)

    def rules_among(self, rules: SymbolicSet, towards: SymbolicSet) -> SymbolicSet:
        return self._union([branch.rules_among(rules.node, towards.node) for branch in self._branches])

    def narrow(self, cover: Cover) -> None:
        """Take out of play what `cover` does not ask for.

        Under `all`, that is every state that breaks an invariant. Otherwise it is unreachable states, as far as
        that is cheap. The budgets are in steps and nodes, not seconds, so that runs repeat.
        """
        if cover == "all":
            self.states = self._keeping_invariants(inf)
        elif self.count(self.initial) * _FEW_INITIAL <= self.count(self.states):
            reachable = None if self._circuit else self._reachable()
            self.states = self._keeping_invariants(_INVARIANT_NODES) if reachable is None else reachable
        self.goal &= self.states
        if not self._compiler.problem.always:
            self._all = self.states

    def restrict(self, for_ever: bool) -> None:
        """Compile `always` to the moves that are allowed: those that surely keep it in the next state.

        That is enough for a plan that risks no dead end. For one that does, it must be keepable `for_ever` after.
        """
        self.states = self.keepable() if for_ever else self.states & self._safe
        self._is_restricted = True

    def keepable(self) -> SymbolicSet:
        """Where `always` can be kept for sure: for ever, or until the goal or a state in which nothing applies."""
        states = self.states & self._safe
        ends = self.goal | (states - self.weak_preimage(self._all))
        while (kept := ends | (states & self.strong_preimage(states))) != states:
            states = kept
        return states

    def _reachable(self) -> SymbolicSet | None:
        reached = self.initial
        for _ in range(_REACH_STEPS):
            before = reached
            for branch in self._branches:
                reached |= self._union([branch.image((reached & self._safe).node, labelled=False)])
                if reached.nodes > _REACH_NODES:
                    return None
            if reached == before:
                return reached
        return None

    def _keeping_invariants(self, max_nodes: float) -> SymbolicSet:
        states = self.states
        for invariant in self._compiler.problem.invariants:
            narrower = states & self.satisfying(invariant)
            if narrower.nodes > max_nodes:
                break
            states = narrower
        return states

    def _preimage(self, towards: SymbolicSet, within: SymbolicSet | None, keep: Bits) -> SymbolicSet:
        if self._is_restricted:
            towards, within = towards & self.states, self.states if within is None else within & self.states
        return self._raw_preimage(towards, within, keep)

    def _raw_preimage(self, towards: SymbolicSet, within: SymbolicSet | None, keep: Bits) -> SymbolicSet:
        bound = None if within is None else within.node
        return self._union([branch.preimage(towards.node, bound, keep) for branch in self._branches])

    def _union(self, nodes: Iterable[Node], among: SymbolicSet | None = None) -> SymbolicSet:
        bound = (self.states if among is None else among).node
        result = self._wrap(self._manager.any_of([node & bound for node in nodes]))
        if self._on_step:
            self._on_step(result)
        return result

    def _wrap(self, node: Node) -> SymbolicSet:
        return SymbolicSet(self._manager, node)
