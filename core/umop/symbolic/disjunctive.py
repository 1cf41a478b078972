"""Disjunctive partitions, for one system agent with many actions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from umop.model.formula import subterms
from umop.model.problem import Problem
from umop.symbolic.actions import action_relation, is_functional
from umop.symbolic.branch import Branch, Side
from umop.symbolic.compiler import Compiler
from umop.symbolic.conjunctive import environment_side, sides_react
from umop.symbolic.manager import Node
from umop.symbolic.merging import merge_up_to

_CLUSTER_NODES = 100_000
_MANY_VARIABLES = 24


class _Move(NamedTuple):
    action: int
    changed: frozenset[int]
    relation: Node


class _Cluster(NamedTuple):
    moves: list[_Move]
    changed: frozenset[int]
    relation: Node


def suits_disjunction(problem: Problem) -> bool:
    """An action that sets many variables at once is better split into conjuncts."""
    if len(problem.system) > 1 or sides_react(problem):
        return False
    actions = problem.system[0].actions
    if len(actions) == 1 and len(actions[0].constrains) > _MANY_VARIABLES:
        return False
    return not any(node.op == "does" for node in subterms(*(action.effect for action in actions)))


def disjunctive_branches(compiler: Compiler) -> list[Branch]:
    """Actions with one outcome are kept apart from the others, as they never need action bits."""
    problem = compiler.problem
    environment = environment_side(compiler)
    moves: dict[bool, list[_Move]] = defaultdict(list)
    for number, action in compiler.actions_of(0):
        relation = action_relation(compiler, action)
        if relation != compiler.manager.false:
            changed = frozenset([problem.index[name] for name in action.constrains])
            moves[is_functional(compiler, action, relation)].append(_Move(number, changed, relation))
    return [
        Branch(
            compiler.manager,
            compiler.layout,
            environment,
            Side(cluster.changed, [cluster.relation]),
            functional,
            partial(_labelled, compiler, cluster),
        )
        for functional in moves
        for cluster in _cluster(compiler, moves[functional])
    ]


def _cluster(compiler: Compiler, moves: list[_Move]) -> list[_Cluster]:
    def merge(left: _Cluster, right: _Cluster) -> _Cluster:
        if left.changed == right.changed:
            return _Cluster(left.moves + right.moves, left.changed, left.relation | right.relation)
        changed = left.changed | right.changed
        first, second = (part.relation & compiler.kept(changed - part.changed) for part in (left, right))
        return _Cluster(left.moves + right.moves, changed, first | second)

    def merged(parts: Iterable[_Cluster]) -> list[_Cluster]:
        return merge_up_to(_CLUSTER_NODES, parts, merge, lambda part: compiler.manager.size(part.relation))

    current = compiler.layout.current
    alike = _by_changes(moves)
    in_order = sorted(alike, key=lambda changed: sorted((current[v] for v in changed), reverse=True))
    return merged(
        cluster
        for changed in in_order
        for cluster in merged(_Cluster([move], changed, move.relation) for move in alike[changed])
    )


def _labelled(compiler: Compiler, cluster: _Cluster) -> list[Node]:
    """The cluster's relation with the action bits."""
    any_of = compiler.manager.any_of
    return [
        any_of(
            any_of(compiler.takes(0, move.action) & move.relation for move in moves)
            & compiler.kept(cluster.changed - changed)
            for changed, moves in _by_changes(cluster.moves).items()
        )
    ]


def _by_changes(moves: Iterable[_Move]) -> dict[frozenset[int], list[_Move]]:
    alike = defaultdict(list)
    for move in moves:
        alike[move.changed].append(move)
    return alike
