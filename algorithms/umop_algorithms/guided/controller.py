"""The controller: a graph of partial states, closed when every outcome leads to a node.

Muise, McIlraith and Beck, 2024, "PRP Rebooted: Advancing the State of the Art in FOND Planning".
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from umop_algorithms.guided.forbidden_pairs import ForbiddenPairs
from umop_algorithms.guided.ledger import Ledger
from umop_algorithms.guided.operators import Case, Operator, Step
from umop_algorithms.guided.partial_policy import PartialStatePolicy, PolicyEntry
from umop_algorithms.guided.weak_planner import WeakPlanner

_REPAIR_PATIENCE = 40


@dataclass(eq=False, slots=True)
class ControllerNode:
    """An entry, narrowed until each outcome takes all of its states into the node that is linked there.

    `example` is one of its states, and decides what the links are. The entry's own outcome always links to
    a node nearer the goal, so a graph with no link missing is strong cyclic.
    """

    entry: PolicyEntry
    example: int
    excluded: int
    links: list[ControllerNode | None]
    incoming: dict[tuple[ControllerNode, int], None] = field(default_factory=dict)


class Closed(NamedTuple):
    """Nodes from which no link is missing, and whether they cover each initial state."""

    nodes: list[ControllerNode]
    covered: list[bool]


class Controller:
    def __init__(
        self,
        operators: list[Operator],
        goal: Operator,
        initial: list[int],
        on_step: Callable[[], None],
        keeps_ledger: bool = False,
    ) -> None:
        self._facts = goal.circuit.facts
        self.planner = WeakPlanner(operators, goal, on_step)
        self._policy = PartialStatePolicy(goal, self.planner.ends)
        self.ledger = Ledger(self.planner, self._facts) if keeps_ledger else None
        self._forbidden_pairs = ForbiddenPairs(self.planner, goal, self.ledger)
        self._nodes_of: dict[PolicyEntry, list[ControllerNode]] = defaultdict(list)
        self._start = PolicyEntry(Case(goal, 0, {0: []}), -1, None, 0, 0, 0)
        self._initial = [ControllerNode(self._start, state, 0, [None]) for state in initial]
        self._roots = list(self._initial)
        self._in_use: dict[ControllerNode, None] = {}
        self._open: list[tuple[ControllerNode, int]] = []

    def close(self) -> Closed:
        """Link every outcome. If `on_step` raises, this can be called again to go on."""
        self._find_open_links()
        while self._open:
            node, outcome = self._open.pop()
            if node.links[outcome] is None:
                self._resolve(node, outcome)
        self._find_open_links()
        return self.closed_part()

    def closed_part(self) -> Closed:
        unfinished = [node for node in self._in_use if None in node.links]
        left_out = set(unfinished)
        for node in unfinished:
            unfinished += [source for source, _ in node.incoming if source not in left_out]
            left_out.update([source for source, _ in node.incoming])
        nodes = [node for node in self._in_use if node.entry.next and node not in left_out]
        return Closed(nodes, [root in self._in_use and root not in left_out for root in self._initial])

    def progress(self) -> tuple[int, int, int]:
        """The numbers of nodes, of outcomes that may still lack one, and of dead ends."""
        return len(self._in_use) - len(self._roots), len(self._open) + 1, self._forbidden_pairs.dead_ends_met

    def _resolve(self, node: ControllerNode, outcome: int) -> None:
        state = node.entry.case.apply(node.example, outcome)
        target = self._existing(state, node.entry.distance if outcome == node.entry.outcome else None)
        if target is None:
            entry = self._entry_for(state, node, outcome)
            if entry is None:
                self._give_up(node, outcome)
                return
            if not entry.case.allowed_in(state):  # it was forbidden here after the entry was made
                self._discard(entry)
                return
            target = ControllerNode(entry, state, entry.regressed, [None] * len(entry.case.outcomes))
            self._nodes_of[entry].append(target)
        node.links[outcome] = target
        target.incoming[node, outcome] = None
        self._narrow(node, outcome)
        self._use(target)

    def _existing(self, state: int, nearer_than: int | None) -> ControllerNode | None:
        matching = [
            node
            for entry in self._policy.candidates(state)
            if not state & entry.regressed and (nearer_than is None or entry.distance < nearer_than)
            for node in self._nodes_of[entry]
            if not state & node.excluded
        ]
        return min(matching, key=lambda node: node.entry.distance, default=None)

    def _entry_for(self, state: int, source: ControllerNode, outcome: int) -> PolicyEntry | None:
        if outcome == source.entry.outcome:
            return source.entry.next
        if entry := self._policy.best(state):
            return entry
        while (steps := self._weak_plan(state, source.entry.next)) is not None:
            if not self._forbidden_pairs.learn_beside(state, steps):
                return self._policy.add_plan(state, steps)
        return None

    def _weak_plan(self, state: int, rejoin: PolicyEntry | None) -> list[Step] | None:
        """First try to get back to where the plan meant to be."""
        steps = rejoin and self.planner.plan_towards(state, self._needs(rejoin), _REPAIR_PATIENCE)
        return steps or self.planner.plan(state)

    def _needs(self, entry: PolicyEntry) -> list[int]:
        facts = self._facts
        allowed = (
            facts.of_variable[variable] & ~entry.excluded for variable in facts.variables_in(entry.excluded)
        )
        return [fact.bit_length() - 1 for fact in allowed if not fact & (fact - 1)]

    def _narrow(self, node: ControllerNode, outcome: int) -> None:
        """Regress the link's target into `node`, and on into its sources. A link that no longer fits is reopened."""
        links = [(node, outcome)]
        while links:
            node, outcome = links.pop()
            target, case = node.links[outcome], node.entry.case
            if target is None:
                continue
            if case.apply(node.example, outcome) & target.excluded:
                del target.incoming[node, outcome]
                node.links[outcome] = None
                if node in self._in_use:
                    self._open.append((node, outcome))
            elif more := target.excluded & case.outcomes[outcome].kept & ~node.excluded:
                node.excluded |= more
                links += node.incoming

    def _give_up(self, node: ControllerNode, outcome: int) -> None:
        if node.entry is self._start:
            self._roots.remove(node)
        else:
            self._forbidden_pairs.learn(self.planner.explored, node.entry.case, outcome)
            self._discard(node.entry)

    def _discard(self, entry: PolicyEntry) -> None:
        for node in [node for gone in self._policy.discard(entry) for node in self._nodes_of.pop(gone, ())]:
            for source, outcome in node.incoming:
                source.links[outcome] = None
            for outcome, target in enumerate(node.links):
                if target:
                    del target.incoming[node, outcome]
        self._find_open_links()

    def _find_open_links(self) -> None:
        self._in_use, self._open = {}, []
        for root in self._roots:
            self._use(root)

    def _use(self, node: ControllerNode) -> None:
        """Open the missing links of all that `node` leads to. The entry's own outcome is taken first."""
        reached = [node]
        for node in reached:
            if node not in self._in_use:
                self._in_use[node] = None
                missing = [outcome for outcome, target in enumerate(node.links) if target is None]
                self._open += [(node, outcome) for outcome in sorted(missing, key=node.entry.outcome.__eq__)]
                reached += filter(None, node.links)
