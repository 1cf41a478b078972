"""Strong cyclic planning, as a greatest fixpoint (after Daniele, Traverso and Vardi, 1999)."""

from __future__ import annotations

from itertools import pairwise

import umop
from umop_algorithms.games import play
from umop_algorithms.strong import add_strong_layers


class StrongCyclic(umop.Planner):
    name = "strong-cyclic"
    summary = "reaches the goal unless some outcome is withheld for ever; strong wherever it can be"
    guarantee = "strong-cyclic"
    takes = ("goal", "always", "repeatedly")

    def plan(self, task: umop.Task) -> umop.Draft:
        if task.goal_kind != "goal":
            return play(task, surely=False)
        system, plan = task.system, task.new_plan()
        add_strong_layers(system, plan)
        add_cyclic_layers(
            system, plan, wanted=system.states if task.cover == "all" else plan.uncovered_initial
        )
        return plan


def hand_over(task: umop.Task) -> umop.Draft:
    """Plan on behalf of another planner. The plan names this algorithm, which made it."""
    plan = StrongCyclic().plan(task)
    plan.algorithm = StrongCyclic.name
    return plan


def add_cyclic_layers(
    system: umop.TransitionSystem, plan: umop.PlanBuilder, wanted: umop.SymbolicSet
) -> None:
    alive, layers = cyclic_layers(system, plan.covered, wanted)
    for nearer, layer in pairwise(layers):
        plan.add_layer(layer, towards=nearer, within=alive, guarantee="strong-cyclic")


def cyclic_layers(
    system: umop.TransitionSystem, target: umop.SymbolicSet, wanted: umop.SymbolicSet
) -> tuple[umop.SymbolicSet, list[umop.SymbolicSet]]:
    """Shrink `alive` until each of its states can reach `target` by actions that stay within it.

    Gives it, and its states by their distance. It stops early, with nothing, once no `wanted` state is left.
    """
    alive = system.states
    while wanted & alive:
        layers, reached = [target], target
        while layer := (system.weak_preimage(layers[-1], within=alive) & alive) - reached:
            layers.append(layer)
            reached |= layer
        if reached == alive:
            return alive, layers
        alive = without_traps(system, reached, target)
    return system.empty, []


def without_traps(
    system: umop.TransitionSystem, states: umop.SymbolicSet, done: umop.SymbolicSet
) -> umop.SymbolicSet:
    """Drop the states that cannot stay within the set. This spares the outer loop a round for each."""
    while (kept := done | (states & system.strong_preimage(states))) != states:
        states = kept
    return states
