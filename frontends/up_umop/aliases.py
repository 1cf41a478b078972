"""Made-up PDDL names. The user's own may differ only in case, be keywords, or hold any character."""

from __future__ import annotations

import re
from typing import Any

from unified_planning.model import Problem
from unified_planning.plans import ActionInstance

_ALIAS = re.compile(r"\b[tofa][0-9]+\b")


class Aliases:
    """Each table goes by the user's name, which is unique within its kind."""

    def __init__(self, problem: Problem) -> None:
        self._items: dict[str, Any] = {}
        self.types = self._numbered("t", problem.user_types)
        self.objects = self._numbered("o", problem.all_objects)
        self.fluents = self._numbered("f", problem.fluents)
        self.actions = self._numbered("a", problem.actions)

    def action_instance(self, ground_action: str) -> ActionInstance:
        """From a text such as `(a0 o1 o2)`."""
        action, *objects = (self._items[alias] for alias in _ALIAS.findall(ground_action))
        return ActionInstance(action, objects)

    def in_users_words(self, message: str) -> str:
        return _ALIAS.sub(lambda found: getattr(self._items.get(found[0]), "name", found[0]), message)

    def _numbered(self, letter: str, items: list[Any]) -> dict[str, str]:
        own = {f"{letter}{number}": item for number, item in enumerate(items)}
        self._items |= own
        return {item.name: alias for alias, item in own.items()}
