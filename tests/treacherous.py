"""Random problems that are rich in dead ends, and the explicit solver's answers in guided search's terms."""

from functools import cache, cached_property
from itertools import count
from random import Random

import umop
from umop import formula as f
from umop.testing.reference import Reference
from umop_algorithms.guided import (
    controller,
    dead_ends,
    doomed,
    ff_heuristic,
    lookahead,
    open_lists,
    policy,
    search,
)
from umop_algorithms.guided.determinisation import determinise

SEEDS = range(120)
_SMALL_SHAPES = ((3, 3, 3), (4, 4, 3), (3, 3, 2, 2), (3, 3, 3, 2), (3, 2, 2, 2, 2), (2,) * 6)
LOW_THRESHOLDS = [
    (controller, "_REPAIR_PATIENCE", 2),
    (dead_ends, "_MAX_EXPLAINED", 0),
    (doomed, "_PATIENCE", 2),
    (open_lists, "_BOOST", 1),
    (lookahead, "_WINDOW", 1),
    (policy, "_TRIAL_STEPS", 5),
    (ff_heuristic, "_MAX_FACTS_TRIED", 1),
    (ff_heuristic, "_POPULAR", 1),
    (search, "_DETOUR_PATIENCE", 2),
    (search, "_MAX_SHORTENED", 2),
    (search, "_STALL", 1),
]


def vary_thresholds(monkeypatch, turn):
    """Set none of them low, then all, then two random halves: one low threshold can hide another's branch."""
    rng = Random(turn)
    for module, name, low in LOW_THRESHOLDS:
        usual = _usual(module, name)
        monkeypatch.setattr(module, name, (usual, low, *rng.choices((usual, low), k=2))[turn % 4])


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
    """
    shape = rng.choice(_SMALL_SHAPES) if small else [rng.randint(2, 4) for _ in range(rng.randint(4, 8))]
    sizes = {f"v{n}": size for n, size in enumerate(shape)}

    def some(count):
        return {name: rng.randrange(sizes[name]) for name in rng.sample(list(sizes), count)}

    def mostly(values):
        return f.all_of(
            (f.ne if rng.random() < 0.1 else f.eq)(f.var(name), value) for name, value in values.items()
        )

    actions = []
    for n in range(rng.randint(8, 20) if small else rng.randint(10, 40)):
        needs = some(len(sizes) if small and rng.random() < 0.1 else rng.randint(1, 3))
        outcomes = [some(rng.randint(1, 2)) for _ in range(rng.choice((1, 2, 2, 3)))]
        actions.append(action(f"a{n}", mostly(needs), outcomes))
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
        self.successors = {
            pack(state): {joint: set(map(pack, reached)) for joint, reached in moves.items()}
            for state, moves in reference.successors.items()
        }

    @cached_property
    def winning(self):
        return set(map(self.determinised.facts.pack, self._reference.winning("strong-cyclic")))

    def hopeful(self):
        """The states with a path to the goal that takes no forbidden pair."""
        operators, pack = self.determinised.operators, self.determinised.facts.pack
        allowed = {
            state: {o.joint for o in operators if o.allowed_in(pack(state))}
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
            for state in self.meeting(operator.excluded | excluded)
            if self.successors[state][operator.joint] <= self.winning
        }


@cache
def solved(seed):
    return Solved(treacherous_problem(Random(seed), small=True))


def forbid_at_random(determinised, rng):
    """A heuristic that has learnt some forbidden pairs, true or not."""
    heuristic, width = (
        ff_heuristic.FFHeuristic(determinised.facts, determinised.operators, determinised.goals),
        determinised.facts.count,
    )
    for operator in rng.choices(determinised.operators, k=6):
        heuristic.forbid(operator, rng.getrandbits(width) & rng.getrandbits(width))
    return heuristic


def step_limit():
    """An `on_step` that turns a search that goes round in circles into a failure."""
    steps = count()

    def on_step():
        assert next(steps) < 20_000

    return on_step


def closings(monkeypatch):
    """Each small problem, closed from several sets of states: the truth, the states, the nodes, the verdicts."""
    for seed in SEEDS:
        truth, rng = solved(seed), Random(seed)
        determinised = truth.determinised
        for turn in range(12):
            vary_thresholds(monkeypatch, 12 * seed + turn)
            initial = rng.sample(truth.states, rng.choice((1, 4, 16)))
            closer = controller.Controller(
                determinised.facts, determinised.operators, determinised.goals, step_limit()
            )
            yield truth, initial, *closer.close(initial)
