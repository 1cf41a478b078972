"""Guessing, from the action schemas, families of atoms of which at most one is true (after Helmert, 2009).

These are only guesses. mutexes.py proves or rejects each ground group.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, permutations
from typing import NamedTuple

from umop_frontends.pddl.lifted import Atom, Lifted, LiftedTask, conjoined, effect_literals

Family = dict[str, tuple[int, ...]]
"""For each predicate, the positions whose objects say which group an atom belongs to."""

_MAX_GUESSES = 2_000


class _Addition(NamedTuple):
    atom: Atom
    required: list[Atom]
    consumed: list[Atom]
    """Required atoms that are deleted whenever `atom` is added."""


def guess_families(task: LiftedTask) -> Iterator[Family]:
    """Start from single predicates. While an action adds to a group for free, try to pay with a delete."""
    additions = [a for s in task.schemas for a in _additions(s.effect, _positive(s.precondition), [])]
    fluent = dict.fromkeys(
        literal.atom[0] for schema in task.schemas for literal in effect_literals(schema.effect)
    )
    queue: list[Family] = [
        {predicate: positions}
        for predicate in fluent
        for counted in range(min(2, task.predicates[predicate]) + 1)
        for positions in combinations(
            range(1, task.predicates[predicate] + 1), task.predicates[predicate] - counted
        )
    ]
    seen = set(map(_canonical, queue))
    for family in queue:
        unpaid = next((a for a in additions if a.atom[0] in family and not _is_paid(a, family)), None)
        if unpaid is None:
            yield family
        elif len(queue) < _MAX_GUESSES:
            for wider in _widenings(family, unpaid):
                if _canonical(wider) not in seen:
                    seen.add(_canonical(wider))
                    queue.append(wider)


def group_key(family: Family, atom: Atom) -> Atom:
    return tuple([atom[position] for position in family[atom[0]]])


def _is_paid(addition: _Addition, family: Family) -> bool:
    key = group_key(family, addition.atom)
    return addition.atom in addition.required or any(
        atom[0] in family and group_key(family, atom) == key for atom in addition.consumed
    )


def _widenings(family: Family, addition: _Addition) -> Iterator[Family]:
    key = group_key(family, addition.atom)
    for atom in addition.consumed:
        if atom[0] not in family:
            for positions in permutations([at for at in range(1, len(atom)) if atom[at] in key], len(key)):
                if tuple(atom[at] for at in positions) == key:
                    yield family | {atom[0]: positions}


def _canonical(family: Family) -> tuple[tuple[str, ...], tuple[tuple[int, ...], ...]]:
    predicates = tuple(sorted(family))
    return predicates, tuple(sorted(zip(*(family[predicate] for predicate in predicates), strict=True)))


def _positive(condition: Lifted) -> list[Atom]:
    return [part.atom for part in conjoined(condition) if part.kind == "true"]


def _additions(effect: Lifted, required: list[Atom], deleted: list[Atom]) -> list[_Addition]:
    parts = conjoined(effect)
    deleted = deleted + [part.atom for part in parts if part.kind == "false"]
    consumed = [atom for atom in deleted if atom in required]
    found = [_Addition(part.atom, required, consumed) for part in parts if part.kind == "true"]
    for part in parts:
        if part.kind == "when":
            found += _additions(part.parts[1], required + _positive(part.parts[0]), deleted)
        else:
            found += [addition for inner in part.parts for addition in _additions(inner, required, deleted)]
    return found
