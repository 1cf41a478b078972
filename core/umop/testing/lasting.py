"""The right answers for a small problem with lasting goals or a past, and a check of a controller's every run.

It shares nothing with the planners: the past is followed by its definition, and games are solved as parity games
(Zielonka, 1998) or by end components (de Alfaro, 1997).
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from itertools import product
from typing import Any, TypeVar

from umop.api.controller import Controller
from umop.api.plan import Plan
from umop.explicit.interpreter import Interpreter
from umop.model import formula as f
from umop.model.agents import Joint
from umop.model.formula import PAST, Formula, subterms
from umop.model.problem import Problem
from umop.model.variables import State

Truths = frozenset[Formula]
Position = tuple[State, Truths]
"""A state, and the parts of the objective that are true there after some run."""
Vertex = TypeVar("Vertex")
Options = dict[Vertex, list[frozenset[Vertex]]]
"""For each vertex, the outcomes of each of its actions."""


class Runs:
    """The positions that runs from the initial states reach. A run ends at the goal, and where `always` breaks."""

    def __init__(self, problem: Problem) -> None:
        self._world, self._objective = Interpreter(problem), problem.objective
        self._parts = list(subterms(*problem.objective.conditions))
        states = product(*(range(variable.size) for variable in problem.variables))
        self.initial = [self._arrive(s, None) for s in states if self._world.holds(problem.initially, s)]
        self.moves: dict[Position, dict[Joint, frozenset[Position]]] = {}
        queue = list(self.initial)
        for position in queue:
            if position not in self.moves:
                state, truths = position
                self.moves[position] = moves = {}
                for joint in self._world.system_choices(state) if self.goes_on(position) else ():
                    if reached := {after for _, after in self._world.successors(state, joint)}:
                        moves[joint] = frozenset(self._arrive(after, truths) for after in reached)
                        queue += moves[joint]

    def is_safe(self, position: Position) -> bool:
        return position[1].issuperset(self._objective.always)

    def is_goal(self, position: Position) -> bool:
        return self.is_safe(position) and self._objective.goal in position[1]

    def goes_on(self, position: Position) -> bool:
        return self.is_safe(position) and not self.is_goal(position)

    def winning(self, surely: bool) -> set[Position]:
        """Those from which every run can be made good, or else almost every run."""
        return self._winning_surely() if surely else self._winning_almost_surely()

    def check_controller(self, plan: Plan, starts: Iterable[Position], surely: bool) -> None:
        """Assert that every run is good, whichever of the listed actions is picked each time."""
        options: Options[tuple[Position, Any]] = {}
        queue: list[tuple[Position, Controller]] = [(position, plan.controller()) for position in starts]
        for position, before in queue:
            if (position, before.memory) not in options:
                run, moves = copy(before), self.moves[position]
                joints = list(run.joint_actions(position[0]))
                assert self.is_safe(position), f"a run breaks `always` in {position[0]}"
                assert run.at_goal == self.is_goal(position), f"the goal is misjudged in {position[0]}"
                assert bool(joints) != run.at_goal, f"a run stops in {position[0]}"
                assert moves.keys() >= set(joints), f"an action does not apply in {position[0]}"
                options[position, before.memory] = [
                    frozenset((p, run.memory) for p in moves[j]) for j in joints
                ]
                queue += [(after, run) for joint in joints for after in moves[joint]]
        for target in self._targets():
            missing = {vertex for vertex in options if target not in vertex[0][1]}
            for loop in _components(options, missing, with_all_outcomes=not surely):
                excused = any(
                    all(a not in vertex[0][1] for vertex in loop) for a in self._objective.assumptions
                )
                assert excused, f"a run can stay for ever among {sorted({vertex[0][0] for vertex in loop})}"

    def _targets(self) -> tuple[Formula, ...]:
        goal = self._objective.goal
        return self._objective.repeatedly if goal is None else (goal,)

    def _arrive(self, state: State, before: Truths | None) -> Position:
        was, now = before or frozenset(), dict[Formula, Formula]()
        true = set()
        for node in self._parts:
            args = tuple([now[arg] for arg in node.args])
            now[node] = Formula(node.op, args, node.value)
            if node.op in PAST:
                first, last = node.args[0] in true, node.args[-1] in true
                truth = {
                    "previously": node.args[0] in was,
                    "once": first or node in was,
                    "historically": first and (before is None or node in was),
                    "since": last or (first and node in was),
                }
                now[node] = f.const(truth[node.op])
            if self._world.holds(now[node], state):
                true.add(node)
        return state, frozenset(true)

    def _winning_almost_surely(self) -> set[Position]:
        options = {position: list(moves.values()) for position, moves in self.moves.items()}
        good = set(filter(self.is_goal, options))
        for component in _components(options, set(options), with_all_outcomes=True):
            if all(any(target in truths for _, truths in component) for target in self._targets()):
                good |= component
        alive = set(options)
        while True:
            reached = set(good)
            while more := {p for p in alive - reached if any(o <= alive and o & reached for o in options[p])}:
                reached |= more
            if reached == alive:
                return alive
            alive = reached

    def _winning_surely(self) -> set[Position]:
        """Two counters go round the targets and the assumptions. A round of the first has priority 2, else 1."""
        targets, assumptions = self._targets() or (None,), self._objective.assumptions or (None,)
        game = _ParityGame()
        game.add("won", True, 2, ["won"])
        game.add("lost", True, 1, ["lost"])
        for position, wanted, assumed in product(self.moves, range(len(targets)), range(len(assumptions))):
            truths = {None, *position[1]}
            counters = wanted + (targets[wanted] in truths), assumed + (assumptions[assumed] in truths)
            priority = 2 if counters[0] == len(targets) else 1 if counters[1] == len(assumptions) else 0
            after = counters[0] % len(targets), counters[1] % len(assumptions)
            choices = [(outcomes, after) for outcomes in self.moves[position].values()]
            game.add(
                (position, wanted, assumed),
                True,
                priority,
                choices or ["won" if self.is_goal(position) else "lost"],
            )
            for choice in choices:
                game.add(choice, False, 0, [(outcome, *after) for outcome in choice[0]])
        won = game.won_by_us(set(game.edges))
        return {position for position in self.moves if (position, 0, 0) in won}


class _ParityGame:
    """We win a play if the highest priority that recurs in it is even."""

    def __init__(self) -> None:
        self.edges: dict[Any, set[Any]] = {}
        self._is_ours: dict[Any, bool] = {}
        self._priority: dict[Any, int] = {}

    def add(self, vertex: Any, is_ours: bool, priority: int, edges: Iterable[Any]) -> None:
        self.edges[vertex], self._is_ours[vertex], self._priority[vertex] = set(edges), is_ours, priority

    def won_by_us(self, vertices: set[Any]) -> set[Any]:
        if not vertices:
            return set()
        top = max(map(self._priority.__getitem__, vertices))
        favours_us = top % 2 == 0
        rest = vertices - self._attractor(
            {v for v in vertices if self._priority[v] == top}, vertices, favours_us
        )
        others = rest - self.won_by_us(rest) if favours_us else self.won_by_us(rest)
        if not others:
            return vertices if favours_us else set()
        others = self._attractor(others, vertices, not favours_us)
        return self.won_by_us(vertices - others) | (set() if favours_us else others)

    def _attractor(self, target: set[Any], vertices: set[Any], for_us: bool) -> set[Any]:
        def joins(vertex: Any) -> bool:
            edges = self.edges[vertex] & vertices
            return bool(edges & target) if self._is_ours[vertex] == for_us else edges <= target

        while more := set(filter(joins, vertices - target)):
            target = target | more
        return target


def _components(options: Options[Vertex], among: set[Vertex], with_all_outcomes: bool) -> list[set[Vertex]]:
    """The largest sets that a run can stay in and visit all of: by luck, or though every outcome occurs."""
    edges = {
        vertex: {v for o in options[vertex] if o <= among or not with_all_outcomes for v in o & among}
        for vertex in among
    }
    onward = {}
    for vertex in among:
        onward[vertex] = frontier = set(edges[vertex])
        while frontier := {v for source in frontier for v in edges[source]} - onward[vertex]:
            onward[vertex] = onward[vertex] | frontier
    cycles = {frozenset(v for v in onward[vertex] if vertex in onward[v]) for vertex in among} - {frozenset()}
    if cycles == {frozenset(among)} or not with_all_outcomes:
        return list(map(set, cycles))
    return [found for cycle in cycles for found in _components(options, set(cycle), with_all_outcomes)]
