"""Closing a policy: a graph of partial states in which every outcome leads to a node."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from umop_algorithms.guided.dead_ends import DeadEnds
from umop_algorithms.guided.facts import Facts, Operator
from umop_algorithms.guided.library import Library, Rule
from umop_algorithms.guided.lookahead import Step
from umop_algorithms.guided.relaxation import Relaxation
from umop_algorithms.guided.search import Search

_REPAIR_PATIENCE = 40


@dataclass(eq=False, slots=True)
class Node:
    """A rule, narrowed until each outcome takes all of its states into the node that is linked there.

    `example` is one of its states, and decides what the links are. The rule's own outcome always links to
    a node nearer the goal, so a graph with no link missing is strong cyclic.
    """

    rule: Rule
    example: int
    excluded: int
    links: list[Node | None]
    incoming: dict[tuple[Node, int], None] = field(default_factory=dict)


class Controller:
    def __init__(
        self, facts: Facts, operators: list[Operator], goals: list[Operator], on_step: Callable[[], None]
    ) -> None:
        self._facts = facts
        self._on_step = on_step
        self._relaxation = Relaxation(facts, operators, goals)
        self._library = Library(facts, goals)
        self._dead_ends = DeadEnds(facts, operators, goals, self._relaxation)
        self._nodes_of: dict[Rule, list[Node]] = defaultdict(list)
        self._start = Rule(Operator(facts, (), [], [], [()]), -1, None, 0, 0, 0)
        self._explored: list[int] = []
        """The states that the last failed search saw."""
        self._roots: list[Node] = []
        self._in_use: dict[Node, None] = {}
        self._open: list[tuple[Node, int]] = []

    def close(self, initial: list[int]) -> tuple[list[Node], list[bool]]:
        """The nodes of a closed policy, and whether it covers each initial state."""
        roots = [Node(self._start, state, 0, [None]) for state in initial]
        self._roots = list(roots)
        self._find_open_links()
        while self._open:
            node, outcome = self._open.pop()
            if node.links[outcome] is None:
                self._resolve(node, outcome)
        self._find_open_links()
        return [node for node in self._in_use if node.rule.next], [root in self._roots for root in roots]

    def _resolve(self, node: Node, outcome: int) -> None:
        state = node.rule.operator.apply(node.example, outcome)
        target = self._existing(state, node.rule.distance if outcome == node.rule.outcome else None)
        if target is None:
            rule = self._rule_for(state, node, outcome)
            if rule is None:
                self._give_up(node, outcome)
                return
            if not rule.operator.allowed_in(state):  # it was forbidden here after the rule was made
                self._discard(rule)
                return
            target = Node(rule, state, rule.unguarded, [None] * len(rule.operator.effects))
            self._nodes_of[rule].append(target)
        node.links[outcome] = target
        target.incoming[node, outcome] = None
        self._narrow(node, outcome)
        self._use(target)

    def _existing(self, state: int, nearer_than: int | None) -> Node | None:
        matching = [
            node
            for rule in self._library.candidates(state)
            if not state & rule.unguarded and (nearer_than is None or rule.distance < nearer_than)
            for node in self._nodes_of[rule]
            if not state & node.excluded
        ]
        return min(matching, key=lambda node: node.rule.distance, default=None)

    def _rule_for(self, state: int, source: Node, outcome: int) -> Rule | None:
        if outcome == source.rule.outcome:
            return source.rule.next
        if rule := self._library.best(state):
            return rule
        while (steps := self._weak_plan(state, source.rule.next)) is not None:
            if not self._dead_ends.lie_beside(state, steps):
                return self._library.add_plan(state, steps)
        return None

    def _weak_plan(self, state: int, rejoin: Rule | None) -> list[Step] | None:
        relaxation = self._relaxation
        if rejoin:  # first try to get back to where the plan meant to be
            search = Search(
                relaxation, relaxation.aim_at(self._needs(rejoin)), self._library.best, self._on_step
            )
            if steps := search.run(state, _REPAIR_PATIENCE):
                return steps
        search = Search(relaxation, relaxation.goal, self._library.best, self._on_step)
        if (steps := search.run(state)) is None:
            self._explored = list(search.came_from)
        return steps

    def _needs(self, rule: Rule) -> list[int]:
        facts = self._facts
        allowed = (
            facts.of_variable[variable] & ~rule.excluded for variable in facts.variables_in(rule.excluded)
        )
        return [fact.bit_length() - 1 for fact in allowed if not fact & (fact - 1)]

    def _narrow(self, node: Node, outcome: int) -> None:
        """Regress the link's target into `node`, and on into its sources. A link that no longer fits is reopened."""
        links = [(node, outcome)]
        while links:
            node, outcome = links.pop()
            target, operator = node.links[outcome], node.rule.operator
            if target is None:
                continue
            if operator.apply(node.example, outcome) & target.excluded:
                del target.incoming[node, outcome]
                node.links[outcome] = None
                if node in self._in_use:
                    self._open.append((node, outcome))
            elif more := target.excluded & operator.outcomes[outcome].kept & ~node.excluded:
                node.excluded |= more
                links += node.incoming

    def _give_up(self, node: Node, outcome: int) -> None:
        if node.rule is self._start:
            self._roots.remove(node)
        else:
            self._dead_ends.learn(self._explored, node.rule.operator, outcome)
            self._discard(node.rule)

    def _discard(self, rule: Rule) -> None:
        for node in [node for gone in self._library.discard(rule) for node in self._nodes_of.pop(gone, ())]:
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

    def _use(self, node: Node) -> None:
        """Open the missing links of all that `node` leads to. The rule's own outcome is taken first."""
        reached = [node]
        for node in reached:
            if node not in self._in_use:
                self._in_use[node] = None
                missing = [outcome for outcome, target in enumerate(node.links) if target is None]
                self._open += [(node, outcome) for outcome in sorted(missing, key=node.rule.outcome.__eq__)]
                reached += filter(None, node.links)
