"""What the checks share: where each action applies, and which states can be reached."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from umop.base.lazy import lazy
from umop.lint.meter import Meter, TooCostly
from umop.lint.safety import Safety, about_now
from umop.model.agents import Action
from umop.model.formula import TRUE, Formula, all_of, conjuncts, subterms
from umop.symbolic.actions import action_relation
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem
from umop.view import View

# Budgets are in nodes, not seconds, so that the warnings repeat.
_REACHED_NODES = 20_000
_TOTAL_NODES = 500_000
_PRECONDITION_NODES = 50_000
_ACTIONS_AT_ONCE = 64
_STEP_COST = 30
_WITNESS_CHARACTERS = 400


class Usage(NamedTuple):
    """One action. `allowed` and `solvable` also range over the actions of the agents that it asks about."""

    title: str
    agent: int
    action: Action
    allowed: Node
    """Its precondition holds."""
    solvable: Node
    """Its effect has a solution too."""
    applies: Node
    """The states in `solvable`."""
    is_exact: bool
    """If not, its precondition was too costly, and `action` has only some of the conjuncts."""


class Example(NamedTuple):
    text: str
    bits: Mapping[int, bool]
    """Of the state and of the agents' actions. One that is missing is 0."""


class Reach(NamedTuple):
    states: Node
    complete: bool
    """If not, the search ran out of budget, and other states may be reachable too."""


def has_solution(compiler: Compiler, action: Action) -> Node:
    """Where its precondition holds and its effect has a solution, by the state and the actions asked about."""
    index, next_bits = compiler.problem.index, compiler.layout.next
    outputs = frozenset(bit for name in action.constrains for bit in next_bits[index[name]])
    return compiler.manager.exists(action_relation(compiler, action), outputs)


def takes_in(compiler: Compiler, agent: int, bits: Mapping[int, bool]) -> int:
    """The agent's action in an example."""
    return sum(bits.get(bit, False) << place for place, bit in enumerate(compiler.layout.action[agent]))


class Survey:
    def __init__(self, compiler: Compiler, view: View) -> None:
        self.compiler = compiler
        self.view = view
        self.problem = problem = compiler.problem
        self.manager = compiler.manager
        self.states = compiler.states()
        self.initial = compiler.compile(problem.initially) & self.states
        self.safety = Safety(compiler)
        self.goal = self.manager.false
        """Where a run is known to end, which it is not if the goal looks back."""
        if problem.goal is not None and about_now(problem.goal) is problem.goal:
            self.goal = compiler.compile(problem.goal) & self.states
        self.translated = bool(problem.sources) and not any(
            action.constrains_places for agent in problem.agents for action in agent.actions
        )
        """Whether a front end, and not the author, wrote the actions' variables and effects."""
        self._action_bits = compiler.layout.system_bits | compiler.layout.environment_bits
        self._agent_numbers = {agent.name: number for number, agent in enumerate(problem.agents)}
        self._meter = Meter(self.manager)
        self._choices: dict[int, Node] = {}

    @lazy
    def usages(self) -> list[Usage]:
        return [
            self._usage(number, code)
            for number, agent in enumerate(self.problem.agents)
            for code in range(len(agent.actions))
        ]

    @lazy
    def templates(self) -> list[list[Usage]]:
        """The usages, with the copies of one text together."""
        copies: dict[object, list[Usage]] = {}
        for number, usage in enumerate(self.usages):
            copies.setdefault(usage.action.place or number, []).append(usage)
        return list(copies.values())

    def system(self) -> TransitionSystem:
        """The moves, for one more question. It and they raise `TooCostly` where a team's joint moves are too many."""
        if self._system is None:
            raise TooCostly
        self._meter.renew()
        return self._system

    @lazy
    def _weakened(self) -> dict[Formula, Formula]:
        """For each precondition whose BDD is too large, the conjuncts that fit. One about a whole team may be."""
        weakened = {}
        for agent in self.problem.agents if len(self.problem.agents) > 1 else ():
            for action in agent.actions:
                parts, together = conjuncts(action.precondition), self.manager.true
                for count, part in enumerate(parts if len(parts) > 2 else ()):
                    together &= self.compiler.compile(part)
                    if self.manager.size(together) > _PRECONDITION_NODES:
                        weakened[action.precondition] = all_of(parts[:count])
                        break
        return weakened

    @lazy
    def _system(self) -> TransitionSystem | None:
        if self._weakened:
            return None
        problem, compiler = self.problem, self.compiler
        if problem.always or problem.objective.first_look_back is not None:
            problem = replace(problem, goal=TRUE, always=(), repeatedly=(), assumptions=())
        if problem is not self.problem or len(problem.agents) > 1:
            compiler = Compiler(problem, compiler.layout, self._meter)
        try:
            return TransitionSystem(compiler, "auto")
        except TooCostly:
            return None

    @lazy
    def reach(self) -> Reach:
        """What a run can meet. It ends at the goal, and before a state that breaks `always`."""
        return self._explore(self.initial, self.goal)

    @lazy
    def reach_past_goal(self) -> Reach:
        return self._explore(self.reach.states, self.manager.false) if self.reach.complete else self.reach

    @lazy
    def reach_anyhow(self) -> Reach:
        """Past the goal, and past a broken `always` too."""
        if not self.problem.always or not self.reach_past_goal.complete:
            return self.reach_past_goal
        return self._explore(self.initial | self.reach_past_goal.states, self.manager.false, safely=False)

    def is_empty(self, node: Node) -> bool:
        return bool(node == self.manager.false)

    def without_actions(self, node: Node) -> Node:
        return self.manager.exists(node, self._action_bits)

    def stuck(self, agent: int, among: Node) -> Node:
        """Where the agent has no applicable action."""
        applies = [usage.applies for usage in self.usages if usage.agent == agent]
        for start in range(0, len(applies), _ACTIONS_AT_ONCE):
            among &= ~self.manager.any_of(applies[start : start + _ACTIONS_AT_ONCE])
        return among

    def witness(self, suspects: Node, past_goal: bool = True) -> str | None:
        example = self.example(suspects, past_goal)
        return example.text if example else None

    def example(self, suspects: Node, past_goal: bool = True) -> Example | None:
        """The most telling of `suspects`, or None if none of them can be reached safely."""
        if self.is_empty(suspects) or self.is_empty(suspects := suspects & self.states):
            return None
        for kind, states in self._kinds_of_witness(past_goal):
            with suppress(TooCostly):
                if not self.is_empty(found := self.safety.first_safe(suspects & states).states):
                    bits = self.manager.pick(found)
                    return Example(kind.format(self.show(bits)), bits)
        return None

    def show(self, bits: Mapping[int, bool]) -> str:
        text = self.view.show_state(self.compiler.layout.state_of(bits))
        return text[:_WITNESS_CHARACTERS] + "..." * (len(text) > _WITNESS_CHARACTERS)

    def _kinds_of_witness(self, past_goal: bool) -> Iterator[tuple[str, Node]]:
        yield "the initial state {}", self.initial & ~self.goal
        yield "the reachable state {}", self.reach.states & ~self.goal
        yield "the goal state {}", self.reach.states
        if not self.reach.complete:
            yield "the state {} (which may be unreachable)", ~self.goal
        if past_goal:
            yield "the state {} (which lies past the goal)", self.reach_past_goal.states

    def _explore(self, start: Node, final: Node, safely: bool = True) -> Reach:
        if start == self.states or self.is_empty(start):
            return Reach(start, complete=start == self.states)
        reached, frontier = SymbolicSet(self.manager, self.manager.false), SymbolicSet(self.manager, start)
        spent, system = 0, None
        with suppress(TooCostly):
            while True:
                if safely:
                    frontier = SymbolicSet(self.manager, self.safety.all_safe(frontier.node))
                reached |= frontier
                spent += frontier.nodes + _STEP_COST
                if not frontier or reached.nodes > _REACHED_NODES or spent > _TOTAL_NODES:
                    break
                system = system or self.system()
                frontier = system.image(frontier - SymbolicSet(self.manager, final)) - reached
        return Reach(reached.node, complete=not frontier)

    def _usage(self, number: int, code: int) -> Usage:
        compiler, manager, problem = self.compiler, self.manager, self.problem
        agent = problem.agents[number]
        action = agent.actions[code]
        is_exact = action.precondition not in self._weakened
        if not is_exact:
            action = action._replace(precondition=self._weakened[action.precondition])
        asked = {self._agent_numbers[node.value[0]] for node in subterms(action.effect) if node.op == "does"}
        company = manager.all_of(
            compiler.takes(number, code) if other == number else self._choices_of(other)
            for other in sorted(asked)
        )
        solvable = has_solution(compiler, action) & company
        title = self.view.action_name(agent, code) + f" of {agent.name}" * (len(problem.agents) > 1)
        allowed = compiler.compile(action.precondition) & company
        applies = self.without_actions(solvable) if asked else solvable
        return Usage(title, number, action, allowed, solvable, applies, is_exact)

    def _choices_of(self, agent: int) -> Node:
        """The agent takes an action whose precondition holds."""
        if agent not in self._choices:
            self._choices[agent] = self.manager.any_of(
                self.compiler.takes(agent, code) & self.compiler.compile(action.precondition)
                for code, action in enumerate(self.problem.agents[agent].actions)
            )
        return self._choices[agent]
