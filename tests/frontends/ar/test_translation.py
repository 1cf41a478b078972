"""AR's translation against Res0, New and Res, worked out by brute force."""

from itertools import product
from random import Random

import pytest
from hypothesis import given, settings, strategies as st

import umop
from commands import EXAMPLES
from umop.explicit.interpreter import Interpreter
from umop.formula import subterms
from umop.testing import check_algorithm

OPERATORS = {
    "/\\": lambda a, b: a and b,
    "\\/": lambda a, b: a or b,
    "=>": lambda a, b: not a or b,
    "<=>": lambda a, b: a == b,
}
ALWAYS = ("true", lambda s: True)


class RandomDomain:
    """A formula is its text and a function of a state, so the reference shares nothing with the parser."""

    def __init__(self, seed):
        self.rng = rng = Random(seed)
        domains = [(), (), (), (), ("1", "2", "f0"), ("2", "1")]
        self.values = [rng.choice(domains) for _ in range(rng.randint(2, 5))]
        self.fluents = range(len(self.values))
        self.inertial = [f for f in self.fluents if rng.random() < 0.7]
        self.always = [self.formula(2) for _ in range(rng.randint(0, 2))]
        for f in self.fluents:
            if f not in self.inertial and not self.values[f] and rng.random() < 0.6:
                self.always.append(self.join("<=>", self.atom(f, 1), self.formula(1)))
        self.effects = [self.some_effects() for _ in range(2)]
        self.releases = [
            [(f, self.condition()) for f in self.inertial if rng.random() < 0.2] for _ in range(2)
        ]
        self.initially, self.goal = self.formula(1), self.formula(1)
        valuations = product(*(range(len(values) or 2) for values in self.values))
        self.states = [s for s in valuations if all(holds(s) for _, holds in self.always)]

    def atom(self, f, code):
        text = f"f{f} is {self.values[f][code]}" if self.values[f] else f"{'' if code else '~'}f{f}"
        return text, lambda s: s[f] == code

    def join(self, sign, left, right):
        return f"({left[0]} {sign} {right[0]})", lambda s: OPERATORS[sign](left[1](s), right[1](s))

    def formula(self, depth):
        rng = self.rng
        if depth and rng.random() < 0.75:
            return self.join(rng.choice(list(OPERATORS)), self.formula(depth - 1), self.formula(depth - 1))
        f = rng.choice(self.fluents)
        text, holds = self.atom(f, rng.randrange(len(self.values[f]) or 2))
        return (f"~{text}", lambda s: not holds(s)) if rng.random() < 0.2 else (text, holds)

    def condition(self):
        return self.formula(1) if self.rng.random() < 0.6 else ALWAYS

    def some_effects(self):
        rng = self.rng
        effects = [(self.formula(rng.randrange(2)), self.condition()) for _ in range(rng.randint(0, 2))]
        if rng.random() < 0.3:
            f, g = rng.choice(self.fluents), rng.choice(self.fluents)
            effects += [(self.atom(f, 1 - code), self.atom(g, code)) for code in (0, 1)]
        if rng.random() < 0.2:
            effects.append((("false", lambda s: False), self.formula(1)))
        return effects

    def text(self):
        laws = [f"always {text}" for text, _ in self.always]
        laws += [f"initially {self.initially[0]}", f"goal {self.goal[0]}"]
        for a in range(2):
            laws += [f"a{a} causes {effect[0]} if {condition[0]}" for effect, condition in self.effects[a]]
            laws += [f"a{a} possibly changes f{f} if {condition[0]}" for f, condition in self.releases[a]]
        self.rng.shuffle(laws)
        for f, values in enumerate(self.values):
            domain = f" : {{{', '.join(values)}}}" if values else ""
            laws.append(f"{'' if f in self.inertial else 'noninertial '}fluent f{f}{domain}")
        return ";\n".join([*laws, "action a0, a1;"])

    def res(self, a, s):
        caused = [effect[1] for effect, condition in self.effects[a] if condition[1](s)]
        released = {f for f, condition in self.releases[a] if condition[1](s)}
        res0 = [t for t in self.states if all(holds(t) for holds in caused)]
        new = {t: {(f, t[f]) for f in self.inertial if t[f] != s[f] or f in released} for t in res0}
        return {t for t in res0 if not any(new[u] < new[t] for u in res0)}


@settings(derandomize=True, max_examples=200, deadline=None, database=None)
@given(st.integers(0, 2**32))
def test_transitions_are_res(seed):
    domain = RandomDomain(seed)
    world = Interpreter(umop.loads(domain.text()))
    assert set(world.initial_states()) == set(filter(domain.initially[1], domain.states))
    for s in product(*(range(variable.size) for variable in world.problem.variables)):
        assert world.is_goal(s) == (s in domain.states and domain.goal[1](s))
        for a in range(2):
            assert set(world.outcomes(s, (a,), ())) == (domain.res(a, s) if s in domain.states else set())


@settings(derandomize=True, max_examples=50, deadline=None, database=None)
@given(st.integers(0, 2**32), st.sampled_from(["strong", "strong-cyclic"]))
def test_plans_are_right(seed, algo):
    assert check_algorithm(umop.loads(RandomDomain(seed).text()), algo, cover="all")


def outcomes(text, state):
    return set(Interpreter(umop.loads(f"{text} action a; goal true;")).outcomes(state, (0,), ()))


def test_new_holds_pairs_not_names():
    assert outcomes("fluent p, q; always p <=> q; a possibly changes p;", (0, 0)) == {(0, 0), (1, 1)}


def test_an_inertial_light_lets_the_other_switch_flip():
    laws = "always light <=> (s1 <=> s2); a causes ~s1;"
    assert outcomes(f"fluent s1, s2, light; {laws}", (1, 1, 1)) == {(0, 1, 0), (0, 0, 1)}
    assert outcomes(f"fluent s1, s2; noninertial fluent light; {laws}", (1, 1, 1)) == {(0, 1, 0)}


def test_plain_effects_are_plain_assignments():
    problem = umop.loads("fluent p, q, r; fluent x : {1, 2}; action a; a causes p /\\ ~q /\\ x is 2; goal p;")
    action = problem.system[0].actions[0]
    assert action.constrains == ("p", "q", "x")
    assert [part.op for part in action.effect.args] == ["next", "not", "eq"]


def test_a_defined_fluent_needs_no_quantifier():
    for action in umop.load(EXAMPLES / "two-switches.ar").system[0].actions:
        assert len(action.constrains) == 2
        assert all(node.op != "exists" for node in subterms(action.effect))


def test_delivery_has_the_same_plan_in_both_languages():
    ar, nadl = (umop.solve(umop.load(EXAMPLES / f"delivery.{end}"), algo="strong") for end in ("ar", "nadl"))
    assert (ar.status, ar.steps) == (nadl.status, nadl.steps) == ("solved", 10)
    for state in product(range(3), range(3), range(2), range(2)):
        data = ar.plan.view.state_data(state)
        assert list(ar.plan.iter_actions(data)) == list(nadl.plan.iter_actions(data))


def chain(link, size=30):
    """One group: `link` ties each fluent to the next."""
    laws = [f"always x{i} {link} x{i + 1};" for i in range(size - 1)]
    for i in Random(0).sample(range(size), size):
        laws.append(f"fluent x{i}; action on{i}, off{i}; on{i} causes x{i}; off{i} causes ~x{i};")
    return "\n".join([*laws, f"initially x{size - 1}; goal ~x0 /\\ ~x{size - 2};"])


@pytest.mark.parametrize(("link", "states", "steps"), [("=>", 30, 1), ("<=>", 1, 1), ("\\/", 1_346_269, 2)])
def test_a_chain_of_thirty_fluents(link, states, steps):
    result = umop.solve(umop.loads(chain(link)), algo="strong")
    assert (result.status, result.initial_states, result.steps) == ("solved", states, steps)


def test_a_change_spreads_along_a_row_of_inertial_lamps():
    row = "".join(f"fluent l{i}, s{i + 1}; always l{i} <=> (s{i} <=> s{i + 1});" for i in range(15))
    # On each side, the switches flip as far as some lamp, which flips too, or else to the end.
    assert len(outcomes(f"fluent s0; {row} a causes ~s3;", (1,) * 31)) == 4 * 13
