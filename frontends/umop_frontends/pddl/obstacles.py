"""Saying why a goal is false in every state."""

from __future__ import annotations

from umop import Notice, formula as f
from umop_frontends.pddl.grounding import GroundTask
from umop_frontends.pddl.lifted import Atom, Binding, Lifted, LiftedTask, bound, effect_literals, show
from umop_frontends.pddl.variables import Variables

_SHOWN = 5


def explain_false_goal(lifted: LiftedTask, task: GroundTask, variables: Variables) -> Notice:
    obstacles = list(_Obstacles(lifted, task, variables).to(lifted.goal, {}))
    more = f"; and {len(obstacles) - _SHOWN:,} more" * (len(obstacles) > _SHOWN)
    message = f"the goal cannot be reached: {'; '.join(obstacles[:_SHOWN])}{more}"
    return Notice(message, lifted.goal_place, "look for a slip in the goal, in :init or in an effect")


class _Obstacles:
    def __init__(self, lifted: LiftedTask, task: GroundTask, variables: Variables) -> None:
        self._lifted = lifted
        self._changing = {task.atoms[atom] for atom in task.changing}
        self._derived = {task.atoms[atom]: variables.holds[atom] for atom in task.derivations}
        self._effects = {
            (literal.kind, literal.atom[0])
            for schema in lifted.schemas
            for literal in effect_literals(schema.effect)
        }

    def to(self, node: Lifted, binding: Binding) -> dict[str, None]:
        """What keeps a condition false for ever; nothing if it may hold."""
        if node.atom:
            obstacle = self._to_literal(node.kind, bound(node.atom, binding))
            return {obstacle: None} if obstacle else {}
        found = [self.to(part, inner) for part, inner in self._lifted.instances(node, binding)]
        if node.kind in ("or", "exists"):
            if not found:
                return {self._why_empty(node): None}
            if not all(found):
                return {}
        return {obstacle: None for obstacles in found for obstacle in obstacles}

    def _to_literal(self, kind: str, atom: Atom) -> str | None:
        wanted = kind == "true"
        if atom[0] == "=":
            return (
                None if (atom[1] == atom[2]) == wanted else f"{show(atom)} is {'false' if wanted else 'true'}"
            )
        if atom[0] in self._lifted.axioms:
            is_lost = self._derived.get(atom) is f.const(not wanted)
            return f"{show(atom)} is {'never' if wanted else 'always'} derived" if is_lost else None
        if atom in self._changing or (atom in self._lifted.init) == wanted:
            return None
        subject = "nothing that can ever happen" if (kind, atom[0]) in self._effects else "nothing"
        return f"{subject} {'adds' if wanted else 'deletes'} {show(atom)}"

    def _why_empty(self, node: Lifted) -> str:
        for types in node.variables.values():
            if not self._lifted.objects_of(types):
                return f"no object has the type {' or '.join(types)}"
        return "an empty (or), like (not (and)), is false"
