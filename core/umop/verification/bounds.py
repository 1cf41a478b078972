"""Checking the cost that a plan claims, whichever of its actions is taken each time.

Knuth, 1977, "A Generalization of Dijkstra's Algorithm": a rule's cost is known once its outcomes' are, all of them or
for a gamble one, and a state's once all its rules' are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from heapq import heappop, heappush

from umop.model.agents import Joint
from umop.model.costs import as_number, prices_of
from umop.model.variables import State
from umop.symbolic.pricing import RuleQueue
from umop.symbolic.sets import SymbolicSet
from umop.symbolic.system import TransitionSystem
from umop.verification.subject import Subject
from umop.verification.verdict import Violation


def dearer_in_walk(
    subject: Subject,
    moves: Mapping[State, Mapping[Joint, list[tuple[Joint, State]]]],
    goals: list[State],
    starts: Iterable[State],
) -> Violation | None:
    prices, is_sure = prices_of(subject.problem), subject.table.promise.closed
    awaited, users = {}, defaultdict(list)
    for state, own in moves.items():
        for joint, replies in own.items():
            successors = {successor for _, successor in replies}
            awaited[state, joint] = len(successors) if is_sure else 1
            for successor in successors:
                users[successor].append((state, joint))
    unpriced = {state: len(own) for state, own in moves.items()} | dict.fromkeys(goals, 1)
    queue = sorted((0, goal) for goal in goals)
    while queue and prices.cost(queue[0][0]) <= (subject.table.cost or 0):
        price, state = heappop(queue)
        unpriced[state] -= 1
        for rule in () if unpriced[state] else users[state]:
            awaited[rule] -= 1
            if not awaited[rule]:
                heappush(queue, (price + prices.of_joint(rule[1]), rule[0]))
    return next((_too_dear(subject, state) for state in starts if unpriced[state]), None)


def dearer_in_sets(
    subject: Subject, system: TransitionSystem, rules: SymbolicSet, starts: SymbolicSet
) -> Violation | None:
    prices, is_sure = prices_of(subject.problem), subject.table.promise.closed
    queue, priced, price = RuleQueue(system, prices), system.goal, 0
    unpriced, ruled = rules, system.states_of(rules)
    while starts - priced:
        queue.push(system.rules(priced, priced if is_sure else None) & unpriced, price)
        if (cheapest := queue.pop()) is None or prices.cost(price := cheapest[0]) > (subject.table.cost or 0):
            return _too_dear(subject, system.pick(starts - priced))
        unpriced -= cheapest[1]
        priced |= ruled - system.states_of(unpriced)
    return None


def _too_dear(subject: Subject, start: State) -> Violation:
    runs = "a run" if subject.table.promise.closed else "even a lucky run"
    claim = as_number(subject.table.cost or 0)
    return Violation(
        f"from this state {runs} can cost more than the {claim:,} that the plan claims", [(start, None)]
    )
