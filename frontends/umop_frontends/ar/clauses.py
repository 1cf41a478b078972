"""Constraints and effects in their smallest parts, and the groups of fluents that they connect."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from umop.formula import Formula, conjuncts
from umop_frontends.ar.domain import Domain, fluents_in


class Clause(NamedTuple):
    """If `condition` holds before a step, `body` holds after it."""

    condition: Formula
    body: Formula
    fluents: tuple[str, ...]
    """Those in `body`."""

    @property
    def is_assignment(self) -> bool:
        """Whether `body` leaves its one fluent just one value."""
        return self.body.op in ("var", "eq") or (self.body.op == "not" and self.body.args[0].op == "var")


class Group(NamedTuple):
    fluents: list[str]
    clauses: list[Clause]


def split(condition: Formula, body: Formula) -> list[Clause]:
    return [Clause(condition, part, fluents_in(part)) for part in conjuncts(body)]


def by_fluent(clauses: Iterable[Clause]) -> dict[str, list[Clause]]:
    index: dict[str, list[Clause]] = defaultdict(list)
    for clause in clauses:
        for name in clause.fluents:
            index[name].append(clause)
    return index


def groups(
    seeds: Iterable[str], clauses_on: Callable[[str], list[Clause]], cut: Container[str]
) -> Iterator[Group]:
    """The groups that hold a seed, nearest fluents first. Fluents in `cut` join and connect none."""
    seen: set[str] = set()
    for seed in seeds:
        if seed in seen or seed in cut:
            continue
        seen.add(seed)
        members, clauses = [seed], dict[Clause, None]()
        for member in members:
            for clause in clauses_on(member):
                clauses[clause] = None
                found = [name for name in clause.fluents if name not in seen and name not in cut]
                seen.update(found)
                members += found
        yield Group(members, list(clauses))


def gateways(group: Group, sources: Collection[str]) -> dict[str, list[str]]:
    """For each fluent of the group but the `sources`, nearer fluents that every path from a source crosses."""
    rank = {name: at for at, name in enumerate(dict.fromkeys((*sources, *group.fluents)))}
    nearer: dict[str, set[str]] = defaultdict(set)

    def link(names: Iterable[str]) -> None:
        *others, farthest = sorted(names, key=rank.__getitem__)
        nearer[farthest].update(others)

    for clause in group.clauses:
        link(clause.fluents)
    beyond = sorted(set(group.fluents).difference(sources), key=rank.__getitem__)
    for name in reversed(beyond):
        if nearer[name]:
            link(nearer[name])
    return {name: sorted(nearer[name], key=rank.__getitem__) for name in beyond}


def definitions(domain: Domain, constraints: list[Clause], caused: Container[str]) -> Mapping[str, Clause]:
    """Non-inertial fluents that merely follow others by `f <=> formula`, each after those it follows.

    Such a constraint can always be met, in just one way, so it takes no part in minimal change.
    """
    index = by_fluent(constraints)
    uses = Counter(name for clause in constraints for name in clause.fluents)
    found: dict[str, Clause] = {}
    taken: set[Clause] = set()
    candidates = list(domain.fluents)
    for name in candidates:
        if name in domain.noninertial and name not in caused and uses[name] == 1:
            clause = next(clause for clause in index[name] if clause not in taken)
            if _defines(clause.body, name):
                found[name] = clause
                taken.add(clause)
                uses.subtract(clause.fluents)
                candidates += clause.fluents
    return dict(reversed(found.items()))


def _defines(body: Formula, name: str) -> bool:
    return body.op == "iff" and any(
        side.op == "var" and side.value == name and name not in fluents_in(other)
        for side, other in (body.args, body.args[::-1])
    )
