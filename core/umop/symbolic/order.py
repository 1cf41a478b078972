"""The static variable order, which decides the size of every BDD."""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from statistics import median_low

from umop.base.disjoint_sets import connected_groups
from umop.model.problem import Problem
from umop.model.variables import Variable
from umop.symbolic.layout import Slot, slot_size
from umop.symbolic.structure import Structure

Graph = dict[int, dict[int, float]]

_HUB_DEGREE = 4
_FEW_HUBS = 12
_WIDE_SHARE = 4
_SELECTED = 6
_TEAM = 2


def paper_order(problem: Problem) -> list[list[Slot]]:
    """Section 5: the environment's action bits, the system's, then the variables as declared."""
    variables, system = len(problem.variables), len(problem.system)
    agents = [*range(system, len(problem.agents)), *range(system)]
    structure = Structure(problem)
    declared = [structure.vertex(variable.name) for variable in problem.variables]
    slots = [structure.slots[vertex] for vertex in _with_locals(structure, declared)]
    return [[slot] for slot in (*(variables + agent for agent in agents), *slots)]


def automatic_order(problem: Problem) -> list[list[Slot]]:
    """Hubs on top, the rest in clusters of variables that meet, and action bits above what they change."""
    structure = Structure(problem)
    states = {vertex for vertex, slot in enumerate(structure.slots) if not isinstance(slot, Variable)}
    graph = _subgraph(dict(enumerate(structure.affinity)), states)
    selectors = _selectors(graph, {vertex: slot_size(problem, structure.slots[vertex]) for vertex in graph})
    selectors |= _met_by_the_team(structure, graph)
    hubs = selectors | _hubs(graph, structure.drives)
    if len(problem.agents) == 1 and len(hubs) > _FEW_HUBS:
        # Each of many objects has a hub of its own. All on top, they would make a BDD remember them all.
        hubs = {hub for hub in hubs if _WIDE_SHARE * len(graph[hub]) >= len(graph)}
    top = sorted(hubs, key=lambda hub: (hub not in selectors, -len(graph[hub]), hub))
    vertices = _with_locals(structure, [*top, *_arrange(_subgraph(graph, states - hubs))])

    position = {vertex: place for place, vertex in enumerate(vertices)}
    above: dict[int, list[Slot]] = defaultdict(list)
    for agent, touched in enumerate(structure.touched_by):
        alone = agent == 0 and len(problem.system) == 1
        place = 0 if alone else min((position[vertex] for vertex in touched - hubs), default=0)
        above[place].append(len(problem.variables) + agent)

    interleaved = {vertex: group for group in connected_groups(structure.wide_links) for vertex in group}
    blocks: list[list[Slot]] = [[agent] for agent in above.pop(0, ())]
    for place, vertex in enumerate(vertices):
        group = sorted(interleaved.get(vertex, [vertex]), key=position.__getitem__)
        if position[group[0]] == place:
            blocks += [[agent] for member in group for agent in above.pop(position[member], ())]
            blocks.append([structure.slots[member] for member in group])
    return blocks


def _subgraph(graph: Graph, kept: set[int]) -> Graph:
    return {a: {b: weight for b, weight in graph[a].items() if b in kept} for a in sorted(kept)}


def _selectors(graph: Graph, sizes: dict[int, int]) -> set[int]:
    """Variables with many values that meet many flags, as a position says which place's flag matters.

    Below the flags, they would make a BDD remember them all.
    """
    return {
        vertex
        for vertex, neighbours in graph.items()
        if min(sizes[vertex], sum(sizes[other] == 2 for other in neighbours)) >= _SELECTED
    }


def _met_by_the_team(structure: Structure, graph: Graph) -> set[int]:
    """The environment's variables that most agents of one family meet, as robots meet a passer-by.

    Below the family, they would make a BDD remember where all its members are. What few meet stays with those.
    """
    problem, touched = structure.problem, structure.touched_by
    outside = set[int]().union(*touched[len(problem.system) :])
    own = {agent.name: vertices for agent, vertices in zip(problem.system, touched, strict=False)}
    found = set()
    for family in problem.families:
        members = [own[name] for name in family.members if family.kind == "agents" and name in own]
        met = Counter(
            other
            for vertices in members
            for other in outside & {other for v in vertices for other in graph[v]}
        )
        found |= {vertex for vertex, count in met.items() if count >= _TEAM and 2 * count > len(members)}
    return found


def _hubs(graph: Graph, drives: list[set[int]]) -> set[int]:
    """Variables that many others meet, like a robot's position. Once they are known, the rest falls apart."""
    hubs = set()
    for vertex, neighbours in graph.items():
        if len(neighbours) >= _HUB_DEGREE:
            typical = median_low(len(graph[other]) for other in neighbours)
            driven = sum(vertex not in drives[other] for other in drives[vertex])
            if len(neighbours) > 2 * typical or 2 * driven > len(neighbours):
                hubs.add(vertex)
    return hubs


def _arrange(graph: Graph) -> list[int]:
    """Join the two clusters with the most affinity for their size, end to end, until none are linked."""
    members = {vertex: [vertex] for vertex in graph}
    links = {vertex: dict(neighbours) for vertex, neighbours in graph.items()}
    queue = [(-weight, a, b, 2) for a in links for b, weight in links[a].items() if a < b]
    heapq.heapify(queue)
    while queue:
        _, a, b, size = heapq.heappop(queue)
        if a not in members or b not in members or size != len(members[a]) + len(members[b]):
            continue
        members[a] = _join(graph, members[a], members.pop(b))
        for other, weight in links.pop(b).items():
            del links[other][b]
            if other != a:
                links[a][other] = links[other][a] = links[a].get(other, 0) + weight
        for other, weight in links[a].items():
            sizes = len(members[a]), len(members[other])
            heapq.heappush(queue, (-weight / (sizes[0] * sizes[1]), min(a, other), max(a, other), sum(sizes)))
    return [vertex for cluster in members.values() for vertex in cluster]


def _join(graph: Graph, first: list[int], second: list[int]) -> list[int]:
    """Turn each cluster so that the links between them are shortest."""
    place = {vertex: position for position, vertex in enumerate(second)}
    first_pull = second_pull = 0.0
    for position, vertex in enumerate(first):
        for other, weight in graph[vertex].items():
            if other in place:
                first_pull += weight * (2 * position - len(first) + 1)
                second_pull += weight * (2 * place[other] - len(second) + 1)
    return (first[::-1] if first_pull < 0 else first) + (second[::-1] if second_pull > 0 else second)


def _with_locals(structure: Structure, states: list[int]) -> list[int]:
    """Put each local variable just above the state variable that it meets most."""
    above: dict[int | None, list[int]] = defaultdict(list)
    known = set(states)
    for vertex, slot in enumerate(structure.slots):
        if isinstance(slot, Variable):
            partners = {other: w for other, w in structure.affinity[vertex].items() if other in known}
            above[max(partners, key=partners.__getitem__, default=None)].append(vertex)
    return above[None] + [vertex for state in states for vertex in (*above[state], state)]
