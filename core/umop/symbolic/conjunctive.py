"""The paper's conjunctive partitions: actions, frame and interference (section 5)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from umop.base.disjoint_sets import connected_groups
from umop.model.formula import conjuncts, subterms
from umop.model.problem import Problem
from umop.symbolic.actions import is_functional
from umop.symbolic.branch import Branch, Side
from umop.symbolic.compiler import Compiler
from umop.symbolic.manager import Node
from umop.symbolic.merging import merge_up_to
from umop.symbolic.settings import Partition

_CLUSTER_NODES = 10_000


def conjunctive_branch(compiler: Compiler, partition: Partition) -> Branch:
    problem, manager = compiler.problem, compiler.manager
    system = _basic_partitions(compiler, range(len(problem.system)))
    if partition == "auto" and not sides_react(problem):
        environment = environment_side(compiler)
        ours = Side(_constrained_by(compiler, range(len(problem.system))), _clusters(compiler, system))
    else:
        basic = _basic_partitions(compiler, range(len(problem.system), len(problem.agents))) + system
        if partition == "auto":
            parts = _clusters(compiler, basic)
        else:
            step = len(basic) if partition == "monolithic" else partition
            groups = (basic[start : start + step] for start in range(0, len(basic), step))
            parts = [manager.all_of(piece for pieces in group for piece in pieces) for group in groups]
        environment, ours = Side(), Side(_constrained_by(compiler, range(len(problem.agents))), parts)
    mixed = bool(problem.environment) and not environment.parts
    functional = not mixed and all(
        is_functional(compiler, a)
        for agent in range(len(problem.system))
        for _, a in compiler.actions_of(agent)
    )
    return Branch(manager, compiler.layout, environment, ours, functional)


def environment_side(compiler: Compiler) -> Side:
    problem = compiler.problem
    agents = range(len(problem.system), len(problem.agents))
    return Side(_constrained_by(compiler, agents), _clusters(compiler, _basic_partitions(compiler, agents)))


def _constrained_by(compiler: Compiler, agents: range) -> frozenset[int]:
    actions = (action for agent in agents for _, action in compiler.actions_of(agent))
    return frozenset(compiler.problem.index[name] for action in actions for name in action.constrains)


def sides_react(problem: Problem) -> bool:
    """Whether an effect asks what an agent of the other side does."""
    sides = (problem.system, problem.environment), (problem.environment, problem.system)
    return bool(problem.environment) and any(
        node.op == "does" and any(node.value[0] == agent.name for agent in others)
        for agents, others in sides
        for node in subterms(*(action.effect for agent in agents for action in agent.actions))
    )


def _clusters(compiler: Compiler, partitions: list[list[Node]]) -> list[Node]:
    """Merge within each basic partition, then across neighbours, up to a node limit."""

    def merged(parts: Iterable[Node]) -> list[Node]:
        return merge_up_to(_CLUSTER_NODES, parts, lambda left, right: left & right, compiler.manager.size)

    return merged(part for pieces in partitions for part in merged(pieces))


def _basic_partitions(compiler: Compiler, agents: range) -> list[list[Node]]:
    """For each group of variables that actions constrain together, the conjuncts that decide it."""
    problem, layout = compiler.problem, compiler.layout
    actions = [
        (agent, number, action, [problem.index[name] for name in action.constrains])
        for agent in agents
        for number, action in compiler.actions_of(agent)
    ]
    groups = connected_groups(variables for _, _, _, variables in actions)
    groups.sort(key=lambda group: min(layout.current[variable] for variable in group))
    group_of = {variable: number for number, group in enumerate(groups) for variable in group}
    partitions: list[list[Node]] = [[] for _ in range(max(len(groups), bool(agents)))]

    # What constrains no variable goes with its agent's last partition.
    home = dict.fromkeys(agents, 0)
    for agent, _, _, variables in actions:
        home[agent] = max([home[agent], *(group_of[variable] for variable in variables)])
    for agent in agents:
        partitions[home[agent]].append(compiler.acts(agent))

    claims: dict[int, dict[int, Node]] = defaultdict(lambda: defaultdict(lambda: compiler.manager.false))
    for agent, number, action, variables in actions:
        taken = compiler.takes(agent, number)
        pieces = partitions[group_of[variables[0]] if variables else home[agent]]
        pieces += [
            ~taken | compiler.compile(part) for part in (action.precondition, *conjuncts(action.effect))
        ]
        for variable in variables:
            claims[variable][agent] |= taken
    for variable, by_agent in claims.items():
        partitions[group_of[variable]].append(_frame_and_interference(compiler, variable, by_agent.values()))
    return partitions


def _frame_and_interference(compiler: Compiler, variable: int, claims: Iterable[Node]) -> Node:
    """Either exactly one agent constrains the variable, or none does and it keeps its value."""
    nobody, somebody = compiler.manager.true, compiler.manager.false
    for claim in claims:
        nobody, somebody = nobody & ~claim, compiler.manager.ite(claim, nobody, somebody)
    return (somebody & compiler.next_in_range(variable)) | (nobody & compiler.kept([variable]))
