"""Problems that are built in Python: Variables are terms, and what is no formula is named."""

import re

import pytest

import umop
from umop import Action, Agent, Problem, Variable, formula as f

X, B, C = Variable.nat("x", 4), Variable.boolean("b"), Variable.enum("c", ["red", "green"])


def problem(pre=f.TRUE, eff=None, **parts):
    up = Action("up", [X], pre, f.eq(f.next_var(X), X + 1) if eff is None else eff)
    given = {"initially": f.eq(X, 0) & B & f.eq(C, "red"), "goal": f.eq(X, 2)} | parts
    return Problem(variables=[X, B, C], system=[Agent("A", [up])], **given)


@pytest.mark.parametrize(
    "goal",
    [
        f.eq(X, 2),
        f.eq(2, X),
        X > 1,
        f.eq(5 - X, 1 + X),
        f.eq(2 * X, 4) & f.ne(C, "green"),
        f.eq(-X, -2) | ~B,
        f.all_of([B, f.eq(X // 2, 1)]),
        f.ite(B, X >= 2, f.FALSE),
        f.iff(B, f.implies(B, f.eq(X % 3, 2))),
        f.exists([half := Variable.nat("half", 2)], f.eq(X, half + half) & (half > 0)),
        f.exists([twin := Variable.nat("x", 9)], f.eq(f.var("x") + 6, twin) & f.eq(twin, 8)),
    ],
)
@pytest.mark.parametrize("algo", ["strong", "guided"])
def test_a_variable_is_a_term(goal, algo):
    result = umop.solve(problem(pre=B, goal=goal), algo=algo)
    assert len(result.sequence) == 2
    assert result.plan.simulate().lengths == (2,)


@pytest.mark.parametrize("given", [None, 1.5, "x = 2", [X], X == 2, object])
@pytest.mark.parametrize(
    "use",
    [
        lambda given: problem(goal=given),
        lambda given: problem(initially=given),
        lambda given: problem(invariants=[given]),
        lambda given: problem(pre=given),
        lambda given: problem(eff=given if given is not None else f.TRUE & given),
        lambda given: problem(goal=f.Formula("not", (given,)) if given != [X] else given),
        lambda given: f.all_of([B, given]),
        lambda given: B | given,
        lambda given: f.implies(B, given),
        lambda given: f.ite(given, B, B),
        lambda given: f.exists([X], given),
    ],
)
def test_what_is_no_formula_is_named(use, given):
    with pytest.raises(umop.InputError, match=re.escape(repr(given)[:20])):
        use(given)


@pytest.mark.parametrize("given", [None, 1.5, 2.0, [1]])
@pytest.mark.parametrize(
    "use",
    [
        lambda given: f.eq(X, given),
        lambda given: X + given,
        f.const,
        f.var,
        f.local,
        lambda given: problem(goal=f.eq(X, f.Formula("const", value=given))),
        lambda given: Problem(variables=[Variable.nat("y", given)], system=[], initially=B, goal=B),
    ],
)
def test_what_is_no_term_is_named(use, given):
    with pytest.raises(umop.InputError, match=re.escape(repr(given))):
        use(given)


def test_a_string_names_only_a_value_of_its_enum():
    with pytest.raises(umop.InputError, match="blue is not a value of c"):
        problem(goal=f.eq(C, "blue"))
    with pytest.raises(umop.InputError, match="two is a named value"):
        problem(goal=f.eq(X, "two"))
