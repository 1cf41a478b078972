"""Reading AR: its spellings and its errors."""

import pytest

import umop
from commands import EXAMPLES, umop_run
from umop.explicit.interpreter import Interpreter

HEAD = "fluent power, x; fluent place : {home, station}; noninertial fluent light; action toggle;\n"


@pytest.mark.parametrize(
    ("text", "at", "message", "hint"),
    [
        ("goal powr;", "powr", "unknown fluent powr", "did you mean power?"),
        ("togle causes x;", "togle", "unknown action togle", "did you mean toggle?"),
        ("goal place is hom;", "hom", "hom is not a value of place", "did you mean home?"),
        ("goal x = power;", "power", "not a value of x", "<=>"),
        ("goal ~place;", "place", "finite domain", "place is home"),
        ("goal home;", "home", "is a value", "place is home"),
        ("goal toggle;", "toggle", "unknown fluent", "as an action"),
        ("goal x\ntoggle causes x;", "\ntoggle", "`;` is missing after `x`", "ends with ;"),
        ("always x goal x;", " goal", "`;` is missing", "ends with ;"),
        ("toggle possibly changes light;", "light", "non-inertial", "every step"),
        ("toggle possibly changes x, power;", ",", "expected `if` or `;`", "one fluent"),
        ("toggle cause x;", "cause", "not a keyword", "did you mean causes?"),
        ("allways x;", "allways", "not a keyword", "did you mean always?"),
        ("goal x && power;", "&&", "not part of AR", "/\\"),
        ("goal not x;", "not", "not part of AR", "~"),
        ("goal (x;", "(", "never closed", "add `)`"),
        ("goal x -> power;", "->", "no else part", "=>"),
        ("goal x power;", "power", "operator is missing", "/\\"),
        ("goal ;", ";", "expected a formula", ""),
        ("fluent x;", "x", "declared twice", "line 1"),
        ("action toggle;", "toggle", "declared twice", "line 1"),
        ("fluent goal;", "goal", "reserved word", "goal_"),
        ("fluent a b;", "b", "comma is missing", "a, b"),
        ("fluent y : {1, 1}; goal x;", "y", "lists the value 1 twice", ""),
        ("initially x;", "", "goal is missing", "add goal"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, at, message, hint):
    with pytest.raises(umop.InputError) as caught:
        umop.loads(HEAD + text)
    error = caught.value
    assert error.place.offset == len(HEAD) + (text.index(at) if at else len(text))
    assert message in error.message
    assert hint in (error.hint or "")


def test_an_action_is_needed():
    with pytest.raises(umop.InputError, match="no action is declared"):
        umop.loads("fluent p; goal p;", frontend="ar")


@pytest.mark.parametrize("claim", ["x", "~x /\\ (power)", "place is home"])
def test_after_is_unsupported(claim):
    with pytest.raises(umop.UnsupportedError, match="after"):
        umop.loads(f"{HEAD}{claim} after toggle, toggle; goal x;")


def test_every_cut_or_gap_in_a_file_gets_a_message():
    words = " ".join(line.partition("%")[0] for line in (EXAMPLES / "delivery.ar").read_text().split("\n"))
    words = words.replace(";", " ;").split()
    refused = 0
    for at in range(len(words)):
        for damaged in (words[:at], words[:at] + words[at + 1 :]):
            try:
                umop.loads(" ".join(damaged), frontend="ar")
            except umop.InputError as error:
                refused += error.place is not None
    assert refused > 1.8 * len(words)


def test_spellings():
    text = """INITIALLY ¬lamp-on ∧ état IS goal ∧ (n = 1 ⇔ n ≠ 2) ∧ (q is TRUE → n is 2, false);
        Fluent lamp-on, q; FLUENT état : {goal, q}; fluent n : {1, 2}; Action go-on;
        go-on Causes lamp-on IF q ⇒ q; Goal lamp-on;"""
    assert list(Interpreter(umop.loads(text)).initial_states()) == [(0, 1, 0, 1)]


@pytest.mark.parametrize("name", ["two-switches.ar", "delivery.ar"])
def test_examples_plan(name):
    assert umop_run("--algo", "strong", EXAMPLES / name).returncode == 0


@pytest.mark.parametrize("level", ["~", "x => ", "x <=> "])
def test_the_limit_on_nesting(level):
    umop.loads(f"{HEAD} goal {level * 10_000} power;", frontend="ar")
    with pytest.raises(umop.InputError, match="limit of 10,000 levels"):
        umop.loads(f"{HEAD} goal {level * 10_001} power;", frontend="ar")
