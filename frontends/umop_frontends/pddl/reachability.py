"""Which atoms can ever become true, or false, when each literal that is once reached stays.

The grounder heeds only an action's plain positive preconditions. This heeds every condition.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from umop_frontends.pddl.grounding import GroundTask
from umop_frontends.pddl.instantiation import Condition, Effect


def narrowed_if_hopeless(task: GroundTask) -> GroundTask:
    """If the goal is out of reach, the task with only the atoms that really change, where that shows."""
    relaxation, goal = _Relaxation(task), _Gate(1, None)
    if task.goal is not None:
        relaxation.await_condition(task.goal, goal)
    for action in task.actions:
        relaxation.await_condition(action.precondition, action.effect)
        if goal.missing <= 0:
            return task
    reached = relaxation.reached
    return task._replace(changing=[atom for atom in task.changing if atom in reached and ~atom in reached])


@dataclass(eq=False, slots=True)
class _Gate:
    """Opens when `missing` of its inputs have come."""

    missing: int
    leads_to: _Gate | Effect | None


class _Relaxation:
    """A literal is an atom's number, or `~number` for its negation."""

    def __init__(self, task: GroundTask) -> None:
        self.reached = {atom if atom in task.init else ~atom for atom in range(len(task.atoms))}
        self.reached.update(task.derivations)
        self._waiting: dict[int, list[_Gate]] = defaultdict(list)
        self._due: list[_Gate | Effect | None] = []

    def await_condition(self, condition: Condition, consequence: _Gate | Effect) -> None:
        self._connect(condition, consequence)
        while self._due:
            due = self._due.pop()
            if isinstance(due, Effect):
                self._apply(due)
            elif due is not None:
                due.missing -= 1
                if due.missing == 0:
                    self._due.append(due.leads_to)

    def _connect(self, condition: Condition, consequence: _Gate | Effect) -> None:
        literals = condition.true + [~atom for atom in condition.false] if condition.false else condition.true
        if not condition.disjunctions and self.reached.issuperset(literals):
            self._due.append(consequence)
            return
        missing = set(literals) - self.reached
        every = _Gate(len(missing) + len(condition.disjunctions), consequence)
        for literal in missing:
            self._waiting[literal].append(every)
        for options in condition.disjunctions:
            some = _Gate(1, every)
            for option in options:
                self._connect(option, some)

    def _apply(self, effect: Effect) -> None:
        adds = set(effect.adds)
        for literal in [*adds, *[~atom for atom in effect.deletes if atom not in adds]]:
            if literal not in self.reached:
                self.reached.add(literal)
                self._due += self._waiting.pop(literal, ())
        for condition, body in effect.whens:
            self._connect(condition, body)
        for outcomes in effect.oneofs:
            self._due += outcomes
