"""A plan's diagram as rules that a person can read."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from umop.base.errors import UnsupportedError
from umop.model.variables import Condition
from umop.plans.diagram import Diagram
from umop.plans.table import PlanTable

Spans = tuple[range, ...]
Field = tuple[bool, int]
"""Whether it is an agent's action, and the index of the agent or variable."""
Box = dict[Field, Spans]


class Rule(NamedTuple):
    """Where `condition` holds, each agent may take any of its `choices`."""

    condition: Condition
    choices: list[list[int]]
    layer: int
    distance: int | None
    """None for a rule that only keeps `always`, where the plan knows no way to the goal."""


def list_rules(table: PlanTable, limit: int) -> list[Rule]:
    """The rules of each layer. Refuses if spelling them out takes more than `limit` paths."""
    if table.memory.updates:
        raise UnsupportedError(
            "the rules of a plan with memory cannot be listed: they depend on the run so far"
        )
    problem, diagram = table.problem, table.diagram
    sizes = {(False, index): variable.size for index, variable in enumerate(problem.variables)}
    sizes |= {(True, index): len(agent.actions) for index, agent in enumerate(problem.system)}
    rules, budget = [], limit
    roots: list[tuple[int, int | None]] = [(layer.rules, layer.distance) for layer in table.layers]
    for layer, (root, distance) in enumerate([*roots, (table.fallback, None)]):
        boxes = list(islice(_boxes(diagram, root, sizes, limit), budget + 1))
        budget -= len(boxes)
        if budget < 0:
            raise _too_many(limit)
        for box in _merged(boxes, sizes):
            condition = {index: spans for (is_action, index), spans in box.items() if not is_action}
            actions = [
                box.get((True, agent), [range(sizes[True, agent])]) for agent in range(len(problem.system))
            ]
            rules.append(
                Rule(condition, [[n for span in spans for n in span] for spans in actions], layer, distance)
            )
    return rules


def join_neighbours(rules: Iterable[Rule]) -> list[Rule]:
    """Shorten a listing across layers: join each rule to the one before if they differ in one variable."""
    joined: list[Rule] = []
    for rule in rules:
        last = joined[-1] if joined else None
        if last and last.choices == rule.choices and last.condition.keys() == rule.condition.keys():
            differing = [index for index, spans in rule.condition.items() if spans != last.condition[index]]
            if len(differing) == 1:
                both = _union([*last.condition[differing[0]], *rule.condition[differing[0]]])
                joined[-1] = last._replace(condition={**last.condition, differing[0]: both})
                continue
        joined.append(rule)
    return joined


def _boxes(diagram: Diagram, root: int, sizes: dict[Field, int], limit: int) -> Iterator[Box]:
    """Each path to true, as the values that it leaves for each field."""
    stack: list[tuple[int, dict[Field, tuple[int, int]]]] = [(root, {})]
    while stack:
        node, fixed = stack.pop()
        if node == 1:
            yield {
                field: _matching(mask, value, sizes[field], limit) for field, (mask, value) in fixed.items()
            }
        elif node:
            is_action, owner, position = diagram.bits[diagram.level[node]]
            mask, value = fixed.get((is_action, owner), (0, 0))
            for child, bit in ((diagram.high[node], 1 << position), (diagram.low[node], 0)):
                if child:
                    stack.append((child, {**fixed, (is_action, owner): (mask | 1 << position, value | bit)}))


def _matching(mask: int, value: int, size: int, limit: int) -> Spans:
    """The codes below `size` that agree with `value` on the bits of `mask`."""
    run = mask & -mask
    starts = [value]
    for position in range(run.bit_length(), (size - 1).bit_length()):
        if not mask >> position & 1:
            starts += [start | 1 << position for start in starts]
            if len(starts) > limit:
                raise _too_many(limit)
    return tuple(range(start, min(start + run, size)) for start in starts if start < size)


def _merged(boxes: list[Box], sizes: dict[Field, int]) -> list[Box]:
    """Join boxes that differ in one field, and drop the fields that allow every value."""
    for field in sorted({field for box in boxes for field in box}):
        whole = (range(sizes[field]),)
        alike: dict[frozenset[tuple[Field, Spans]], list[range]] = defaultdict(list)
        for box in boxes:
            spans = box.pop(field, whole)
            alike[frozenset(box.items())] += spans
        joined = ((rest, _union(found)) for rest, found in alike.items())
        boxes = [dict(rest) | ({} if spans == whole else {field: spans}) for rest, spans in joined]
    return boxes


def _union(spans: Iterable[range]) -> Spans:
    joined: list[range] = []
    for span in sorted(spans, key=lambda span: span.start):
        if joined and span.start <= joined[-1].stop:
            joined[-1] = range(joined[-1].start, max(joined[-1].stop, span.stop))
        else:
            joined.append(span)
    return tuple(joined)


def _too_many(limit: int) -> UnsupportedError:
    return UnsupportedError(f"the plan has too many rules to list: more than {limit:,}")
