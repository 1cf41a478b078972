"""Running a plan against an environment. docs/simulate.md describes the environments."""

from __future__ import annotations

from collections import Counter
from random import Random
from typing import Any

from umop.base.errors import InputError, UsageError
from umop.explicit.spending import cost_of_run
from umop.model.costs import as_number
from umop.model.variables import State
from umop.plans.table import PlanTable
from umop.simulation.environments import PLAYERS, Move, Player
from umop.simulation.results import Ending, Environment, Simulation, Step, Trace
from umop.simulation.starts import Starts
from umop.view import View

__all__ = ["Simulation", "Step", "Trace", "simulate"]

_TRACES_KEPT = 10
_LEAST_STEP_LIMIT = 1_000
_STEPS_A_LAYER = 4


def simulate(
    table: PlanTable,
    view: View,
    state: Any,
    runs: int,
    seed: int,
    environment: Environment,
    max_steps: int | None,
) -> Simulation:
    """Run the plan from `state`, given as in a query, or else from sampled initial states."""
    if environment not in PLAYERS:
        raise UsageError(f"environment must be one of {', '.join(PLAYERS)}, not {environment}")
    problem, interpreter = table.memory.whole, table.recall.interpreter
    if max_steps is None:
        max_steps = max(_LEAST_STEP_LIMIT, 0 if problem.goal is None else _STEPS_A_LAYER * len(table.layers))
    if runs < 1 or max_steps < 1:
        raise UsageError("runs and max_steps must be at least 1")
    if environment == "worst" and table.promise.draws:
        environment = "hostile"
    stepper, rng = view.stepper(), Random(seed)
    player, starts = PLAYERS[environment](table, stepper, rng), Starts(table, stepper, rng)
    given = None if state is None else view.read_state(state)
    if given is not None and not interpreter.keeps_invariants(given):
        raise InputError("this state breaks an invariant, so it cannot occur")
    endings: list[Ending] = []
    lengths, traces, met, costs = [], list[Trace](), [], []
    for run in range(1, runs + 1):
        start = starts.draw() if given is None else given
        moves, ending = _play(player, start, max_steps)
        if run <= _TRACES_KEPT or all(trace.ending != ending for trace in traces):
            traces.append(Trace(run, view.state_data(start), _steps(view, start, moves), ending))
        endings.append(ending)
        lengths.append(len(moves))
        if problem.states_costs:
            befores = [start, *(move.successor for move in moves)]
            steps = [
                (before, move.joint, move.successor) for before, move in zip(befores, moves, strict=False)
            ]
            costs.append(as_number(cost_of_run(problem, stepper, steps)))
        if problem.repeatedly:
            states = Counter([start, *(move.successor for move in moves)])
            met.append(
                tuple(
                    sum(n for s, n in states.items() if interpreter.holds(c, s)) for c in problem.repeatedly
                )
            )
    notes = (starts.note,) if starts.note else ()
    successes = endings.count("step-limit" if problem.goal is None else "goal")
    return Simulation(
        environment,
        successes / runs,
        tuple(endings),
        tuple(lengths),
        tuple(traces),
        notes,
        tuple(met),
        tuple(costs),
    )


def _play(player: Player, state: State, max_steps: int) -> tuple[list[Move], Ending]:
    moves: list[Move] = []
    while (distance := player.distance(state)) != 0:
        if distance is None:
            return moves, "uncovered" if player.is_safe(state) else "unsafe"
        if len(moves) == max_steps:
            return moves, "step-limit"
        move = player.move(state, distance)
        if move is None:
            return moves, "stuck"
        moves.append(move)
        state = move.successor
    return moves, "goal"


def _steps(view: View, state: State, moves: list[Move]) -> tuple[Step, ...]:
    steps, visible = [], len(view.problem.variables)
    for joint, environment, successor in moves:
        changes = {
            i: [range(code, code + 1)] for i, code in enumerate(successor[:visible]) if code != state[i]
        }
        others = zip(view.problem.environment, environment, strict=True)
        steps.append(
            Step(
                view.action_data(joint),
                {agent.name: view.action_name(agent, action) for agent, action in others},
                view.state_data(successor),
                view.show_condition(changes) if changes else "",
            )
        )
        state = successor
    return tuple(steps)
