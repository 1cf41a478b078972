"""Running with memory. The tools work on states that end with it, through a view that keeps it out of sight."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import Any

from umop.explicit.interpreter import Interpreter
from umop.explicit.stepper import Stepper
from umop.model.agents import Agent, Joint
from umop.model.costs import Cost
from umop.model.formula import Formula
from umop.model.memory import Memory
from umop.model.variables import Condition, State, Value, Variable
from umop.view import View


class Recall:
    def __init__(self, memory: Memory) -> None:
        self.interpreter = Interpreter(memory.whole)
        self.visible = len(memory.stated.variables)
        self.blank: State = (0,) * len(memory.updates)
        """The memory in the first state of a run."""
        self._memory = memory
        self._last: tuple[State | None, State] = None, ()

    def after(self, state: State) -> State:
        """The memory in the state that follows this one."""
        last = self._last
        if last[0] != state and self.blank:
            values = self.interpreter.values(list(self._memory.updates.values()), state)
            last = self._last = state, tuple(map(int, values))
        return last[1]

    def pursued(self, state: State) -> int:
        return self.after(state)[-1] if self._memory.turn else 0

    def has_moved_on(self, state: State) -> bool:
        """Whether the state meets the `repeatedly` that was pursued on the way to it."""
        return self._memory.turn is not None and self.pursued(state) != state[-1]

    def view(self, stated: View) -> View:
        """A language's own stepper may know nothing of `always`, so that too needs the wrapping."""
        return _RecallingView(stated, self) if self.blank or stated.problem.always else stated


class _RecallingView(View):
    """A state that is read is the first of a run."""

    def __init__(self, stated: View, recall: Recall) -> None:
        super().__init__(stated.problem)
        self._stated = stated
        self._recall = recall
        self._visible = recall.visible

    def read_state(self, data: Any) -> State:
        return self._stated.read_state(data) + self._recall.blank

    def state_data(self, state: State) -> Any:
        return self._stated.state_data(state[: self._visible])

    def show_state(self, state: State) -> str:
        return self._stated.show_state(state[: self._visible])

    def show_state_briefly(self, state: State) -> str:
        return self._stated.show_state_briefly(state[: self._visible])

    def show_condition(self, condition: Condition) -> str:
        return self._stated.show_condition(condition)

    def condition_data(self, condition: Condition) -> Any:
        return self._stated.condition_data(condition)

    def action_data(self, joint: Joint) -> dict[str, str]:
        return self._stated.action_data(joint)

    def action_name(self, agent: Agent, action: int) -> str:
        return self._stated.action_name(agent, action)

    def show_action(self, joint: Joint, environment: bool = False) -> str:
        return self._stated.show_action(joint, environment)

    def show_choices(self, choices: Sequence[Sequence[int]], environment: bool = False) -> str:
        return self._stated.show_choices(choices, environment)

    def atoms(self) -> Mapping[str, tuple[int, int] | None] | None:
        return self._stated.atoms()

    def has_value(self, variable: Variable, value: Value) -> Formula | None:
        whole = self._recall.interpreter.problem
        is_hidden = variable in whole.variables[self._visible :]
        return (View(whole) if is_hidden else self._stated).has_value(variable, value)

    def stepper(self) -> Stepper:
        return _RecallingStepper(self._stated.stepper(), self._recall)


class _RecallingStepper(Stepper):
    def __init__(self, stated: Stepper, recall: Recall) -> None:
        self._stated = stated
        self._recall = recall
        self._visible = recall.visible

    def initial_states(self, rng: Random | None = None) -> Iterator[State]:
        return (state + self._recall.blank for state in self._stated.initial_states(rng))

    def is_goal(self, state: State) -> bool:
        return self._recall.interpreter.is_goal(state)

    def system_choices(self, state: State, rng: Random | None = None) -> Iterator[Joint]:
        return self._stated.system_choices(state[: self._visible], rng)

    def environment_choices(self, state: State, rng: Random | None = None) -> Iterator[Joint]:
        return self._stated.environment_choices(state[: self._visible], rng)

    def cost(self, state: State, joint: Joint, successor: State) -> Cost | None:
        return self._stated.cost(state[: self._visible], joint, successor[: self._visible])

    def outcomes(
        self, state: State, joint: Joint, environment: Joint, rng: Random | None = None
    ) -> Iterator[State]:
        memory = self._recall.after(state)
        return (
            after + memory for after in self._stated.outcomes(state[: self._visible], joint, environment, rng)
        )
