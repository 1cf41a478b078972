"""Groups of atoms that are proved to exclude each other, and which of them become variables."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from umop_frontends.pddl.grounding import GroundTask
from umop_frontends.pddl.instantiation import Effect
from umop_frontends.pddl.invariants import group_key, guess_families
from umop_frontends.pddl.lifted import Atom, LiftedTask


@dataclass(eq=False, slots=True)
class Group:
    atoms: list[int]
    exclusive: bool
    """At most one of its atoms is true in every reachable state."""
    never_empty: bool


def mutex_families(lifted: LiftedTask, task: GroundTask) -> list[list[Group]]:
    """The proved groups of each family, the family with the most atoms first."""
    by_predicate: dict[str, list[int]] = defaultdict(list)
    for atom in task.changing:
        by_predicate[task.atoms[atom][0]].append(atom)
    families = []
    for family in guess_families(lifted):
        members: dict[Atom, list[int]] = defaultdict(list)
        for predicate in family:
            for atom in by_predicate[predicate]:
                members[group_key(family, task.atoms[atom])].append(atom)
        counted = [
            (atoms, len(task.init.intersection(atoms))) for atoms in members.values() if len(atoms) > 1
        ]
        families.append([Group(atoms, True, true == 1) for atoms, true in counted if true <= 1])

    groups_of: list[list[Group]] = [[] for _ in task.atoms]
    for group in (group for groups in families for group in groups):
        for atom in group.atoms:
            groups_of[atom].append(group)
    for action in task.actions:
        _induct(action.effect, action.precondition.true, [], [], groups_of)
    families = [[group for group in groups if group.exclusive] for groups in families]
    return sorted(families, key=lambda groups: (-sum(len(group.atoms) for group in groups), len(groups)))


def partition(families: list[list[Group]], atoms: list[int]) -> list[Group]:
    """Give each atom to one group. Whole families go together: mixing them scatters an object's whereabouts."""
    free = dict.fromkeys(atoms)
    chosen = []
    for group in (group for groups in families for group in groups):
        left = [atom for atom in group.atoms if atom in free]
        if len(left) > 1:
            chosen.append(Group(left, True, group.never_empty and len(left) == len(group.atoms)))
            for atom in left:
                del free[atom]
    return chosen + [Group([atom], True, False) for atom in free]


def _induct(
    effect: Effect, required: list[int], deleted: list[int], filled: list[Group], groups_of: list[list[Group]]
) -> list[Group]:
    """Strike what the effect could break, given that it held before. Gives the groups that it may add to.

    `required` is true whenever the effect takes place; `deleted` and `filled` come from the effects around it.
    """
    deleted = deleted + effect.deletes
    added: list[Group] = []
    suspects = []
    for atom in set(effect.adds):
        for group in groups_of[atom]:
            if group in added:
                suspects.append(group)
            elif atom not in required:
                for other in deleted:
                    if group in groups_of[other] and other in required:
                        break
                else:
                    suspects.append(group)
            added.append(group)
    filled = filled + added
    inner: list[list[Group]] = []
    for test, body in effect.whens:
        inner.append(_induct(body, required + test.true, deleted, filled, groups_of))
    for outcomes in effect.oneofs:
        inner.append(
            list({g for body in outcomes for g in _induct(body, required, deleted, filled, groups_of)})
        )
    for groups in inner:
        suspects += [group for group in groups if group in added]
        added += groups
    for group in suspects:
        # With two of its atoms required, the effect never takes place.
        if group.exclusive and sum([group in groups_of[atom] for atom in set(required)]) < 2:
            group.exclusive = False
            for atom in group.atoms:
                groups_of[atom] = [other for other in groups_of[atom] if other is not group]
    for atom in effect.deletes:
        for group in groups_of[atom]:
            if group not in filled and not any(
                _always_adds(outcomes, group, groups_of) for outcomes in effect.oneofs
            ):
                group.never_empty = False
    return added


def _always_adds(outcomes: list[Effect], group: Group, groups_of: list[list[Group]]) -> bool:
    return all(any(group in groups_of[atom] for atom in outcome.adds) for outcome in outcomes)
