"""A* and symbolic search on ground operators, each alone, against the explicit solver."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import umop
from treacherous import action, has, problem_of
from umop import formula as f
from umop.explicit.interpreter import Interpreter
from umop.testing import check_algorithm, reference
from umop.testing.reference import Reference
from umop_algorithms import classical
from umop_algorithms.classical import ground, patterns, pruning
from umop_algorithms.guided.circuit import Circuit
from umop_algorithms.guided.determinisation import determinise
from umop_algorithms.guided.facts import Facts
from umop_algorithms.guided.operators import Effect, Operator


class RememberingInterpreter(Interpreter):
    """For one agent. Asks the interpreter once for each action and each value of the few variables that it reads."""

    def __init__(self, problem):
        super().__init__(problem)
        self._known, self._read, self._written = {}, [], []
        for own in problem.system[0].actions:
            names = {node.value for node in f.subterms(own.precondition, own.effect) if node.op == "var"}
            self._read.append([problem.index[name] for name in names])
            self._written.append({problem.index[name] for name in own.constrains})

    def system_choices(self, state, rng=None):
        """All of them: one that does not apply has no outcomes."""
        return ((number,) for number in range(len(self._read)))

    def outcomes(self, state, joint, environment, rng=None):
        (number,) = joint
        if (key := (number, *[state[at] for at in self._read[number]])) not in self._known:
            self._known[key] = list(super().outcomes(state, joint, environment))
        for after in self._known[key]:
            yield tuple([(after if at in self._written[number] else state)[at] for at in range(len(state))])


@pytest.fixture(autouse=True)
def quick_reference(monkeypatch):
    """Most of the time would go on listing each state's moves, and on asking again and again if it is a goal."""
    known, holds = {}, Interpreter.holds

    def remembered(self, condition, state):
        if (condition, state) not in known:  # in every errand, a name has the same place in the state
            known[condition, state] = holds(self, condition, state)
        return known[condition, state]

    monkeypatch.setattr(Interpreter, "holds", remembered)
    monkeypatch.setattr(reference, "Interpreter", RememberingInterpreter)


def errands(rng):
    """Few variables to an action, so that many actions are independent, and some pairs of facts never meet."""
    sizes = dict(zip("abcde", rng.choice([(3, 3, 2, 2, 2), (4, 3, 3, 2), (2, 2, 2, 2, 4)]), strict=False))

    def some(count):
        return {name: rng.randrange(sizes[name]) for name in rng.sample(list(sizes), count)}

    actions, is_rich = [], rng.random() < 0.4
    for n in range(rng.randint(10, 22)):
        needs, effect = some(rng.choice((1, 1, 2))), some(rng.choice((1, 1, 2)))
        if rng.random() < 0.6:
            effect = {name: (value + 1) % sizes[name] for name, value in needs.items()}
        if is_rich and rng.random() < 0.4:
            effect |= {name: f.ite(has(some(1)), value, f.var(name)) for name, value in some(1).items()}
        other_way = ~has(some(1)) & has(some(1)) if is_rich and rng.random() < 0.2 else f.FALSE
        actions.append(action(f"a{n}", has(needs) | other_way, [effect]))
    prices = rng.choice([(), (0, 1, 1, 2), (0, 3, 5, 20, 21), (1, 10**12)])
    problem = problem_of(
        sizes, actions, has(some(len(sizes))), has(some(3)) | (has(some(3)) if is_rich else f.FALSE)
    )
    return replace(
        problem,
        costs={("A", a.name): rng.choice(prices) for a in actions if prices},
        always=[~has(some(2))] * (rng.random() < 0.2),
    )


@pytest.mark.parametrize("explicit", [True, False])
def test_the_sequence_is_the_cheapest(explicit, monkeypatch):
    monkeypatch.setattr(classical, "_MANY_ACTIONS", 0)
    monkeypatch.setattr(ground, "_HEAD_START", 100)
    monkeypatch.setattr(ground, "_WORK_A_TURN", 1)
    monkeypatch.setattr(ground, "_HOPELESS_GAPS", {})
    seen = Counter()
    for seed in range(250):
        monkeypatch.setattr(ground, "_TURNS_BEFORE_PROJECTING", (0, 0, 2, -1)[seed % 4])
        monkeypatch.setattr(ground, "_CONSTRAINT_NODES", (3, 20_000)[seed % 2])
        result = check_algorithm(errands(Random(seed)), "classical", options={"explicit": explicit})
        seen[result.status, bool(result.inner_loop)] += 1
        seen["long"] += (result.steps or 0) > 3
    assert min(seen["solved", explicit], seen["unsolvable", explicit], seen["long"]) >= 25, seen
    assert seen["solved", False] >= 10, "prices past 32 bits are left to symbolic search"


def test_the_quick_reference_has_the_same_moves(monkeypatch):
    problems = [errands(Random(seed)) for seed in range(6)]
    quick = [Reference(problem).moves for problem in problems]
    monkeypatch.undo()
    assert [Reference(problem).moves for problem in problems] == quick


def test_no_reachable_state_has_a_pair_that_is_ruled_out():
    ruled_out = 0
    for seed in range(150):
        problem = replace(errands(Random(seed)), always=())
        determinised, world = determinise(problem, 1000, lambda: None), Reference(problem)
        beside, operators = pruning.reachable_pairs(determinised, determinised.operators, lambda: None)
        for state in world.reachable(world.initial):
            packed = determinised.facts.pack(state)
            assert all(own & packed == packed for fact, own in enumerate(beside) if packed >> fact & 1)
            assert world.successors[state].keys() <= {operator.joint for operator in operators}
        ruled_out += len(operators) < len(determinised.operators)
    assert ruled_out >= 30


def test_independent_steps_are_tried_in_one_order():
    """Each switch has to go up and come back for its lamp, which the heuristic does not see."""
    actions, count = [], 14
    for n in range(count):
        actions.append(action(f"up{n}", has({f"s{n}": 0}), [{f"s{n}": 1, f"lamp{n}": 1}]))
        actions.append(action(f"down{n}", has({f"s{n}": 1}), [{f"s{n}": 0}]))
    sizes = {f"{name}{n}": 2 for name in ("s", "lamp") for n in range(count)}
    problem = problem_of(
        sizes, actions, has(dict.fromkeys(sizes, 0)), has({name: int("lamp" in name) for name in sizes})
    )
    facts, circuit, operators, goal, (start,) = determinise(problem, 0, lambda: None)
    graph = ground.kernel.Graph(facts.sizes, circuit.gate, operators)
    search = ground.kernel.AStar(graph, [1] * len(operators), start, graph.all_of(goal.needs))
    assert search.advance(10**8)
    assert len(search.plan()) == 2 * count
    assert search.progress()[1] < 100
    assert umop.solve(problem, algo="classical").steps == 2 * count


def sliding_tiles(rng):
    """On a board of 2 by 4, at random prices. Cuts say little here, so A* goes on with projections alone."""
    cells = range(8)
    sides = [
        (a, b) for a in cells for b in cells if abs(a - b) == 4 or (abs(a - b) == 1 and a // 4 == b // 4)
    ]
    actions = [
        action(f"slide{tile}_{a}_{b}", has({f"t{tile}": a, "t0": b}), [{f"t{tile}": b, "t0": a}])
        for tile in cells[1:]
        for a, b in sides
    ]
    board = list(cells)
    for _ in range(200):
        a, b = rng.choice([side for side in sides if board[side[1]] == 0])
        board[a], board[b] = board[b], board[a]
    start, goal = ({f"t{tile}": places.index(tile) for tile in cells} for places in (board, list(cells)))
    problem = problem_of(dict.fromkeys(goal, 8), actions, has(start), has(goal))
    return replace(problem, costs={("A", one.name): rng.choice((0, 1, 2, 3)) for one in actions})


def test_projections_alone_lead_to_the_cheapest_sequence(monkeypatch):
    monkeypatch.setattr(ground, "_HEAD_START", 100)
    monkeypatch.setattr(ground, "_TURNS_BEFORE_PROJECTING", 0)
    monkeypatch.setattr(ground, "_HOPELESS_GAPS", {})
    monkeypatch.setattr(ground, "_WORK_A_TURN", 1_000)
    monkeypatch.setattr(patterns, "_MAX_STATES", 64)
    for seed in range(6):
        problem = sliding_tiles(Random(seed))
        found, by_sets = (
            umop.solve(problem, algo="classical", options={"explicit": e}) for e in (True, False)
        )
        assert "projections" in found.seconds
        assert found.cost == by_sets.cost


def test_what_nothing_reads_is_left_alone():
    """Variable 2 decides an effect on 1, which decides one on the goal. Nothing depends on 3, and so on 4."""
    circuit = Circuit(Facts([2] * 5))
    a, b, c, d, e = range(1, 10, 2)
    effects = [Effect((), conditional=((b, a), (e, d))), Effect((), conditional=((c, b),)), Effect((c, d, e))]
    operators = [Operator(circuit, (n,), [], [effect]) for n, effect in enumerate(effects)]
    narrowed = pruning.without_unread(operators, Operator(circuit, (), [a], []))
    assert [one.made for one in narrowed] == [(a,), (b,), (c,)]


def test_a_projection_sees_conditional_effects(monkeypatch):
    monkeypatch.setattr(classical, "_MANY_ACTIONS", 0)
    monkeypatch.setattr(ground, "_HEAD_START", 100)
    monkeypatch.setattr(ground, "_TURNS_BEFORE_PROJECTING", 0)
    monkeypatch.setattr(ground, "_WORK_A_TURN", 1)
    actions = [
        action("buy", f.TRUE, [{"a": 1}]),
        action("fetch", f.TRUE, [{"b": 1}]),
        action("make", f.TRUE, [{"a": f.ite(has({"b": 1}), 1, f.var("a"))}]),
    ]
    problem = problem_of({"a": 2, "b": 2}, actions, has({"a": 0, "b": 0}), has({"a": 1}))
    costs = {("A", "buy"): 10, ("A", "fetch"): 1, ("A", "make"): 1}
    assert umop.solve(replace(problem, costs=costs), algo="classical").cost == 2
