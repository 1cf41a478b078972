"""Every declared feature, on random problems, against a search with the library's own simulator."""

from collections import Counter
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count, product
from random import Random

import pytest

pytest.importorskip("unified_planning")

from unified_planning import shortcuts as up
from unified_planning.engines.sequential_simulator import UPSequentialSimulator, evaluate_quality_metric
from unified_planning.exceptions import UPInvalidActionError
from unified_planning.model.walkers import StateEvaluator

from up_umop import UmopEngine

SEEDS = range(40)
THING = up.UserType("Thing")
TOOL = up.UserType("Tool", THING)
OBJECTS = [up.Object("box", THING), up.Object("saw", TOOL)]
P, Q, FIXED = (up.Fluent(name, x=THING) for name in ("p", "q", "fixed"))
FLAG, WEIGHT = up.Fluent("flag"), up.Fluent("weight", up.IntType(0, 9), x=THING)
ATOMS = [FLAG(), *(fluent(thing) for fluent, thing in product((P, Q), OBJECTS))]


def atom(rng, terms):
    return FLAG() if rng.random() < 0.2 else rng.choice((P, Q))(rng.choice(terms))


def formula(rng, terms, depth):
    if depth == 0:
        other = rng.choice((FIXED(rng.choice(terms)), up.Equals(*rng.choices(terms, k=2))))
        chosen = atom(rng, terms) if rng.random() < 0.85 else other
        return rng.choice((chosen, up.Not(chosen)))
    if rng.random() < 0.3:
        variable = up.Variable(f"v{depth}", rng.choice((THING, TOOL)))
        body = rng.choice((P, Q))(variable) | formula(rng, [*terms, variable], depth - 1)
        return rng.choice((up.Exists, up.Forall))(body, variable)
    return rng.choice((up.And, up.Or, up.Implies, up.Iff))(*(formula(rng, terms, depth - 1) for _ in "ab"))


def random_problem(rng):
    problem, costs = up.Problem("random"), {}
    problem.add_objects(OBJECTS)
    for fluent in (P, Q, FIXED, FLAG):
        problem.add_fluent(fluent, default_initial_value=rng.random() < 0.3)
    problem.add_fluent(WEIGHT, default_initial_value=2)
    for changed, value in ((rng.choice(ATOMS), rng.random() < 0.5), (WEIGHT(OBJECTS[0]), 0)):
        problem.set_initial_value(changed, value)
    for number in range(5):
        action = up.InstantaneousAction(f"act{number}", x=rng.choice((THING, THING, TOOL)))
        terms, each = [action.x, action.x, *OBJECTS], up.Variable("each", THING)
        action.add_precondition(formula(rng, terms, rng.choice((0, 1))) | formula(rng, terms, 0))
        action.add_effect((P, Q)[number % 2](action.x), number < 3)
        value = rng.choice((True, False, formula(rng, terms, 0), FIXED(action.x)))
        if rng.random() < 0.3:
            action.add_effect(rng.choice((P, Q))(each), value, formula(rng, [each], 0), forall=[each])
        else:
            action.add_effect(atom(rng, terms), value, formula(rng, terms, 0))
        problem.add_action(action)
        costs[action] = rng.choice((0, 1, 5, Fraction(1, 3), WEIGHT(action.x) * 2 + 1, WEIGHT(action.x) / 3))
    for wanted in rng.sample(ATOMS, 2):
        problem.add_goal(up.Not(wanted) if problem.initial_value(wanted).is_true() else wanted)
    problem.add_goal(formula(rng, OBJECTS, 2) | rng.choice(ATOMS))
    problem.add_quality_metric(rng.choice((up.MinimizeActionCosts(costs), up.MinimizeSequentialPlanLength())))
    return problem


def random_constraint(rng):
    first, second = (formula(rng, OBJECTS, rng.choice((0, 1))) for _ in "ab")
    unary = [kind(first) for kind in (up.Always, up.Sometime, up.AtMostOnce)]
    return rng.choice([None, None, *unary, up.SometimeBefore(first, second), up.SometimeAfter(first, second)])


class World:
    """The library's simulator knows no trajectory constraints, so a position also has a note on the past."""

    def __init__(self, problem, constraint):
        self._problem, self._constraint = problem, constraint
        self._simulator, self._evaluator = UPSequentialSimulator(problem), StateEvaluator(problem)
        self.start = self._arrive(self._simulator.get_initial_state(), "new")

    def step(self, position, action, parameters):
        """The next position and the cost, or None."""
        state, past = position
        try:
            after = self._simulator.apply(state, action, parameters)
        except UPInvalidActionError:  # its precondition can never hold
            return None
        if past == "broken" or after is None:
            return None
        (metric,) = self._problem.quality_metrics
        cost = evaluate_quality_metric(self._simulator, metric, 0, state, action, parameters, after)
        return self._arrive(after, past), cost

    def is_goal(self, position):
        return position[1] not in ("broken", "owing") and self._simulator.is_goal(position[0])

    def least_cost(self):
        turns, seen = count(1), set()
        queue = [(0, 0, self.start)]
        while queue:
            spent, _, position = heappop(queue)
            if self.is_goal(position):
                return spent
            if (key := (position[1], *map(position[0].get_value, ATOMS))) not in seen:
                seen.add(key)
                for action in self._problem.actions:
                    for thing in self._problem.objects(action.x.type):
                        if found := self.step(position, action, (up.ObjectExp(thing),)):
                            heappush(queue, (spent + found[1], next(turns), found[0]))
        return None

    def _arrive(self, state, past):
        if (rule := self._constraint) is None:
            return state, past
        first, second = (self._evaluator.evaluate(rule.arg(at), state).is_true() for at in (0, -1))
        if rule.is_always():
            return state, past if first else "broken"
        if rule.is_sometime():
            return state, "met" if first or past == "met" else "owing"
        if rule.is_at_most_once():
            return state, ("broken" if past == "over" else "on") if first else {"on": "over"}.get(past, past)
        if rule.is_sometime_before():
            return state, "broken" if first and past == "new" else "met" if second else past
        return state, "met" if second else "owing" if first else past


def test_verdicts_plans_and_costs_agree_with_the_simulator():
    seen, features = Counter(), set()
    for seed in SEEDS:
        rng = Random(seed)
        problem, constraint = random_problem(rng), random_constraint(rng)
        world = World(problem.clone(), constraint)
        least = world.least_cost()
        if constraint is not None:
            problem.add_trajectory_constraint(constraint)
        features |= problem.kind.features
        seen[least is None] += 1
        for optimal in (False, True):
            result = UmopEngine(optimal=optimal).solve(problem)
            solved = "SOLVED_OPTIMALLY" if optimal else "SOLVED_SATISFICING"
            assert result.status.name == ("UNSOLVABLE_PROVEN" if least is None else solved), (
                seed,
                result.log_messages,
            )
            if least is not None:
                position, spent = world.start, 0
                for step in result.plan.actions:
                    position, cost = world.step(position, step.action, step.actual_parameters)
                    spent += cost
                assert world.is_goal(position), seed
                assert spent == least or not optimal, seed
    assert min(seen[True], seen[False]) >= 10, seen
    # The engine's own tests have partial tables of costs, and the library files a static value under FLUENTS_IN.
    unflagged = {"UNDEFINED_INITIAL_NUMERIC", "STATIC_FLUENTS_IN_BOOLEAN_ASSIGNMENTS"}
    assert UmopEngine.supported_kind().features - features <= unflagged
