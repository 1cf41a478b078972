"""The meaning of a Problem, one state at a time (the paper's section 4.2)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random
from typing import Any

from umop.explicit.solver import Assignment, evaluate, shuffled, solutions
from umop.explicit.stepper import Stepper
from umop.model.agents import Action, Joint
from umop.model.formula import Formula, all_of, subterms
from umop.model.problem import Problem
from umop.model.variables import State


class Interpreter(Stepper):
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._invariants = all_of(problem.invariants)
        self._agents = {agent.name: number for number, agent in enumerate(problem.agents)}

    def initial_states(self, rng: Random | None = None) -> Iterator[State]:
        unknowns = {("var", variable.name): variable for variable in self.problem.variables}
        blank = (0,) * len(unknowns)
        for values in solutions(evaluate(self.problem.initially, lambda leaf: leaf), unknowns, rng):
            yield self._updated(blank, values)

    def is_goal(self, state: State) -> bool:
        return self.holds(self.problem.objective.end, state)

    def keeps_invariants(self, state: State) -> bool:
        return self.holds(self._invariants, state)

    def is_safe(self, state: State) -> bool:
        return self.holds(self.problem.objective.safe, state)

    def is_in_play(self, state: State) -> bool:
        return self.keeps_invariants(state) and self.is_safe(state)

    def holds(self, condition: Formula, state: State) -> bool:
        return self._evaluate(condition, state, ()) is True

    def values(self, terms: Sequence[Formula], state: State) -> list[Any]:
        return [self._evaluate(term, state, ()) for term in terms]

    def system_choices(self, state: State, rng: Random | None = None) -> Iterator[Joint]:
        return self._choices(state, range(len(self.problem.system)), rng)

    def environment_choices(self, state: State, rng: Random | None = None) -> Iterator[Joint]:
        return self._choices(state, range(len(self.problem.system), len(self.problem.agents)), rng)

    def outcomes(
        self, state: State, joint: Joint, environment: Joint, rng: Random | None = None
    ) -> Iterator[State]:
        everyone = joint + environment
        actions = [agent.actions[number] for agent, number in zip(self.problem.agents, everyone, strict=True)]
        claimed = [name for action in actions for name in set(action.constrains)]
        if len(claimed) > len(set(claimed)) or not all(self.holds(a.precondition, state) for a in actions):
            return
        effects = Formula("and", tuple(action.effect for action in actions))
        for values in self._next_values(effects, claimed, state, everyone, rng):
            yield self._updated(state, values)

    def _choices(self, state: State, agents: range, rng: Random | None) -> Iterator[Joint]:
        options = [
            [(n, a) for n, a in enumerate(self.problem.agents[agent].actions) if self._may_apply(a, state)]
            for agent in agents
        ]

        def extend(joint: Joint, claimed: frozenset[str]) -> Iterator[Joint]:
            if len(joint) == len(options):
                yield joint
                return
            for number, action in shuffled(options[len(joint)].copy(), rng):
                if claimed.isdisjoint(action.constrains):
                    yield from extend((*joint, number), claimed.union(action.constrains))

        return extend((), frozenset()) if all(options) else iter(())

    def _may_apply(self, action: Action, state: State) -> bool:
        if not self.holds(action.precondition, state):
            return False
        if any(node.op == "does" for node in subterms(action.effect)):
            return True
        return next(self._next_values(action.effect, action.constrains, state, (), None), None) is not None

    def _next_values(
        self, effect: Formula, names: Sequence[str], state: State, everyone: Joint, rng: Random | None
    ) -> Iterator[Assignment]:
        problem = self.problem
        unknowns = {("next", name): problem.variables[problem.index[name]] for name in sorted(names)}
        return solutions(self._evaluate(effect, state, everyone), unknowns, rng)

    def _evaluate(self, formula: Formula, state: State, everyone: Joint) -> Any:
        index, variables = self.problem.index, self.problem.variables

        def known(leaf: Formula) -> Any:
            if leaf.op == "var":
                position = index[leaf.value]
                return variables[position].value(state[position])
            if leaf.op == "does":
                agent = self._agents[leaf.value[0]]
                return self.problem.agents[agent].actions[everyone[agent]].name == leaf.value[1]
            return leaf

        return evaluate(formula, known)

    def _updated(self, state: State, values: Assignment) -> State:
        codes = list(state)
        for (_, name), value in values.items():
            position = self.problem.index[name]
            codes[position] = self.problem.variables[position].code(value) or 0
        return tuple(codes)
