"""The least worst-case or best-case cost: Dijkstra's algorithm from the goal, over sets of rules.

Knuth, 1977, "A Generalization of Dijkstra's Algorithm".
A rule leads only to earlier layers, so actions that cost nothing cannot make the plan loop.
"""

from __future__ import annotations

import umop


def cheapest_plan(task: umop.Task, prices: umop.Prices, surely: bool) -> umop.PlanBuilder:
    system, plan = task.system, task.new_plan()
    queue, rules = umop.RuleQueue(system, prices), system.empty
    price, plan.cost, has_grown = 0, 0, True
    while not plan.finished:
        if has_grown:
            queue.push(system.rules(plan.covered, plan.covered if surely else None) - plan.covered, price)
        if (cheapest := queue.pop()) is None:
            break
        price, uncovered, layer = cheapest[0], plan.uncovered_initial, cheapest[1] - plan.covered
        has_grown, rules = plan.add_rules(layer), rules | layer
        if plan.uncovered_initial != uncovered:
            plan.cost = prices.cost(price)
    if not plan.uncovered_initial:
        plan.steps = _longest_run(system, rules) if surely else _shortest_runs(system, rules)
    return plan


def _longest_run(system: umop.TransitionSystem, rules: umop.SymbolicSet) -> int:
    steps, under_way = 0, system.initial - system.goal
    while under_way:
        steps, under_way = steps + 1, system.outcomes(rules & under_way) - system.goal
    return steps


def _shortest_runs(system: umop.TransitionSystem, rules: umop.SymbolicSet) -> int:
    """The longest of them, over the initial states."""
    steps, near = 0, system.goal
    while not system.initial <= near:
        steps, near = steps + 1, near | system.states_of(system.rules(near) & rules)
    return steps
