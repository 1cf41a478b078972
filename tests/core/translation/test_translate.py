import os
from dataclasses import replace
from random import Random

import pytest
from hypothesis import example, given, settings, strategies as st

import umop
from commands import EXAMPLES, umop_run
from models import ROVERS
from shared_cases import files
from umop import Action, Agent, Problem, UnsupportedError, Variable, formula as f
from umop.formula import Formula
from umop.model.formula import UNDEFINED, subterms
from umop.model.problem import formulas_of
from umop.testing.problems import random_problem
from umop.testing.reference import Reference
from umop.translation import names, to_nadl
from umop_frontends.nadl import lexer

HOSTILE = [
    *("goal", "GOAL", "goal_", "Mod", "does", "true", "pre", "con", "agt:", "goal-kick", "mod-2", "a-", "-"),
    *(
        "",
        " ",
        "a b",
        "a_b",
        "a-b",
        "a_b_2",
        "1st",
        "7",
        "x\ngoal false",
        "x\r%",
        "x\u2028y",
        "x'",
        "\x1b[2J",
    ),
    *("caf\xe9", "cafe\u0301", "\u0301", "a\u200db", "a\ufe0f", "a", "\ud800", "\0", "место", "¬", "x²"),
    *("(at a b)", "<none>", "(move a b)", "unnamed"),
    *("a[0]", "a[-0]", "a[-1,b]", "a[a]", "a[goal]", "a[]", "a[0][1]", "goal[1]", "a[i1]"),
]
A, B, C, X, Y = map(f.var, "abcxy")


def read(text):
    return umop.loads(text, frontend="nadl")


def automaton(problem):
    reference = Reference(problem)
    return reference.states, reference.initial, reference.goal, reference.moves


def assert_round_trip(problem):
    text = to_nadl(problem)
    assert automaton(read(text)) == automaton(problem), text
    assert all(line.isprintable() for line in text.split("\n"))


def with_effect(effect):
    variables = [*map(Variable.boolean, "abc"), Variable.nat("x", 3), Variable.nat("y", 3)]
    variables.append(Variable.enum("e", ["red", "a"]))
    agent = Agent("S", (Action("go", ("a", "x"), f.TRUE, effect),))
    return Problem(variables=variables, system=[agent], initially=f.TRUE, goal=A)


def renamed(problem, pool):
    """Every kind of name draws on the same few, so a value often has a variable's name."""
    new = {f"{prefix}{n}": pool[n] for prefix in "vaS" for n in range(5)} | {"E0": pool[2], "E1": pool[3]}
    new |= dict(zip(("red", "green", "blue", "grey"), pool, strict=False))

    def formula(node):
        value = node.value
        if node.op in ("var", "next", "symbol", "does"):
            value = tuple(map(new.get, value)) if node.op == "does" else new[value]
        return Formula(node.op, tuple(map(formula, node.args)), value)

    def action(a):
        return Action(
            new[a.name], tuple(map(new.get, a.constrains)), formula(a.precondition), formula(a.effect)
        )

    def agents(side):
        return [Agent(new[agent.name], tuple(map(action, agent.actions))) for agent in side]

    return Problem(
        variables=[
            replace(v, name=new[v.name], names=tuple(map(new.get, v.names))) for v in problem.variables
        ],
        system=agents(problem.system),
        environment=agents(problem.environment),
        initially=formula(problem.initially),
        goal=formula(problem.goal),
    )


def quantified(rng, depth, bound=()):
    """A formula with nested `exists`, which may bind a local again."""
    if depth and (not bound or rng.random() < 0.25):
        choices = [Variable.boolean("p"), Variable.nat("n", 3), Variable.enum("k", ["red", "blue"])]
        fresh = rng.sample(choices, 2)
        return f.exists(fresh, quantified(rng, depth - 1, (*bound, *fresh)))
    if depth:
        a, b, c = (quantified(rng, depth - 1, bound) for _ in range(3))
        return rng.choice([a & b, a & b & c, a | b, ~a, f.iff(a, b), f.implies(a, b), f.ite(a, b, c)])
    variable = rng.choice(bound)
    node, compare = f.local(variable), rng.choice([f.eq, f.ne])
    if variable.kind == "bool":
        return rng.choice([node, ~node, A, f.TRUE, f.FALSE])
    if variable.kind == "enum":
        return compare(node, rng.choice([f.var("e"), "red", "blue", "other", node]))
    return compare(node, rng.choice([X, X - 1, X // Y, Y % node, 1, 7, node]))


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_text_reads_back_as_the_same_automaton(seed):
    assert_round_trip(random_problem(Random(seed)))


@settings(max_examples=25)
@given(
    st.integers(0, 10**6), st.lists(st.sampled_from(HOSTILE) | st.text(), min_size=5, max_size=5, unique=True)
)
def test_hostile_names(seed, pool):
    assert_round_trip(renamed(random_problem(Random(seed)), pool))


def test_all_hostile_names_at_once():
    actions = tuple(Action(name, (name,), f.eq(f.var(name), name), f.does(name, name)) for name in HOSTILE)
    problem = Problem(
        variables=[Variable.enum(name, [name]) for name in HOSTILE],
        system=[Agent(name, actions) for name in HOSTILE],
        initially=f.TRUE,
        goal=f.TRUE,
    )
    text = to_nadl(problem)
    again = read(text)
    assert len(again.variables) == len(again.system) == len(again.system[0].actions) == len(HOSTILE)
    assert {"pre", "a_b", "goal_", "место", "at_a_b", "none"} <= again.index.keys()
    assert "%   variable 'x\\ngoal false' is x_goal_false\n" in text
    assert "Renamed" not in to_nadl(again)


@settings(max_examples=60)
@given(st.integers(0, 10**6))
@example(77)  # binds a local again inside its own scope
def test_exists_is_expanded(seed):
    formula = quantified(Random(seed), 3)
    problem = replace(with_effect(f.FALSE), goal=formula)
    problem = replace(problem, variables=[v for v in problem.variables if v.name not in ("b", "c")])
    assert Reference(read(to_nadl(problem))).goal == Reference(problem).goal


def test_reserved_words_are_the_readers():
    assert names.RESERVED == lexer.RESERVED


BIG = Variable.nat("n", 10**9)


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        ((A | B) & C, r"(a \/ b) /\ c"),
        (A | (B & ~C), r"a \/ b /\ ~c"),
        (f.implies(f.implies(A, B), f.implies(B, C)), "(a => b) => b => c"),
        (f.ite(f.ite(A, B, C), A, f.ite(B, C, A)), "(a -> b, c) -> a, b -> c, a"),
        (X - (Y - 1) < X + -2, "x - (y - 1) < x - 2"),
        (f.eq(X * (Y // 2) % -2, -(X * Y)), "x * (y / 2) mod -2 = -(x * y)"),
        (~f.eq(X, 1) & ~f.eq(X // Y, 1), r"x != 1 /\ ~(x / y = 1)"),
        (f.eq("a", "a"), "true"),
        (f.eq("p", "q"), "false"),
        (A & f.eq(f.var("e"), "a"), r"a /\ e = a"),
        (Formula("and", (Formula("or", (f.does("S", "go"),)),)), "does(S, go)"),
        (f.exists([BIG], f.eq(f.local(BIG), X)), r"x >= 0 /\ x < 1000000000"),
    ],
)
def test_notation(formula, text):
    assert f"eff: {text}\n" in to_nadl(with_effect(formula))
    assert f"eff: {text}\n" in to_nadl(read(to_nadl(with_effect(formula))))


def test_no_variables():
    assert_round_trip(
        Problem(variables=[], system=[Agent("S", (Action("a"),))], initially=f.TRUE, goal=f.FALSE)
    )


def test_deep_formulas_are_wrapped():
    formula = A
    for level in range(2000):
        formula = (B | formula) if level % 2 else (C & formula)
    text = to_nadl(with_effect(formula))
    assert to_nadl(read(text)) == text
    assert max(map(len, text.splitlines())) < 120


def test_shared_and_deep_parts_become_definitions():
    shared = f.next_var("a")
    for level in range(5000):
        shared = f.ite(level % 3 < X, shared, ~shared)
    deep = X
    for _ in range(12_000):
        deep = 1 - deep
    for effect in (shared, deep < 2):
        problem = with_effect(effect)
        again = read(text := to_nadl(problem))
        assert "definitions" in text and len(text) < 1_000_000
        assert len(list(subterms(*formulas_of(again)))) < 100_000
        for x in range(3):
            old, new = (p.system[0].actions[0].effect for p in (problem, again))
            found = [list(umop.solutions(one, {"x": x}, problem.variables[:1])) for one in (old, new)]
            assert found[0] == found[1]


def test_little_sharing_needs_no_definition():
    part = f.all_of(Y + n > X for n in range(10))
    assert "definitions" not in to_nadl(with_effect(f.iff(part, part)))


def outline(problem):
    """All but the formulas."""
    agents = [(agent.name, [action[:2] for action in agent.actions]) for agent in problem.agents]
    sections = [len(part) for part in (problem.always, problem.repeatedly, problem.assumptions)]
    return (
        problem.variables,
        agents,
        dict(problem.costs),
        set(problem.families),
        sections,
        problem.goal is None,
    )


def test_teams_keep_their_names():
    text = ROVERS.replace("spare[0]", "spare[0], i1").replace(
        "eff: true", "eff: ~does(Rover[0], dash[left]) cost: 2"
    )
    problem = read(text)
    again = read(to_nadl(problem))
    assert outline(again) == outline(problem)
    assert "Renamed" not in to_nadl(problem)
    assert automaton(again) == automaton(problem)
    assert Reference(again).safe == Reference(problem).safe


@pytest.mark.parametrize(
    "path", files("cases/lasting/*.nadl") + files("bench/teams/*.nadl"), ids=lambda p: p.stem
)
def test_shared_models_read_back(path):
    problem = umop.load(path)
    again = read(text := to_nadl(problem))
    assert outline(again) == outline(problem)
    assert to_nadl(read(to_nadl(again))).split() == to_nadl(again).split(), text


def test_an_enum_array_with_a_variable_index():
    problem = read("""variables enum(red, green) lamp[2][1] int(-1, 2) x
    system agt: A set con: lamp[0][0] pre: true eff: lamp[0][0]' != lamp[x][0] initially true goal lamp[x][x] = red""")
    assert_round_trip(problem)
    assert outline(read(to_nadl(problem))) == outline(problem)


def test_lasting_goals_and_the_past():
    sections = r"""always once(a) => previously(b)
    assume repeatedly historically(a \/ b)
    repeatedly since((a -> b, ~b), a)"""
    problem = read(f"variables bool a, b system agt: S go con: pre: true eff: true initially a {sections}")
    assert to_nadl(problem).split()[-len(sections.split()) :] == sections.split()


E, NEXT = f.var("e"), f.next_var("x")


@pytest.mark.parametrize(
    "effect",
    [
        f.eq(NEXT, f.ite(A, X, 0) + f.ite(B, 1, f.ite(C, Y, -1))),
        ~f.eq(NEXT, UNDEFINED) & f.ne(NEXT, f.ite(A, UNDEFINED, 1)),
        f.eq(E, f.ite(B, "a", "red")),
        f.ne(E, f.ite(B, "red", UNDEFINED)),
        f.ne(E, f.ite(B, f.ite(A, UNDEFINED, UNDEFINED), E)) | f.ne(E, UNDEFINED),
        f.eq(f.ite(A, "north", "goal"), "north") | f.eq(f.ite(B, "south", E), "west"),
    ],
)
def test_chosen_and_undefined_terms(effect):
    assert_round_trip(with_effect(effect))


def test_huge_texts_are_refused_with_the_action_and_cause():
    with pytest.raises(UnsupportedError, match=r"effect of action go .* too many cases"):
        to_nadl(with_effect(f.exists([BIG], f.local(BIG) * X > Y)))


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.nadl")), ids=lambda path: path.stem)
def test_translating_again_changes_nothing_but_line_breaks(path):
    text = to_nadl(umop.load(path))
    assert to_nadl(read(text)).split() == text.split()


def test_command_writes_utf8_in_any_locale():
    text = "variables\n  bool место\nsystem\n  agt: S\n    go\n      con:\n      pre: true\n      eff: true\n"
    text += "initially\n  ~место\ngoal\n  место\n"
    done = umop_run("translate", stdin=text, env=os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stdout) == (0, text)
