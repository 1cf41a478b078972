"""Random problems that are rich in dead ends, and the explicit solver's answers in guided search's terms."""

from contextlib import suppress
from functools import cache, cached_property
from itertools import chain, count, islice
from random import Random

import umop
from umop import formula as f
from umop.testing.reference import Reference
from umop_algorithms.guided import (
    circuit,
    controller,
    dead_ends,
    doomed,
    forbidden_pairs,
    policy,
    sequence,
    weak_planner,
)
from umop_algorithms.guided.determinisation import determinise
from umop_algorithms.guided.unsuitable import Unsuitable

SEEDS = range(160)
_SMALL_SHAPES = ((3, 3, 3), (4, 4, 3), (3, 3, 2, 2), (3, 3, 3, 2), (3, 2, 2, 2, 2), (2,) * 6)
LOW_THRESHOLDS = [
    (circuit, "_FAN_IN", 1),
    (controller, "_REPAIR_PATIENCE", 2),
    (dead_ends, "_MAX_EXPLAINED", 0),
    (doomed, "_PATIENCE", 2),
    (forbidden_pairs, "_SIFTED_AT_ONCE", 0),
    (policy, "_STEPS_BEFORE_SAMPLING", 0),
    (policy, "_STEPS_A_SAMPLE", 5),
    (sequence, "_STEPS_FOR_A_FORK", 1),
    (weak_planner, "_EARLY_TURNS", 0),
    (weak_planner, "_MAX_FACTS_TRIED", 1),
    (weak_planner, "_MAX_SHORTENED", 2),
    (weak_planner, "_QUICK_BOOST", 1),
    (weak_planner, "_QUICK_STATES", 0),
    (weak_planner, "_STATES_A_GOAL", 1),
    (weak_planner, "_WORK_A_TURN", 1),
]


def vary_thresholds(monkeypatch, turn):
    """Set none of them low, then all, then two random halves: one low threshold can hide another's branch."""
    rng = Random(turn)
    for module, name, low in LOW_THRESHOLDS:
        usual = _usual(module, name)
        monkeypatch.setattr(module, name, (usual, low, *rng.choices((usual, low), k=2))[turn % 4])
    leader = rng.choice(("Search", "SerialisedSearch", "WidthSearch"))

    def portfolio(*args):
        """One kind of search has a long lead, or the first would nearly always win at this size."""
        turns = list(islice(searches := _usual(weak_planner.WeakPlanner, "_portfolio")(*args), 16))
        return chain([search for search in turns if type(search).__name__ == leader] * 10, searches)

    _usual(weak_planner.WeakPlanner, "_portfolio")
    monkeypatch.setattr(weak_planner.WeakPlanner, "_portfolio", portfolio)


_usual = cache(getattr)


def action(name, precondition, outcomes):
    changed = sorted({name for outcome in outcomes for name in outcome})
    effect = f.any_of(
        f.all_of(f.eq(f.next_var(name), outcome.get(name, f.var(name))) for name in changed)
        for outcome in outcomes
    )
    return umop.Action(name, tuple(changed), precondition, effect)


def has(values):
    return f.all_of(f.eq(f.var(name), value) for name, value in values.items())


def problem_of(sizes, actions, initial, goal):
    return umop.Problem(
        variables=[umop.Variable.nat(name, size) for name, size in sizes.items()],
        system=[umop.Agent("A", tuple(actions))],
        initially=initial,
        goal=goal,
    )


def treacherous_problem(rng, small=False):
    """Operators over a few small variables, many with side effects that cannot be undone.

    A `small` one suits the explicit solver, and has disjunctive goals and some long preconditions.
    One problem in three has conditional effects and disjunctive preconditions.
    """
    shape = rng.choice(_SMALL_SHAPES) if small else [rng.randint(2, 4) for _ in range(rng.randint(4, 8))]
    sizes = {f"v{n}": size for n, size in enumerate(shape)}

    def some(count):
        return {name: rng.randrange(sizes[name]) for name in rng.sample(list(sizes), count)}

    def mostly(values):
        return f.all_of(
            (f.ne if rng.random() < 0.1 else f.eq)(f.var(name), value) for name, value in values.items()
        )

    def at_times(values):
        return {
            n: f.ite(mostly(some(1)), v, f.var(n)) if rng.random() < 0.4 else v for n, v in values.items()
        }

    actions, is_conditional = [], rng.random() < 1 / 3
    for n in range(rng.randint(8, 20) if small else rng.randint(10, 40)):
        needs = some(len(sizes) if small and rng.random() < 0.1 else rng.randint(1, 3))
        outcomes = [some(rng.randint(1, 2)) for _ in range(rng.choice((1, 2, 2, 3)))]
        other_way = mostly(some(2)) if is_conditional and rng.random() < 0.3 else f.FALSE
        outcomes = list(map(at_times, outcomes)) if is_conditional else outcomes
        actions.append(action(f"a{n}", mostly(needs) | other_way, outcomes))
    initial = has(some(len(sizes)))
    if small:
        cases = [mostly(some(rng.randint(2, 3))) for _ in range(rng.choice((1, 2, 2, 3)))]
        return problem_of(sizes, actions, initial, f.any_of(cases))
    goal, cost, gain = some(rng.randint(2, 3)), some(1), some(1)
    for n in range(rng.choice((0, 3, 5))):  # interchangeable things that can each be used once
        actions.append(action(f"use{n}", has(cost | {f"spare{n}": 1}), [gain | {f"spare{n}": 0}]))
        sizes[f"spare{n}"] = 2
        initial &= has({f"spare{n}": 1})
    return problem_of(sizes, actions, initial, has(goal))


class Solved:
    """A problem's operators, beside the truth about each of its states. States are packed as bit sets."""

    def __init__(self, problem):
        self.determinised = determinise(problem, 100_000, lambda: None)
        self._reference = reference = Reference(problem)
        pack = self.determinised.facts.pack
        self.states = sorted(map(pack, reference.states))
        self.goal = set(map(pack, reference.goal))
        self.initial = sorted(map(pack, reference.initial))
        self.successors = {
            pack(state): {joint: set(map(pack, reached)) for joint, reached in moves.items()}
            for state, moves in reference.successors.items()
        }

    @classmethod
    def if_suitable(cls, problem):
        with suppress(Unsuitable):
            return cls(problem)

    @cached_property
    def winning(self):
        return set(map(self.determinised.facts.pack, self._reference.winning("strong-cyclic")))

    def hopeful(self, operators):
        """The states with a path to the goal that takes no forbidden pair."""
        pack = self.determinised.facts.pack
        allowed = {
            state: {o.joint for o in operators if allowed_case(o, pack(state))}
            for state in self._reference.states
        }
        reached = self._reference.grow(
            lambda state, won: any(self._reference.successors[state][joint] & won for joint in allowed[state])
        )
        return set(map(pack, reached))

    def meeting(self, excluded):
        return {state for state in self.states if not state & excluded}

    def safe_states(self, operator, excluded=0):
        """Where, among the states that meet `excluded`, the operator applies and risks no dead end."""
        return {
            state
            for state in self.meeting(excluded)
            if operator.case_in(state) and self.successors[state][operator.joint] <= self.winning
        }


@cache
def solved(seed):
    return Solved(treacherous_problem(Random(seed), small=True))


def allowed_case(operator, state):
    case = operator.case_in(state)
    return case if case and case.allowed_in(state) else None


def successors(operators, state):
    """Those that no forbidden pair rules out."""
    return {after for o in operators if (case := allowed_case(o, state)) for after in case.successors(state)}


def forbid_at_random(determinised, rng):
    """A weak planner that has learnt some forbidden pairs, true or not."""
    operators, width = [o.unlearnt() for o in determinised.operators], determinised.facts.count
    planner = weak_planner.WeakPlanner(operators, determinised.goal, step_limit())
    for operator in rng.choices(operators, k=6):
        planner.forbid(operator, rng.getrandbits(width) & rng.getrandbits(width))
    return planner


def step_limit():
    """An `on_step` that turns a search that goes round in circles into a failure."""
    steps = count()

    def on_step():
        assert next(steps) < 100_000

    return on_step


def closings(monkeypatch):
    """Each small problem, closed from several sets of states: truth, operators, states, nodes and verdicts."""
    for seed in SEEDS:
        truth, rng = solved(seed), Random(seed)
        determinised = truth.determinised
        for turn in range(12):
            vary_thresholds(monkeypatch, 12 * seed + turn)
            initial = rng.sample(truth.states, rng.choice((1, 4, 16)))
            operators = [operator.unlearnt() for operator in determinised.operators]
            closer = controller.Controller(operators, determinised.goal, initial, step_limit())
            yield truth, operators, initial, *closer.close()
