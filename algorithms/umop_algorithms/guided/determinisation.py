"""The all-outcome determinisation (Yoon, Fern and Givan, 2007, "FF-Replan: A Baseline for Probabilistic Planning").

Each joint action becomes an operator, with the environment folded into its effects. The result must be exact:
a problem that is too large for that is Unsuitable, never cut short.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice, product
from math import prod
from typing import NamedTuple

import umop
from umop.formula import Formula, subterms
from umop_algorithms.guided.circuit import FALSE, TRUE, Circuit, Node, Reading
from umop_algorithms.guided.conditions import Conditions
from umop_algorithms.guided.effects import KEPT, Cases, Effects, TooManyOutcomes, Way
from umop_algorithms.guided.facts import Facts
from umop_algorithms.guided.operators import Effect, Operator
from umop_algorithms.guided.unsuitable import Budget, Unsuitable

_MAX_FACTS = 100_000
_MAX_INITIAL_STATES = 64
_MAX_SPLITS = 3
_ACTIONS_A_STEP = 256


class Determinisation(NamedTuple):
    facts: Facts
    circuit: Circuit
    operators: list[Operator]
    goal: Operator
    """It applies in the goal states, and has no effect."""
    initial: list[int]


def determinise(problem: umop.Problem, max_cases: int, on_step: Callable[[], None]) -> Determinisation:
    """Raises Unsuitable rather than list more than `max_cases` beyond what the problem itself lists."""
    sizes = [variable.size for variable in problem.variables]
    if sum(sizes) > _MAX_FACTS:
        raise Unsuitable("its variables have too many values")
    if prod(len(agent.actions) for agent in problem.agents) > max_cases + len(problem.system[0].actions):
        raise Unsuitable("it has too many joint actions")
    circuit = Circuit(Facts(sizes))
    conditions = Conditions(problem, circuit, Budget(max_cases, on_step))
    initial = list(islice(_models(conditions, problem.initially), _MAX_INITIAL_STATES + 1))
    if len(initial) > _MAX_INITIAL_STATES:
        raise Unsuitable(f"it has more than {_MAX_INITIAL_STATES} initial states")
    goal = Operator(circuit, (), circuit.conjuncts(conditions.node(problem.objective.end)), [])
    builder, operators = _Builder(conditions), []
    joints = product(*(range(len(agent.actions)) for agent in problem.system))
    for count, ours in enumerate(product(*(agent.actions for agent in problem.system))):
        if not count % _ACTIONS_A_STEP:
            on_step()
        operators += builder.operators(next(joints), ours)
    return Determinisation(circuit.facts, circuit, operators, goal, initial)


def _models(conditions: Conditions, formula: Formula) -> Iterator[int]:
    """The states that satisfy a formula, by halving the facts that are still possible."""
    circuit, facts = conditions.circuit, conditions.circuit.facts
    possible, gates = (1 << facts.count) - 1, []
    for node in circuit.conjuncts(conditions.node(formula)):
        if test := circuit.as_test(node):
            possible ^= facts.of_variable[test.variable] ^ test.codes << facts.first[test.variable]
        else:
            gates.append(node)
    order, stack = (
        list(dict.fromkeys([*circuit.variables_of(gates), *range(len(facts.sizes))])),
        [(possible, 0)],
    )
    while stack:
        possible, position = stack.pop()
        if not all(map(Reading(circuit, possible).holds, gates)):
            conditions.budget.spend(1 / 8)
            continue
        while (
            position < len(order) and (own := possible & facts.of_variable[order[position]]).bit_count() == 1
        ):
            position += 1
        if position == len(order):
            yield possible
        else:
            middle = ((own & -own).bit_length() + own.bit_length()) // 2
            lower = own & (1 << middle) - 1
            stack += [(possible ^ lower, position), (possible ^ own ^ lower, position)]


class _Builder:
    def __init__(self, conditions: Conditions) -> None:
        self._conditions = conditions
        self._effects = Effects(conditions)
        self._problem = problem = conditions.problem
        self._circuit = conditions.circuit
        self._replies = list(product(*(agent.actions for agent in problem.environment)))
        self._asks = [("does", agent.name) for agent in problem.agents]

    def operators(self, joint: umop.Joint, ours: tuple[umop.Action, ...]) -> list[Operator]:
        """One, or none if it never applies."""
        needs = self._needs(ours)
        if needs == [FALSE]:
            return []
        try:
            effects = self._all_effects(ours, needs)
        except TooManyOutcomes:
            return self._split(joint, ours)
        if effects and all(effect.guard != TRUE for effect in effects):
            some_guard = self._circuit.any_of([effect.guard for effect in effects])
            needs = self._circuit.conjuncts(self._circuit.all_of([*needs, some_guard]))
            if len({effect.guard for effect in effects}) == 1:
                effects = [effect._replace(guard=TRUE) for effect in effects]
        return [Operator(self._circuit, joint, needs, effects)] if effects and needs != [FALSE] else []

    def _needs(self, ours: tuple[umop.Action, ...]) -> list[Node]:
        conditions, circuit, first = self._conditions, self._circuit, ours[0].precondition
        parts = first.args if first.op == "and" else (first,)
        try:
            needs = list(map(conditions.known.__getitem__, parts))
        except KeyError:
            needs = [conditions.node(part) for part in parts]
        if len(ours) > 1 or conditions.assumed:
            needs += [conditions.node(action.precondition) for action in ours[1:]]
            needs += [circuit.test(variable, 1 << code) for variable, code in conditions.assumed.items()]
        if (
            needs
            and min(needs) >= 0
            and len(set(map(circuit.facts.variable.__getitem__, needs))) == len(needs)
        ):
            return needs
        return circuit.conjuncts(circuit.all_of(needs))

    def _all_effects(self, ours: tuple[umop.Action, ...], needs: list[Node]) -> list[Effect]:
        found: list[Effect] = []
        for theirs in self._replies:
            claimed, ways = self._ways(ours, theirs)
            for way in ways:
                found += self._effects_of(way, claimed, needs)
        return found if len(found) < 2 else list(dict.fromkeys(found))

    def _ways(
        self, ours: tuple[umop.Action, ...], theirs: tuple[umop.Action, ...]
    ) -> tuple[list[str], list[Way]]:
        """The variables that the actions constrain, and the ways in which they can."""
        conditions, effects, actions = self._conditions, self._effects, ours + theirs
        if len(actions) == 1:
            conditions.rebind({self._asks[0]: ours[0].name})
            return list(ours[0].constrains), effects.shared_ways(ours[0].effect)
        claimed = [name for action in actions for name in dict.fromkeys(action.constrains)]
        guard = self._circuit.all_of([conditions.node(action.precondition) for action in theirs])
        ways: list[Way] = [(guard, {})] if guard != FALSE and len(set(claimed)) == len(claimed) else []
        conditions.rebind({ask: action.name for ask, action in zip(self._asks, actions, strict=True)})
        for action in actions:
            ways = effects.together(ways, effects.shared_ways(action.effect)) if ways else ways
        return claimed, ways

    def _effects_of(self, way: Way, claimed: list[str], needs: list[Node]) -> list[Effect]:
        guard, updates = way
        facts = [fact for fact in updates.values() if type(fact) is int]
        if len(facts) == len(claimed):
            return [Effect(tuple([fact for fact in facts if fact != KEPT and fact not in needs]), guard)]
        effects = []
        for _, updates in self._effects.completed(
            way, dict.fromkeys(map(self._problem.index.__getitem__, claimed))
        ):
            cases = [
                case for u in updates.values() for case in (u.facts if isinstance(u, Cases) else [(TRUE, u)])
            ]
            changes = [(when, fact) for when, fact in cases if fact not in (KEPT, when) and fact not in needs]
            certain = tuple([fact for when, fact in changes if when == TRUE or when in needs])
            effects.append(
                Effect(certain, guard, tuple([case for case in changes if case[1] not in certain]))
            )
        return effects

    def _split(self, joint: umop.Joint, ours: tuple[umop.Action, ...]) -> list[Operator]:
        """Choices under conditions may never all come together: try each value of the variable that is read most."""
        conditions, problem = self._conditions, self._problem
        actions = [*ours, *(action for agent in problem.environment for action in agent.actions)]
        parts = [part for node in subterms(*(action.effect for action in actions)) for part in node.args]
        read = Counter(problem.index[part.value] for part in parts if part.op == "var")
        variable = next((v for v, _ in read.most_common() if v not in conditions.assumed), None)
        if variable is None or len(conditions.assumed) == _MAX_SPLITS:
            raise Unsuitable("an action has too many outcomes")
        conditions.budget.spend(problem.variables[variable].size)
        return [
            operator
            for code in range(problem.variables[variable].size)
            for operator in _Builder(
                Conditions(problem, self._circuit, conditions.budget, {**conditions.assumed, variable: code})
            ).operators(joint, ours)
        ]
