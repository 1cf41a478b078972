"""A plan set against a problem, which may differ from the one it was made for."""

from __future__ import annotations

from dataclasses import replace

from umop.base.errors import InputError
from umop.explicit.interpreter import Interpreter
from umop.model import formula as f
from umop.model.agents import Action, Agent
from umop.model.formula import Formula
from umop.model.memory import Memory
from umop.model.problem import Problem
from umop.model.variables import State, Variable
from umop.planning.registry import registry
from umop.plans.recall import Recall
from umop.plans.table import PlanTable


class Mismatch(Exception):
    """The plan cannot even be read in the given problem."""


class Subject:
    """Variables, values, agents and actions are matched by name.

    `problem` numbers its system agents and their actions as the plan does. An action that it lacks is
    added as one that never applies. Its variables end with its own memory of the past, and the plan's.
    """

    def __init__(self, table: PlanTable, problem: Problem) -> None:
        self.table = table
        is_own = problem is table.problem
        self.memory = (
            table.memory if is_own else _memory_in(_with_actions_of(table.problem, problem), table.memory)
        )
        self.problem, self._plans = self.memory.whole, table.memory.whole.variables
        self.stated_view = registry().view(self.memory.stated)
        self.view = Recall(self.memory).view(self.stated_view)
        self.same_variables = self.problem.variables == self._plans
        self.has_same_memory = is_own or Memory(problem).whole.variables == self._plans
        """Whether a plan for this problem would have just the same variables, and take the same turns."""
        self.claims_cost = table.cost is not None and bool(problem.costs)
        self._interpreter = Interpreter(self.problem)
        # From the initial states no run breaks them, which is checked apart.
        self._invariants = self.problem.invariants if table.cover == "all" else ()
        self._values = [] if self.same_variables else [self._conditions(v) for v in self._plans]

    def plan_state(self, state: State) -> State | None:
        """`state` as the plan knows it, or None if the plan has no such state."""
        if self._invariants and not self._interpreter.keeps_invariants(state):
            return None
        if self.same_variables:
            return state
        codes = []
        for variable, conditions in zip(self._plans, self._values, strict=True):
            if variable.is_number:
                at = self.problem.index[variable.name]
                code = variable.code(self.problem.variables[at].value(state[at]))
                found = [] if code is None else [code]
            else:
                found = [code for code, test in enumerate(conditions) if self._interpreter.holds(test, state)]
            if len(found) != 1:
                return None
            codes += found
        return tuple(codes)

    def is_safe(self, state: State) -> bool:
        return self._interpreter.is_safe(state)

    def plan_bit(self, owner: int, position: int) -> Formula:
        """When a bit of one of the plan's variables is set."""
        variable = self._plans[owner]
        if variable.is_number:
            return f.eq((variable - variable.low) // (1 << position) % 2, 1)
        return f.any_of(test for code, test in enumerate(self._values[owner]) if code >> position & 1)

    def known_to_plan(self) -> Formula:
        """Where `plan_state` is not None."""
        tests = list(self._invariants)
        for variable, conditions in zip(self._plans, self._values, strict=False):
            none, one = f.TRUE, f.FALSE
            for test in conditions:
                none, one = none & ~test, f.ite(test, none, one)
            tests.append(
                (variable >= variable.low) & (variable < variable.low + variable.size)
                if variable.is_number
                else one
            )
        return f.all_of(tests)

    def _conditions(self, variable: Variable) -> list[Formula]:
        if variable.is_number:
            if any(other.name == variable.name and other.is_number for other in self.problem.variables):
                return []
        else:
            tests = [self.view.has_value(variable, variable.value(code)) for code in range(variable.size)]
            if None not in tests:
                return [test for test in tests if test is not None]
        raise Mismatch(
            f"the plan reads the {variable.kind} variable {variable.name}, which this domain does not have"
        )


def _memory_in(problem: Problem, of_plan: Memory) -> Memory:
    memory = Memory(problem, of_plan)
    if of_plan.updates:
        try:
            replace(memory.whole)
        except InputError as error:
            raise Mismatch(f"the plan remembers what this domain cannot tell it: {error.message}") from None
    return memory


def _with_actions_of(old: Problem, new: Problem) -> Problem:
    agents = {agent.name: agent for agent in new.system}
    if agents.keys() != {agent.name for agent in old.system}:
        planned = ", ".join(agent.name for agent in old.system)
        raise Mismatch(
            f"the plan is for the system agents {planned}, but this domain has {', '.join(agents)}"
        )
    system = []
    for agent in old.system:
        actions = {action.name: action for action in agents[agent.name].actions}
        kept = [
            actions.pop(action.name, Action(action.name, precondition=f.FALSE)) for action in agent.actions
        ]
        system.append(Agent(agent.name, (*kept, *actions.values())))
    return replace(new, system=tuple(system))
