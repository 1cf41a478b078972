"""Winning with probability 1 against environment agents who know the plan, but not this step's draw."""

from __future__ import annotations

import umop
from umop_algorithms.strong_cyclic import without_traps


class Adversarial(umop.Planner):
    name = "adversarial"
    summary = "reaches the goal with probability 1 whatever the environment picks, by drawing at random"
    guarantee = "adversarial"

    def plan(self, task: umop.Task) -> umop.PlanBuilder:
        system, plan, alive = task.system, task.new_plan(), task.system.states
        moves = system.moves(system.states)
        picks_depend_on_us = moves != system.rules_of(moves) & system.choices_of(moves)
        while True:
            if task.cover == "initial" and not plan.uncovered_initial & alive:
                return plan
            layers, won = _progress(system, alive, moves if picks_depend_on_us else system.empty)
            if won == alive:
                break
            alive = without_traps(system, won, system.goal)
        for states, rules in layers:
            if rules:
                plan.add_rules(rules)
            else:
                plan.add_layer(states, towards=alive, within=alive)
        return plan


def _progress(
    system: umop.TransitionSystem, alive: umop.SymbolicSet, moves: umop.SymbolicSet
) -> tuple[list[tuple[umop.SymbolicSet, umop.SymbolicSet | None]], umop.SymbolicSet]:
    """Grow from the goal: add each state in which every pick lets some safe action reach what is won."""
    unanswered = system.environment_choices(alive, within=alive) & alive
    playable = system.states_of(unanswered)
    layers: list[tuple[umop.SymbolicSet, umop.SymbolicSet | None]] = []
    won = layer = system.goal
    while True:
        unanswered -= system.environment_choices(layer, within=alive)
        layer, rules = playable - system.states_of(unanswered) - won, None
        if not layer and moves:
            rules = _unblockable(system, moves & system.rules(alive, within=alive) & (alive - won), won)
            layer = system.states_of(rules)
        if not layer:
            return layers, won
        layers.append((layer, rules))
        won |= layer


def _unblockable(
    system: umop.TransitionSystem, moves: umop.SymbolicSet, won: umop.SymbolicSet
) -> umop.SymbolicSet:
    """Where a blocking pick can occur only with some safe actions, leaving those out of the draw defeats it."""
    winning = system.moves(won)
    while blocking := system.choices_of(moves) - system.choices_of(moves & winning):
        moves -= system.rules_of(moves & blocking)
    return system.rules_of(moves)
