"""A strong cyclic plan with the fewest steps in the best case.

The built-in strong-cyclic prefers a sure road, however long. This one takes any short cut that is safe.
"""

from itertools import pairwise

import umop


class Shortcut(umop.Planner):
    name = "shortcut"
    summary = "strong cyclic, in the fewest steps in the best case"
    guarantee = "strong-cyclic"
    horizon = umop.Option(0, "give up on states that need more steps than this; 0 for no limit", minimum=0)

    def plan(self, task: umop.Task) -> umop.PlanBuilder:
        system, plan = task.system, task.new_plan()
        alive, reached, layers = system.empty, system.states, []
        while reached != alive:
            alive, reached, layers = reached, system.goal, [system.goal]
            while layer := (system.weak_preimage(layers[-1], within=alive) & alive) - reached:
                if len(layers) > self.horizon > 0:
                    plan.gave_up = True
                    break
                layers.append(layer)
                reached |= layer
        for nearer, layer in pairwise(layers):
            plan.add_layer(layer, towards=nearer, within=alive)
        return plan


@umop.hookimpl
def umop_algorithms() -> list[umop.Planner]:
    return [Shortcut()]
