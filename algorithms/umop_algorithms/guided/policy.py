"""Guided search from end to end."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from math import inf

import umop
from umop_algorithms.guided.controller import Closed, Controller
from umop_algorithms.guided.determinisation import Determinisation, determinise
from umop_algorithms.guided.kernel import WHY_NOT_COMPILED
from umop_algorithms.guided.object_sampling import object_samples
from umop_algorithms.guided.operators import Operator
from umop_algorithms.guided.sequence import is_deterministic, sequence_of
from umop_algorithms.guided.unsuitable import OutOfPatience, Unsuitable, at_most

_STEPS_BEFORE_SAMPLING = 200
_STEPS_A_SAMPLE = 100
_LEAST_WEIGHT, _MEAN_EXTRA_WEIGHT = 4, 8


def find_policy(task: umop.Task, max_cases: int, backwards: bool) -> umop.RuleList:
    if task.cover == "all":
        raise Unsuitable("every state is to be covered")
    with task.phase("operators"):
        determinised = determinise(task.problem, max_cases, task.step)
    if task.prices:
        _weigh(determinised.operators, task.prices)
    if backwards:
        determinised.operators.reverse()
        determinised.goal.needs.reverse()
    closed = _Closing(task, determinised).run()
    with task.phase("rules"):
        plan = _rule_list(task, determinised, closed)
    sequence = sequence_of(determinised, closed.nodes) if closed.covered == [True] else None
    if sequence is not None and is_deterministic(task, determinised):
        plan.sequence = sequence
    return plan


def _weigh(operators: list[Operator], prices: umop.Prices) -> None:
    """Prices are squeezed into a narrow range: search is lost if it takes cheap steps for no steps."""
    own = [prices.of_joint(operator.joint) for operator in operators]
    total = sum(own) or 1
    for operator, price in zip(operators, own, strict=True):
        operator.weight = _LEAST_WEIGHT + min(
            _MEAN_EXTRA_WEIGHT * price * len(own) // total, 8 * _MEAN_EXTRA_WEIGHT
        )


class _Closing:
    """Closes a controller, and keeps the task informed. If dead ends hold it up, it tries samples of the objects."""

    def __init__(self, task: umop.Task, determinised: Determinisation) -> None:
        self._task = task
        self._determinised = determinised
        self._steps_left: float = _STEPS_BEFORE_SAMPLING
        self._nearest = inf
        self._controller = Controller(
            determinised.operators, determinised.goal, determinised.initial, self._step
        )

    def run(self) -> Closed:
        with suppress(OutOfPatience):
            return self._controller.close()
        self._steps_left = inf
        return self._with_a_sample(self._task.step) or self._controller.close()

    def _with_a_sample(self, on_step: Callable[[], None]) -> Closed | None:
        determinised = self._determinised
        for sample in object_samples(determinised):
            with suppress(OutOfPatience):
                limited = at_most(_STEPS_A_SAMPLE, on_step)
                closed = Controller(sample, determinised.goal, determinised.initial, limited).close()
                if all(closed.covered):
                    return closed
        return None

    def _step(self) -> None:
        task, controller = self._task, self._controller
        rules, unhandled, dead_ends = controller.progress()
        if not rules and (searches := controller.planner.stalled):
            nearest, seen = min(s.best_estimate() for s in searches), sum(s.seen() for s in searches)
            task.show(
                f"{seen:,} states tried, estimated steps to go: {nearest:,}",
                nearest < self._nearest,
            )
            self._nearest = nearest
        elif rules:
            task.show(f"rules: {rules:,}, outcomes without one: {unhandled:,}, dead ends: {dead_ends:,}")
            task.checkpoint(lambda: _rule_list(task, self._determinised, controller.closed_part()))
        task.step()
        self._steps_left -= 1
        if self._steps_left < 0 and dead_ends:
            raise OutOfPatience


def _rule_list(task: umop.Task, determinised: Determinisation, closed: Closed) -> umop.RuleList:
    facts = determinised.facts
    rules = [
        (facts.condition(n.excluded), n.entry.case.operator.joint, n.entry.distance) for n in closed.nodes
    ]
    initial = dict(zip(map(facts.unpack, determinised.initial), closed.covered, strict=True))
    plan = umop.RuleList(task.problem, "strong-cyclic", rules, initial)
    plan.algorithm, plan.inner_loop = "guided", "python" if WHY_NOT_COMPILED else "compiled"
    return plan
