"""Constants, arrays, definitions, families and lasting goals: what they mean, and their mistakes."""

import re

import pytest
from hypothesis import given, settings, strategies as st

import umop
from umop import Family, InputError, UsageError
from umop.formula import conjuncts, subterms

BASE = """constants
  N = 3, HALF = N / 2
  MAP = [[0, 1], [1, 1, 5]]
variables
  nat(N + 1) x[N], k
  int(-2, 2) t
  bool lit[N], p
  enum(home, away) place
definitions
  dx(d) := d = east -> 1, -1
  at(n) := x[n] = 0
system
  agt: Robot[i in 0..N - 1]
    move[d in {east, west}]
      con: x[i]
      pre: x[i] < 3
      eff: x[i]' = x[i] + dx(d)
      cost: 1 + i
    wait con: pre: true eff: true
environment
  agt: Wind blow con: t pre: true eff: t' in -1..1
initially forall(i in 0..N - 1: at(i))
always [i in 0..N - 1, j in 0..i - 1] x[i] >= x[j]
goal k = 0
"""
STATE = {"x[0]": 1, "x[1]": 2, "x[2]": 3, "k": 3, "t": -1, "p": True, "place": "home"}
STATE |= {"lit[0]": True, "lit[1]": False, "lit[2]": True}


def read(old="", new="", **constants):
    assert old in BASE
    return umop.loads(BASE.replace(old, new, 1), constants=constants)


def holds(formula, state=STATE):
    return list(umop.solutions(formula, state)) == [{}]


def names(items):
    return [item.name for item in items]


def test_the_parts_of_a_team():
    problem = read()
    assert names(problem.variables)[:5] == ["x[0]", "x[1]", "x[2]", "k", "t"]
    assert problem.variables[4] == umop.Variable.integer("t", -2, 2)
    assert names(problem.system) == ["Robot[0]", "Robot[1]", "Robot[2]"]
    assert names(problem.system[1].actions) == ["move[east]", "move[west]", "wait"]
    assert problem.costs == {(f"Robot[{i}]", f"move[{d}]"): 1 + i for i in range(3) for d in ("east", "west")}
    assert problem.constants == {"N": 3, "HALF": 1, "MAP": [[0, 1], [1, 1, 5]]}
    assert problem.families[2] == Family("Robot", "agents", tuple(names(problem.system)), ((0,), (1,), (2,)))
    assert (problem.overridden, problem.warnings) == ((), ())


def test_places_carry_the_values():
    problem = read("k = 0", r"p /\ forall(m in 1..2: lit[m])")
    action = problem.system[1].actions[1]
    assert {place.bindings for place in (action.place, action.effect.place, action.place_of("x[1]"))} == {
        "i = 1, d = west"
    }
    assert [one.place.bindings for one in problem.always] == ["i = 1, j = 0", "i = 2, j = 0", "i = 2, j = 1"]
    places = [one.place for one in conjuncts(problem.goal)]
    assert [(place.column, place.bindings) for place in places] == [(6, ""), (29, "m = 1"), (29, "m = 2")]
    assert read("k = 0", "N > 5").goal.place.line == 24


def test_arrays_are_in_row_major_order_and_may_be_empty():
    problem = read("bool lit[N], p", "bool none[0], seen[2][2], hollow[2][0]")
    assert names(problem.variables)[5:9] == ["seen[0][0]", "seen[0][1]", "seen[1][0]", "seen[1][1]"]
    assert [(f.name, f.indices) for f in problem.families[1:4]] == [
        ("none", ()), ("seen", ((0, 0), (0, 1), (1, 0), (1, 1))), ("hollow", ())
    ]  # fmt: skip


def test_templates_of_one_name_are_one_family():
    idle = " wait con: pre: true eff: true "
    problem = read("environment", f"agt: Robot[i in 7..7]{idle} agt: Spare[i in 1..0]{idle} environment")
    assert [(f.name, len(f.members)) for f in problem.families[2:]] == [("Robot", 4), ("Spare", 0)]


@pytest.mark.parametrize(
    ("ranges", "actions"),
    [
        ("d in {east, west}, s in -1..1 if s != 0 /\\ d = east", "east,-1 east,1"),
        ("s in 0..2 if s != 1, d in {east}, u in s..2 if u != 1", "0,east,0 0,east,2 2,east,2"),
        ("d in {east, east}, s in {1, HALF, 0}", "east,1 east,0"),
        ("d in {east, home}", "east home"),
        ("d in {east, 2}", "east 2"),
        ("d in {east}, i in i + 5..5", "east,5"),
        ("d in {east}, s in 0..3 if MAP[0][s] = 1", "east,1"),
        ("d in {east}, s in {}", ""),
    ],
)
def test_families_of_actions(ranges, actions):
    text = BASE.replace("d in {east, west}", ranges).replace("x[i]", "x[0]")
    problem = umop.loads(text)
    assert names(problem.system[0].actions) == [*(f"move[{one}]" for one in actions.split()), "wait"]
    assert not problem.warnings


@pytest.mark.parametrize(
    "formula",
    [
        "forall(i in 1..0: false) /\\ ~exists(i in {}: true) /\\ count(i in 1..0: p) + sum(i in 1..0: 7) = 0",
        "count(i in 0..2: lit[i]) = 2 /\\ sum(i in 0..2, j in 0..i if j > 0: x[i] * j) = 11",
        "abs(t) = 1 /\\ min(k, 2, x[0]) = 1 /\\ MAX(t, -5) = -1 /\\ max(k) = 3",
        "x[x[0]] = 2 /\\ MAP[x[0]][x[1]] = 5 /\\ lit[t + 1]",
        "~(x[k] >= 0) /\\ ~(x[t] != 0) /\\ ~lit[k] /\\ ~(MAP[t + 1][x[1]] >= 0) /\\ ~lit[k / (t + 1)]",
        "~(min(x[k], 0) = 0) /\\ ~(max(9, x[k]) = 9) /\\ ~(min(x[k], x[t + 1]) >= 0) /\\ ~(0 * x[k] = 0)",
        "~(min(x[t + 1], x[k]) >= 0) /\\ ~(abs(x[k]) >= 0) /\\ max(x[t + 1], x[t + 2]) = 2",
        "(p -> 1, x[k]) = 1 /\\ (p -> home, away) = place",
        "(N = 3 -> p, forall(i in 0..1 / (N - 3): k))",
        "N = 3 \\/ forall(i in 0..999999999: p)",
        "t in -1..0 /\\ ~t in {0, k} /\\ place in {away, home} /\\ k in x[0]..x[2] /\\ ~(k in {})",
        "t in-1..0",
        "forall(k in 0..0: k = 0) /\\ k = 3 /\\ forall(N in 0..0: N = 0 /\\ forall(N in N + 1..1: N = 1))",
        "forall(n in 5..5: ~at(1)) /\\ dx(west) = -1 /\\ east != west",
        "forall(pre in 1..1, cost in 1..pre: forall(i in 1..cost: i = 1))",
        "forall(in in 1..1, if in in..in if if in {in}: if = 1)",
        "forall(m in 0..2: m > 0 => x[m - 1] > 0) /\\ exists(m in 0..2: x[m - 1] = 1 /\\ m > 0)",
        "forall(m in 0..2: (m > 0 /\\ p) => x[m - 1] > 0) /\\ forall(m in 0..2: m = 0 -> p, x[m - 1] > 0)",
        "exists(c in {home, nowhere}: c != nowhere /\\ place = c)",
    ],
)
def test_true_formulas(formula):
    problem = read("k = 0", formula)
    assert holds(problem.goal)
    assert not problem.warnings


def test_a_name_that_is_also_a_value():
    problem = umop.loads("""constants N = 2 variables enum(N, S, home) way bool home system agt: A
        turn[d in {N, S, home}] con: way pre: home /\\ d != N eff: way' = d initially way = N goal N = 2""")
    assert names(problem.system[0].actions) == ["turn[N]", "turn[S]", "turn[home]"]
    assert holds(problem.initially, {"way": "N"})


NEW_WORDS = "always repeatedly assume in if once since count sum min forall int constants definitions cost"


@pytest.mark.parametrize("word", NEW_WORDS.split())
@pytest.mark.parametrize(
    "text",
    [
        "variables bool p, W system agt: W W con: W pre: W eff: W' \\/ W W-2 con: pre: W eff: p initially W goal W",
        "variables bool W int(0, 1) n system agt: A a con: pre: W eff: W cost: 1 W[i in 0..1] con: pre: W eff: W "
        "initially W always W repeatedly W assume repeatedly W",
        "constants A = 1 W = A B = W variables nat(2) n system agt: A a con: pre: n in 0..W eff: true cost: W "
        "W con: pre: true eff: true initially forall(i in 0..W: true) goal n = W",
        "variables bool p definitions q := p W := q system agt: A a con: pre: W eff: W initially W always W",
        "variables bool p definitions q := p W(a, b) := a system agt: A a con: pre: W(p, 1) eff: true "
        "initially W(p, forall(i in 0..1: p)) always count(i in 0..1: p) > 0",
    ],
    ids=["variable", "lasting", "constant", "definition", "function"],
)
def test_no_new_word_is_reserved(text, word):
    def outline(problem):
        actions = [action for agent in problem.agents for action in agent.actions]
        formulas = [f for action in actions for f in action[2:4]] + [problem.initially, *problem.always]
        return len(actions), [node.op for node in subterms(*formulas)], list(problem.costs.values())

    assert outline(umop.loads(text.replace("W", word))) == outline(umop.loads(text))


def test_lasting_goals():
    lasting = (
        "REPEATEDLY [m in 0..1] once(lit[m]) assume repeatedly since(p, previously(p)) always historically(p)"
    )
    problem = read("goal k = 0", lasting)
    assert (problem.goal, len(problem.always)) == (None, 4)
    assert [f.op for f in (*problem.repeatedly, *problem.assumptions)] == ["once", "once", "since"]
    assert [holds(f) for f in read("goal k = 0", N=1).always] == [True]


def test_primes_in_arguments_and_at_an_index_that_is_a_term():
    text = BASE.replace("con: x[i]", "con: x[0], x[1]").replace("at(n) :=", "up(a, b) := a = b + 1 at(n) :=")
    effect = r"up(x[min(k, 1)]', x[0]) /\ forall(j in 0..2: j = 0 => x[j]' = 0)"
    problem = umop.loads(text.replace("x[i]' = x[i] + dx(d)", effect))
    found = umop.solutions(problem.system[0].actions[0].effect, STATE, problem.variables[:2])
    assert list(found) == [{"x[0]": 0, "x[1]": 2}]


def test_does_may_name_a_neighbour_where_there_is_one():
    problem = read("x[i]' = x[i] + dx(d)", "i > 0 => does(Robot[i-1], move[d])")
    effects = [agent.actions[1].effect.value for agent in problem.system]
    assert effects == [True, ("Robot[0]", "move[west]"), ("Robot[1]", "move[west]")]


def test_equal_terms_are_one_node():
    action = read("x[i] < 3", "x[i] + dx(d) < 3").system[0].actions[0]
    assert action.precondition.args[0] is action.effect.args[1]


@pytest.mark.parametrize(
    ("old", "new", "message", "used"),
    [
        ("x[i] < 3", "x[i + 1] < 3", "16:12: warning: x[3] is out of range, with i = 2, d = east", False),
        (
            "x[i] < 3",
            "p => lit[i - 1]",
            "16:17: warning: lit[-1] is out of range, with i = 0, d = east",
            False,
        ),
        ("x[i] < 3", "MAP[k][i + 1] = 0", "16:12: warning: MAP[...][3] is out of range, with i = 2", False),
        ("x[i] < 3", "dx(d) < MAP[0][i]", "16:20: warning: MAP[0][2] is out of range, with i = 2", False),
        ("x[i] < 3", "at(x[i + 1])", "16:15: warning: x[3] is out of range, with i = 2", False),
        ("x[i] < 3", "at(i + 2)", "11:12: warning: x[3] is out of range, with n = 3", True),
        ("x[i] < 3", "x[i] / 0 < 3", "16:19: warning: division by zero\n", False),
        ("k = 0", "forall(c in {hoem}: place != c)", "24:35: warning: hoem is not a value of place", False),
    ],
)
def test_a_warning_comes_once(old, new, message, used):
    (warning,) = read(old, new).warnings
    assert message in warning.render()
    assert ("16:12: note: used here, with i = 1, d = east" in warning.render()) == used


def test_an_argument_that_constants_leave_out_gets_no_warning():
    text = BASE.replace("at(n) :=", "f(m, v) := m > 0 => v > 0 g(v, m) := f(m, v) at(n) :=")
    assert not umop.loads(text.replace("x[i] < 3", "g(x[i - 1], i)")).warnings
    assert umop.loads(text.replace("x[i] < 3", "g(x[i - 1], 1)")).warnings


@pytest.mark.parametrize(
    ("old", "new", "where", "words"),
    [
        ("dx(d)\n", "dx(d, i)\n", "17:27", "dx takes 1 argument, but has 2 here"),
        ("dx(d)\n", "dx\n", "17:27", "dx takes 1 argument, but has none"),
        ("dx(d)\n", "dx[d]\n", "17:27", "parentheses"),
        ("dx(d)\n", "dz(d)\n", "17:27", "unknown definition dz"),
        ("dx(d)\n", "abs(1, 2)\n", "17:27", "abs takes 1 argument"),
        ("dx(d)\n", "min()\n", "17:27", "at least 1"),
        ("dx(d)\n", "d\n", "17:27", "d is a named value, but here it must be a number, with i = 0, d = east"),
        ("dx(d)\n", "dx(i)\n", "10:16", "17:27: note: used here, with i = 0, d = east"),
        ("x[i] < 3", "x < 3", "16:12", "x takes 1 index, but has none"),
        ("x[i] < 3", "MAP[i] < 3", "16:12", "MAP takes 2 indices, but has 1"),
        ("x[i] < 3", "k[i] < 3", "16:12", "k takes no indices"),
        ("x[i] < 3", "i[0] < 3", "16:12", "takes no index"),
        ("x[i] < 3", "x(i) < 3", "16:12", "square brackets"),
        ("x[i] < 3", "MAP[i, i] < 3", "16:17", "x[i][j]"),
        ("x[i] < 3", "x[p] < 3", "16:14", "p is true or false"),
        ("x[i] < 3", "x[i < 3", "16:13", "never closed"),
        ("x[i] < 3", "[x[i] < 3]", "16:12", "round parentheses"),
        ("x[i] < 3", "not (p)", "16:12", "write ~"),
        ("x[i] < 3", "at(x[i]')", "16:15", "which a precondition cannot use"),
        ("x[i] < 3", "once(p)", "16:12", "speaks of the past"),
        ("x[i] < 3", "d in {est}", "16:18", "did you mean"),
        ("x[i] < 3", "N = 3 \\/ lti[i]", "16:21", "did you mean lit?"),
        ("x[i] < 3", "0 < k in 1..2", "16:18", "chained"),
        ("x[i] < 3", "k in [1, 2]", "16:17", "{a, b}"),
        ("x[i] < 3", "(p -> 1, home) = 1", "16:21", "home is a named value"),
        ("x[i] < 3", "forall(j in 0..k: p)", "16:27", "must be constant, but this depends on the variable k"),
        ("x[i] < 3", "forall(j in 0..2 if p: p)", "16:32", "must be constant"),
        ("x[i] < 3", "forall(j in 0..MAP[i][0]: p)", "16:27", "MAP[2][0] is out of range, with i = 2"),
        ("x[i] < 3", "forall(j in 0..2, j in 0..1: p)", "16:30", "two ranges"),
        ("x[i] < 3", "forall(j in 0..2 p)", "16:29", "`:`"),
        ("x[i] < 3", "forall(j: p)", "16:20", "expected `in`"),
        ("x[i] < 3", "forall(j in 2: p)", "16:25", "`..`"),
        ("x[i]' =", "x[0]' =", "17:12", "does not constrain x[0], with i = 1, d = east"),
        ("x[i]' =", "x[k]' =", "17:12", "does not constrain x[1]"),
        ("x[i]' =", "x'[i] =", "17:13", "after the indices"),
        ("x[i]' =", "i' =", "17:12", "only a variable"),
        ("x[i]' =", "does(Robot[i + 1], wait) /\\ 1 =", "17:12", "unknown agent Robot[3], with i = 2"),
        ("x[i]' =", "does(Robot[0], move[home]) /\\ 1 =", "17:12", "has no action move[home]"),
        ("x[i]' =", "does(Robot[k], wait) /\\ 1 =", "17:23", "must be constant"),
        ("con: x[i]", "con: x[i], x[i + 1]", "15:18", "x[3] is out of range, with i = 2"),
        ("con: x[i]", "con: x[k]", "15:14", "must be constant"),
        ("con: x[i]", "con: x", "15:12", "takes 1 index"),
        ("con: x[i]", "con: N", "15:12", "not a variable"),
        ("cost: 1 + i", "cost: 1 - i", "18:13", "is -1, but it must be 0 or more, with i = 2"),
        ("cost: 1 + i", "cost: k", "18:13", "must be constant"),
        ("cost: 1 + i", "cost 1", "18:7", "needs a colon"),
        ("-1..1", "-1..1 cost: 1", "21:52", "environment"),
        ("x[n] = 0", "at(n)", "11:12", "definition at uses itself"),
        ("at(n) :=", "idle := ~idle at(n) :=", "11:12", "uses itself"),
        ("d = east", "at(0)", "10:12", "used before it is defined"),
        ("x[n] = 0", "x[i] = 0", "11:14", "22:33: note: used here"),
        ("x[n] = 0", "x[n]' = 0", "11:12", "22:33: note: used here, with i = 0"),
        ("at(n) :=", "at(n, n) :=", "11:9", "two parameters"),
        ("at(n) :=", "at(n) =", "11:9", "`:=`"),
        ("at(n) :=", "p := true at(n) :=", "11:3", "declared twice"),
        ("lit[N]", "lit[k]", "7:12", "the size of lit must be constant"),
        ("x[N]", "x[t]", "5:16", "only a constant"),
        ("lit[N]", "lit[-N]", "7:12", "0 or more"),
        ("lit[N]", "lit[N], lit", "7:16", "declared twice"),
        ("int(-2, 2)", "int(2, -2)", "6:14", "has no values"),
        ("int(-2, 2)", "int", "6:3", "int(-5, 5)"),
        ("N / 2", "HALF", "2:17", "uses itself"),
        ("N = 3", "N = HALF", "2:7", "before it is defined"),
        ("N / 2", "1 / (N - 3)", "2:17", "has no value"),
        ("[0, 1], [1", "0, [1", "3:3", "both numbers and rows"),
        ("variables", "variabels", "4:1", "did you mean variables?"),
        ("definitions", "definitons", "9:1", "did you mean definitions?"),
        ("definitions", "constants", "9:1", "out of order"),
        ("system", "sytem", "12:1", "did you mean system?"),
        ("Robot[i in 0..N - 1]", "Robot[i in 1..0]", "13:8", "no system agent"),
        ("Robot[i in 0..N - 1]", "Robot[N]", "13:15", "ranges look like"),
        ("Wind blow", "Wind[w in 0..1] blow[b in 1..1 if w = 0]", "21:8", "has no action, with w = 1"),
        ("always", "alwyas", "23:1", "did you mean always?"),
        ("always", "always:", "23:7", "takes no colon"),
        ("initially", "always p initially", "22:1", "out of order"),
        ("goal k = 0", "goal p goal p", "24:8", "repeated"),
        ("goal k = 0", "goal p repeatedly [i in 1..0] p", "24:8", "does not go with"),
        ("goal k = 0", "goal [i in 0..1] p", "24:6", "forall"),
        ("goal k = 0", "assume p", "24:8", "assume repeatedly"),
        ("k = 0", "true \\/ k", "24:14", "k is a number"),
        ("k = 0", "false /\\ k' = 0", "24:15", "next state"),
        ("k = 0", "true -> p, does(Wind, blow)", "24:17", "belongs in an effect"),
        ("k = 0", "1 / 0 = home", "24:14", "named value"),
    ],
)
def test_mistakes(old, new, where, words):
    with pytest.raises(InputError) as caught:
        read(old, new)
    assert words in str(caught.value)
    assert str(caught.value.place) == f"<text>:{where}"


PIECES = re.findall(r":=|\.\.|->|>=|\w+:?|\S", BASE)


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(st.dictionaries(st.integers(0, len(PIECES) - 1), st.sampled_from([*PIECES, "", "if"]), max_size=2))
def test_any_edit_reads_or_has_a_placed_error(edits):
    try:
        umop.loads(" ".join(edits.get(at, piece) for at, piece in enumerate(PIECES)), frontend="nadl")
    except InputError as error:
        assert error.place is not None
        assert not re.search(r"NAME|NUMBER|COMPARE|STRAY|RANGES|QUANTIFIER|\$END", str(error))


def test_constants_are_set_from_outside():
    problem = read(MAP="[[7], []]", N=" +4")
    assert (problem.constants, problem.overridden) == ({"N": 4, "HALF": 2, "MAP": [[7], []]}, ("N", "MAP"))
    assert len(problem.system) == 4
    assert read(HALF=0, MAP=((1,), (2,))).constants == {"N": 3, "HALF": 0, "MAP": [[1], [2]]}


@pytest.mark.parametrize(
    ("constants", "words"),
    [
        ({"HALV": 1}, "no constant HALV; did you mean HALF?"),
        ({"speed": 1}, "its constants are N, HALF, MAP"),
        *(({"N": value}, "must be a whole number") for value in ("many", "", "1.5", "true", 2.0, True, [1])),
        *(({"MAP": value}, "must be a table") for value in (3, "[[1]", "[[1.5]]", "[" * 100_000)),
        ({"MAP": [1, [2]]}, "both numbers and rows"),
        ({"N": "9" * 5000}, "1,000 digits"),
    ],
)
def test_bad_constants_from_outside(constants, words):
    with pytest.raises(UsageError, match=re.escape(words)):
        read(**constants)
