"""Shortest sequences in deterministic problems."""

from __future__ import annotations

from itertools import pairwise

import umop
from umop_algorithms.strong import add_strong_layers


class Classical(umop.Planner):
    name = "classical"
    summary = "a shortest sequence, for deterministic problems"
    guarantee = "strong"
    shortest = True

    def plan(self, task: umop.Task) -> umop.PlanBuilder:
        system, plan = task.system, task.new_plan()
        if not system.is_deterministic():
            raise umop.UnsupportedError(
                "classical needs a deterministic problem, and here an action has several outcomes",
                hint="use --algo strong, strong-cyclic or optimistic",
            )
        if task.cover == "initial" and system.count(system.initial) == 1:
            for nearer, state in pairwise(shortest_path(system)):
                plan.add_layer(state, towards=nearer)
        else:
            add_strong_layers(system, plan)
        plan.sequence = plan.trace()
        return plan


def shortest_path(system: umop.TransitionSystem) -> list[umop.SymbolicSet]:
    """Search from both ends, on the side with the smaller frontier. The states come goal first."""
    forward, backward = [system.initial], [system.goal]
    seen_forward, seen_backward = system.initial, system.goal
    while not forward[-1] & backward[-1]:
        if not forward[-1] or not backward[-1]:
            return []
        if forward[-1].nodes <= backward[-1].nodes:
            forward.append(system.image(forward[-1]) - seen_forward)
            seen_forward |= forward[-1]
        else:
            backward.append(system.weak_preimage(backward[-1]) - seen_backward)
            seen_backward |= backward[-1]

    def one_of(states: umop.SymbolicSet) -> umop.SymbolicSet:
        return system.singleton(system.pick(states))

    path = [one_of(forward.pop() & backward.pop())]
    while backward:
        path.append(one_of(system.image(path[-1]) & backward.pop()))
    path.reverse()
    while forward:
        path.append(one_of(system.weak_preimage(path[-1]) & forward.pop()))
    return path
