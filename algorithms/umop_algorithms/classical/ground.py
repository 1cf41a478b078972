"""A cheapest sequence for one agent with many ground actions: A* and symbolic search, raced.

A* wins where its heuristic is nearly exact, and symbolic search where there are many equally good orders.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import count, pairwise

import umop
from umop import formula as f
from umop_algorithms.classical.bidirectional import Prune, cheapest_path
from umop_algorithms.classical.patterns import Patterns
from umop_algorithms.classical.pruning import reachable_pairs, relevant, without_unread
from umop_algorithms.guided import kernel
from umop_algorithms.guided.determinisation import Determinisation, determinise
from umop_algorithms.guided.facts import members
from umop_algorithms.guided.operators import Operator
from umop_algorithms.guided.unsuitable import OutOfPatience, Unsuitable, at_most
from umop_algorithms.guided.weak_planner import WeakPlanner

_EXTRA_CASES = 1_000
_HEAD_START = 0.3
_WORK_A_TURN = 500_000
_TURNS_BEFORE_PROJECTING = 10
_TURNS_FOR_A_GREEDY_PLAN = 50
_HOPELESS_GAPS = {_TURNS_BEFORE_PROJECTING: 32, 200: 16}
"""After so many turns: in steps of the mean price, between the bound that A* has proved and a greedy plan."""
_MAX_PAIR_WORK = 30_000_000
"""Facts times operators."""
_CONSTRAINT_NODES = 20_000


def plan_on_operators(task: umop.Task, with_a_star: bool) -> umop.Draft | None:
    """None unless the problem has one initial state, and operators with one outcome each."""
    with suppress(Unsuitable):
        with task.phase("operators"):
            determinised = determinise(task.problem, _EXTRA_CASES, task.step)
        if len(determinised.initial) == 1 and all(
            len(operator.effects) == 1 for operator in determinised.operators
        ):
            ground = _Ground(task, determinised)
            return (
                task.race(ground.by_a_star, [ground.by_sets], _HEAD_START)
                if with_a_star
                else ground.by_sets(task)
            )
    return None


class _Ground:
    def __init__(self, task: umop.Task, determinised: Determinisation) -> None:
        self._determinised = determinised
        self._prices = task.prices
        self._operators = relevant(determinised.operators, determinised.goal)

    def by_a_star(self, task: umop.Task) -> umop.Draft | None:
        facts, circuit, _, goal, (start,) = self._determinised
        operators = without_unread(self._operators, goal)
        graph = kernel.Graph(facts.sizes, circuit.gate, operators)
        with suppress(OverflowError):
            search = kernel.AStar(
                graph, list(map(self._price, self._operators)), start, graph.all_of(goal.needs)
            )
            for turn in count():
                if search.advance(_WORK_A_TURN):
                    break
                bound, seen = search.progress()
                if turn in _HOPELESS_GAPS and self._is_hopeless(task, bound, _HOPELESS_GAPS[turn]):
                    return None
                if turn == _TURNS_BEFORE_PROJECTING:
                    with task.phase("projections"):
                        patterns = Patterns(self._determinised, operators, self._pairs(task)[0])
                        search.add_projections(patterns.projections(graph, task.step))
                task.show(f"{seen:,} states tried, and no plan costs less than {self._cost(bound):,.12g}")
                task.step()
            steps = search.plan()
            plan = self._plan(task, None if steps is None else [self._operators[step] for step in steps])
            plan.inner_loop = "python" if kernel.WHY_NOT_COMPILED else "compiled"
            return plan
        return None

    def by_sets(self, task: umop.Task) -> umop.Draft:
        determinised, (beside, operators) = self._determinised, self._pairs(task)
        by_price = defaultdict(set)
        for operator in operators:
            by_price[self._price(operator)].add(operator.joint[0])
        with task.phase("encode"):
            parts = {price: task.part([actions]) for price, actions in (by_price or {1: set()}).items()}
            for system in parts.values():
                system.encode()
            prune = _pruner(system, [*task.problem.invariants, *self._mutexes(task.problem, beside)])
        path = cheapest_path(parts, system.initial, system.goal, prune)
        states = list(map(determinised.facts.pack, path))
        return self._plan(
            task, [self._between(*pair, operators) for pair in pairwise(states)] if path else None
        )

    def _pairs(self, task: umop.Task) -> tuple[list[int] | None, list[Operator]]:
        """The facts that may hold together, if that is quick to tell, and the operators that are left."""
        if self._determinised.facts.count * len(self._operators) > _MAX_PAIR_WORK:
            return None, self._operators
        with task.phase("mutexes"):
            beside, operators = reachable_pairs(self._determinised, self._operators, task.step)
            return beside, relevant(operators, self._determinised.goal)

    def _is_hopeless(self, task: umop.Task, bound: int, gap: int) -> bool:
        """A* multiplies its work with each step of the gap, and would only take half the core from its rival."""
        determinised = self._determinised
        with suppress(OutOfPatience):
            planner = WeakPlanner(
                self._operators, determinised.goal, at_most(_TURNS_FOR_A_GREEDY_PLAN, task.step)
            )
            prices = [self._price(case.operator) for case, _ in planner.plan(determinised.initial[0]) or ()]
            return (sum(prices) - bound) * sum(map(bool, prices)) > gap * sum(prices)
        return False

    def _mutexes(self, problem: umop.Problem, beside: list[int] | None) -> Iterator[f.Formula]:
        """For each fact, that it rules out those of later variables that it never holds with."""
        facts = self._determinised.facts
        tests = [
            (f.var(v) if code else ~v) if v.kind == "bool" else f.eq(v, v.value(code))
            for v in problem.variables
            for code in range(v.size)
        ]
        reached = sum(1 << fact for fact, own in enumerate(beside or ()) if own)
        for fact, own in enumerate(beside or ()):
            later = (
                reached & ~own & -(1 << facts.first[facts.variable[fact]] + facts.sizes[facts.variable[fact]])
            )
            if not own or later:
                yield (
                    ~(tests[fact] & f.any_of([tests[other] for other in members(later)]))
                    if own
                    else ~tests[fact]
                )

    def _between(self, state: int, successor: int, operators: list[Operator]) -> Operator:
        cases = (
            operator.case_in(state)
            for operator in operators
            if all(state >> n & 1 for n in operator.needed_facts)
        )
        return min(
            (case.operator for case in cases if case and case.apply(state, 0) == successor), key=self._price
        )

    def _plan(self, task: umop.Task, sequence: list[Operator] | None) -> umop.RuleList:
        """Each rule asks only for what the rest of the sequence needs."""
        facts, _, _, goal, (start,) = self._determinised
        state, cases = start, []
        for operator in [*sequence, goal] if sequence is not None else ():
            case = operator.case_in(state)
            assert case
            cases.append(case)
            state = case.apply(state, 0) if case.outcomes else state
        rules, excluded = [], cases.pop().excluded if cases else 0
        for distance, case in enumerate(reversed(cases), 1):
            excluded = excluded & case.outcomes[0].kept | case.excluded
            rules.append((facts.condition(excluded), case.operator.joint, distance))
        plan = umop.RuleList(task.problem, "strong", rules, {facts.unpack(start): sequence is not None})
        plan.sequence = [operator.joint for operator in sequence or ()]
        plan.cost = self._prices.cost(sum(map(self._price, sequence or ()))) if self._prices else None
        return plan

    def _price(self, operator: Operator) -> int:
        return self._prices.of[0][operator.joint[0]] if self._prices else 1

    def _cost(self, price: int) -> float:
        return float(self._prices.cost(price)) if self._prices else price


def _pruner(system: umop.TransitionSystem, conditions: list[f.Formula]) -> Prune:
    """The conditions stay in several sets, as all together can be vast. One that makes a set too large is left out."""
    sets = [system.states]
    for condition in conditions:
        own = system.satisfying(condition)
        if (both := sets[-1] & own).nodes <= _CONSTRAINT_NODES:
            sets[-1] = both
        else:
            sets.append(own)

    def prune(states: umop.SymbolicSet) -> umop.SymbolicSet:
        limit = max(_CONSTRAINT_NODES, 2 * states.nodes)
        for allowed in sets:
            if (fewer := states & allowed).nodes <= limit:
                states = fewer
        return states

    return prune
