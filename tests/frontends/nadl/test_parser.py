import re
import subprocess
import sys

import pytest
from hypothesis import given, settings, strategies as st

import shared_cases
from umop import InputError, Source
from umop.base.recursion import deep_recursion
from umop_frontends.nadl import Nadl

BASE = """variables
  nat(4) x, y
  bool a, b, c
  enum(home, away) place
system
  agt: Robot-1
    Lift-Block
      con: x, a
      pre: x < 3
      eff: x' = x-1
    wait con: pre: true eff: true
environment
initially
  x = 0
goal
  y = 3
"""


@deep_recursion()
def parse(text):
    return Nadl().parse([Source("t.nadl", text)])


def effect(text):
    return parse(BASE.replace("x' = x-1", text)).system[0].actions[0].effect


def show(node):
    if node.args:
        return f"{node.op}({' '.join(map(show, node.args))})"
    return {"next": "{}'", "symbol": "#{}"}.get(node.op, "{}").format(node.value)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("x' = x-1", "eq(x' add(x -1))"),
        ("x-y+1 < -x*2 mod-3/y", "lt(add(x neg(y) 1) div(mod(mul(neg(x) 2) -3) y))"),
        ("~x = 1", "not(eq(x 1))"),
        ("a => b => c", "implies(a implies(b c))"),
        (r"a <=> b => c \/ a /\ ~b /\ TRUE", "iff(a implies(b or(c and(a not(b)))))"),
        ("a -> b, c -> a, b", "ite(a b ite(c a b))"),
        ("a -> b -> c, a, b", "ite(a ite(b c a) b)"),
        ("a → b ⇔ c, ¬a ⇒ b \u2228 c ∧ a\u2032", "ite(a iff(b c) implies(not(a) or(b and(c a'))))"),
        ("x\u2019 ≠ \u22121 ∧ x ≤ 1 ∧ x ≥ 1 ∧ x <> 1", "and(ne(x' -1) le(x 1) ge(x 1) ne(x 1))"),
        ("place != home", "ne(place #home)"),
        ("Does(Robot-1, Lift-Block)", "('Robot-1', 'Lift-Block')"),
    ],
)
def test_formulas(text, tree):
    assert show(effect(text)) == tree


def test_sections():
    problem = parse(BASE.replace("system", "SYSTEM % note").replace("con:", "Con :"))
    assert [(v.name, v.size) for v in problem.variables][1:3] == [("y", 4), ("a", 2)]
    actions = problem.system[0].actions
    assert [(a.name, a.constrains) for a in actions] == [("Lift-Block", ("x", "a")), ("wait", ())]
    assert (problem.environment, problem.language) == ((), "nadl")
    assert str(actions[0].place_of("a")) == "t.nadl:8:16"


@pytest.mark.parametrize("name", ["pre", "con", "eff", "agt", "and", "größe", "位置", "स्थिति", "q\u0307"])
def test_variable_names(name):
    problem = parse(re.sub(r"\bx\b", name, BASE))
    assert show(problem.system[0].actions[0].effect) == f"eq({name}' add({name} -1))"


@pytest.mark.parametrize("name", ["goal-kick", "mod-2", "pre", "x-1", "a-ü-3"])
def test_action_names(name):
    assert parse(BASE.replace("wait", name)).system[0].actions[1].name == name


def test_a_name_that_is_both_variable_and_value():
    text = BASE.replace("b, c", "home").replace("y = 3", r"home /\ place = home")
    assert show(parse(text).goal) == "and(home eq(place #home))"
    with pytest.raises(InputError, match="home is true or false"):
        parse(text.replace("place = home", "home = away"))


def test_division_by_literal_zero_warns():
    (warning,) = parse(BASE.replace("y = 3", "y / 0 = 3 * 0")).warnings
    assert (warning.message, str(warning.place)) == ("division by zero", "t.nadl:16:7")


def test_long_formulas():
    assert len(effect(r" /\ ".join(f"x < {n}" for n in range(50_000))).args) == 50_000
    assert len(effect("-".join(["x"] * 20_000) + "=0").args[0].args) == 20_000
    assert effect("a -> b, " * 2_000 + "c").op == "ite"
    assert effect("(" * 10_000 + "a" + ")" * 10_000).value == "a"


@pytest.mark.parametrize("opener", ["(", "~", "a => ", "a -> b, "])
def test_deep_nesting_is_refused(opener):
    with pytest.raises(InputError, match="limit of 10,000 levels"):
        effect(opener * 1_000_000 + "a")


@pytest.mark.parametrize(
    ("old", "new", "where", "words"),
    [
        ("x < 3", "a && b", "9:14", "write /\\"),
        ("x < 3", "a || b", "9:14", "write \\/"),
        ("x < 3", "x == 3", "9:14", "write ="),
        ("x < 3", "!a", "9:12", "write ~"),
        ("x < 3", "not a", "9:12", "write ~"),
        ("x < 3", "a or b", "9:14", "write \\/"),
        ("x' = x-1", "a and b", "10:14", "write /\\"),
        ("x < 3", "0 < x < 3", "9:18", "chained"),
        ("x < 3", "(x < 3", "9:12", "never closed"),
        ("x < 3", "x < 3)", "9:17", "closes nothing"),
        ("x < 3", "a b", "9:14", "operator is missing"),
        ("x < 3", "a, b", "9:13", "no if-then-else"),
        ("x < 3", "x <", "10:7", "expected a value"),
        ("x < 3", "x < 3y", "9:16", "neither a number nor a name"),
        ("x < 3", "x\u20131 < 3", "9:13", "instead of this dash"),
        pytest.param("x < 3", "x < " + "9" * 5000, "9:16", "limit of 1,000 digits", id="long number"),
        ("x' = x-1", "a -> b", "10:14", "no else part"),
        ("x' = x-1", "a -> b -> c, a", "10:14", "no else part"),
        ("x' = x-1", "a' = ~a", "10:15", "<=>"),
        ("x' = x-1", "(x)' = 1", "10:15", "only a variable"),
        ("x' = x-1", "place = home'", "10:20", "home is a value"),
        ("pre: x < 3", "", "10:7", "`pre:`"),
        ("pre: x < 3", "pre x < 3", "9:7", "needs a colon"),
        ("pre: x < 3", "precondition: a", "9:7", "did you mean pre:?"),
        ("con: x, a", "", "7:5", "no con:"),
        ("agt:", "agent:", "6:3", "did you mean agt:?"),
        ("Lift-Block", "Lift Block", "7:5", "an action is a name"),
        ("x' = x-1", "x' = x a'", "10:19", "join its parts"),
        ("system", "sytem", "5:1", "did you mean system?"),
        ("system", "system:", "5:7", "takes no colon"),
        ("environment", "enviroment", "12:1", "did you mean environment?"),
        ("initially", "initialy", "13:1", "did you mean initially?"),
        ("initially\n  x = 0\n", "", "13:1", "initially section must come before"),
        ("y = 3", "a environment", "16:5", "out of order"),
        ("goal\n  y = 3\n", "", "14:8", "goal section is missing"),
        ("b, c", "goal", "3:11", "reserved word"),
        ("wait", "goal", "11:5", "reserved word"),
        ("b, c", "b-c", "3:12", "cannot hold `-`"),
        ("b, c", "b c", "3:13", "comma is missing"),
    ],
)
def test_mistakes(old, new, where, words):
    with pytest.raises(InputError) as caught:
        parse(BASE.replace(old, new))
    assert str(caught.value.place) == f"t.nadl:{where}"
    assert words in str(caught.value)


PIECES = re.findall(r"\w+:?|\S", BASE)
EXTRA = ["", "->", "does", "~", "/\\", "mod", "$", "\u0301", "%", "\x07"]


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.dictionaries(st.integers(0, len(PIECES) - 1), st.sampled_from(PIECES + EXTRA), max_size=2))
def test_any_edit_parses_or_has_a_placed_error(edits):
    text = " ".join(edits.get(at, piece) for at, piece in enumerate(PIECES))
    try:
        parse(text.replace("Robot - 1", "Robot").replace("Lift - Block", "Lift"))
    except InputError as error:
        assert error.place is not None
        assert not re.search(r"NAME|LABEL|NUMBER|COMPARE|STRAY|\$END", str(error))


def test_two_files_are_refused():
    with pytest.raises(InputError, match="one file, but 2"):
        Nadl().parse([Source("a", BASE), Source("b", BASE)])


def test_recognises():
    assert Nadl().recognises("% note\n" + BASE)
    assert not Nadl().recognises("% variables\nfluent a;")


def test_listing_the_plugin_does_not_import_lark():
    code = "import sys, umop_frontends as f; f.umop_frontends(); sys.exit('lark' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_shared_cases():
    for path in shared_cases.files("**/*.nadl"):
        text = path.read_text(encoding="utf-8")
        if path.parent.name == "bad":
            with pytest.raises(InputError, match=r"t\.nadl:\d+:\d+: error"):
                parse(text)
        else:
            problem = parse(text)
            assert len({agent.name.partition("[")[0] for agent in problem.agents}) == text.count("agt:")
            assert not problem.warnings or path.parent.name == "reported", path
