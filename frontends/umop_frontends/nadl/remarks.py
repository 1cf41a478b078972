"""What expansion notices about a piece of text, and can judge only once it knows where the piece ends up.

`x[i - 1]'` may be out of range, or not in `con:`, in a copy where `i > 0 =>` makes it drop out.
"""

from collections.abc import Collection, Iterable
from typing import Any, Literal, NamedTuple

from umop import Action, Agent, InputError, Notice, Place, did_you_mean
from umop_frontends.nadl.scope import Scope
from umop_frontends.nadl.syntax import Node

Kind = Literal["next", "does", "past", "warning", "error", "argument"]


class Remark(NamedTuple):
    kind: Kind
    subject: Any
    """A variable's name, an agent's and an action's, an operator, a message and a hint, or a parameter."""
    node: Node
    scope: Scope
    use: Place | None = None

    @property
    def place(self) -> Place:
        place = self.scope.place(self.node)
        return place.within(place.bindings, self.use) if self.use else place

    def error(self, message: str, hint: str | None = None) -> InputError:
        return InputError(message, self.place, hint)


Remarks = dict[tuple[Kind, object], Remark]
"""One for each matter, so that a chain of definitions does not multiply them."""


def remark(kind: Kind, subject: Any, node: Node, scope: Scope) -> Remarks:
    matter = node if kind in ("warning", "error") else subject
    return {(kind, matter): Remark(kind, subject, node, scope)}


def merged(batches: list[Remarks]) -> Remarks:
    """With the first remark on each matter."""
    if len(batches) == 1:
        return batches[0]
    result: Remarks = {}
    for batch in (*batches, *reversed(batches)):  # once for the order, and once for the first to win
        result.update(batch)
    return result


class Judge:
    def __init__(self) -> None:
        self.warnings: dict[Node, Notice] = {}
        self.asked: dict[tuple[str, str], Remark] = {}
        """What `does` names."""

    def condition(self, remarks: Remarks, role: str, may_look_back: bool = False) -> None:
        for found in remarks.values():
            if found.kind == "next":
                message = f"{found.subject}' is the next state, which {role} cannot use"
                raise found.error(message, f"write {found.subject} for the current value")
            if found.kind == "does":
                raise found.error(f"does(...) belongs in an effect, not in {role}")
            if not (found.kind == "past" and may_look_back):
                self._anywhere(found, role)

    def effect(self, remarks: Remarks, action: str, constrained: Collection[str]) -> None:
        for found in remarks.values():
            if found.kind == "does":
                self.asked.setdefault(found.subject, found)
            elif found.kind != "next":
                self._anywhere(found, "an effect")
            elif (name := found.subject) not in constrained:
                message = f"action {action} sets {name}' but does not constrain {name}"
                raise found.error(message, f"add {name} to its con: list")

    def check_asked(self, agents: Iterable[Agent]) -> None:
        actions: dict[str, dict[str, Action]] = {}
        for known in agents:
            actions.setdefault(known.name, {}).update((action.name, action) for action in known.actions)
        for (agent, action), found in self.asked.items():
            if agent not in actions:
                raise found.error(f"unknown agent {agent}", _instead_of(agent, actions))
            if action not in actions[agent]:
                raise found.error(
                    f"agent {agent} has no action {action}", _instead_of(action, actions[agent])
                )

    def _anywhere(self, found: Remark, role: str) -> None:
        if found.kind == "past":
            hint = "only goal, always, repeatedly and assume may look back"
            raise found.error(f"{found.subject}(...) speaks of the past, which {role} cannot do", hint)
        message, hint = found.subject
        if found.kind == "error":
            raise found.error(message, hint)
        if found.node not in self.warnings:
            self.warnings[found.node] = Notice(message, found.place, hint)


def _instead_of(name: str, known: Iterable[str]) -> str | None:
    stem = name.partition("[")[0]
    family = [other for other in known if other.partition("[")[0] == stem]
    if len(family) > 1:
        return f"the family runs from {family[0]} to {family[-1]}"
    return did_you_mean(name, family or known)
