"""Choosing a joint action one agent at a time. An agent that is in another's way chooses next, and must make room.

Okumura, Machida, Défago and Tamura, 2022, "Priority Inheritance with Backtracking for Iterative Multi-agent Path
Finding" (PIBT). Here `always` and the effects that ask `does` take the place of its collisions.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from umop_algorithms.teams.projection import Change, Part, Projection, Values

_TRIES_AN_AGENT = 40


class Move(NamedTuple):
    action: int
    change: Change
    """The outcome that is hoped for."""


Choice = dict[int, Move]


class JointActions:
    def __init__(self, whole: Projection) -> None:
        self._roles = roles = whole.roles
        self._writers = [roles.writers[variable] for variable in whole.variables]
        self._rules_on: dict[int, list[Part]] = defaultdict(list)
        for rule in whole.conditions(roles.rules):
            for position in rule.reads:
                self._rules_on[position].append(rule)
        self._asking: dict[tuple[int, int], tuple[list[int], list[Part]]] = {}
        for agent in roles.players:
            for number, action in enumerate(roles.problem.agents[agent].actions):
                if asked := [other for other in roles.asks(action.effect) if other in roles.players]:
                    self._asking[agent, number] = asked, whole.action(agent, number, exact=True).parts
        self._tries = 0

    def choose(self, values: Values, options: Mapping[int, Sequence[Move]]) -> tuple[Choice, Values] | None:
        """A move for each player, and the values after. `options` has the players, and their moves, best first."""
        self._tries = _TRIES_AN_AGENT * len(options)
        return self._extend(values, options, {}, list(values), [])

    def _extend(
        self,
        values: Values,
        options: Mapping[int, Sequence[Move]],
        chosen: Choice,
        then: list[int],
        broken: list[Part],
    ) -> tuple[Choice, Values] | None:
        """`then` has the chosen moves' changes. `broken` are the rules that it breaks if all the others wait."""
        wanted = [
            agent
            for agent, move in chosen.items()
            for agent in self._asking.get((agent, move.action), ([], []))[0]
        ]
        in_the_way = [
            [a for at in rule.reads for a in self._writers[at] if a not in chosen] for rule in broken
        ]
        if not all(in_the_way):
            return None
        agent = next(
            (a for a in (*(rest[0] for rest in in_the_way), *wanted, *options) if a not in chosen), None
        )
        if agent is None:
            return chosen, tuple(then)
        claimed = {position for move in chosen.values() for position, _ in move.change}
        for move in options[agent]:
            self._tries -= 1
            if self._tries < 0:
                break
            more = chosen | {agent: move}
            if any(position in claimed for position, _ in move.change) or not self._agree(
                values, more, agent
            ):
                continue
            moved, suspects = then.copy(), dict.fromkeys(broken)
            for position, code in move.change:
                if moved[position] != code:
                    moved[position] = code
                    suspects |= dict.fromkeys(self._rules_on[position])
            if found := self._extend(
                values, options, more, moved, [r for r in suspects if not r.solutions(moved)]
            ):
                return found
        return None

    def _agree(self, values: Values, chosen: Choice, newest: int) -> bool:
        """Whether each effect that has just learnt all that it asks allows the outcome that is hoped for."""
        agents = self._roles.problem.agents
        for agent, move in chosen.items() if self._asking else ():
            asked, parts = self._asking.get((agent, move.action), ([], []))
            if parts and newest in (agent, *asked) and all(other in chosen for other in asked):
                actions = {
                    agents[other].name: agents[other].actions[chosen[other].action].name for other in asked
                }
                hoped = dict(move.change)
                if any(tuple(map(hoped.get, part.sets)) not in part.solve(values, actions) for part in parts):
                    return False
        return True
