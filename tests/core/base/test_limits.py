"""Input past a limit is refused by name, and large input below the limits works."""

from itertools import count

import pytest

import umop
from commands import umop_run
from umop.base import limits
from umop.formula import Formula, subterms
from umop.lint import check
from umop_frontends.nadl import size

TERMS, CHAIN = 50_000, 2_000


def text(variables="", pre="true", eff="x' = x + 1", initially="x = 0", goal="x = 2"):
    return f"""variables nat(4) x {variables} system agt: A up con: x pre: x < 3 ∧ ({pre}) eff: {eff}
    initially {initially} goal {goal}"""


def conjunction(terms=TERMS):
    return text(pre=" ∧ ".join(f"x < {3 + n % 7}" for n in range(terms)))


def wide_conjunction(terms=TERMS):
    names = [f"v{n}" for n in range(terms // 25)]
    everything = " ∧ ".join(names * 25)
    return text(f"bool {', '.join(names)}", initially=f"x = 0 ∧ {everything}", pre=" ∧ ".join(names))


def disjunction(terms=TERMS):
    return text(goal=" \\/ ".join(f"x = {2 + 2 * (n % 100)}" for n in range(terms)))


def long_sum(terms=TERMS):
    return text(goal=" + ".join(["x"] * terms) + f" = {2 * terms}")


def chains(length=CHAIN):
    def chain(then, otherwise):
        return "".join(f"x = {n} -> {then(n)}, " for n in reversed(range(length))) + otherwise

    return text(
        pre=chain(lambda n: f"x < {n + 1}", "false"),
        eff=chain(lambda n: f"x' = {n + 1}", "false"),
        goal=chain(lambda n: f"{n} = 2", "false"),
    )


@pytest.mark.slow
@pytest.mark.parametrize("make", [conjunction, wide_conjunction, disjunction, long_sum, chains])
def test_large_formulas_plan_simulate_and_check(make, tmp_path):
    problem = umop.loads(make())
    umop.solve(problem).plan.save(tmp_path / "large.plan")
    found = umop.load_plan(tmp_path / "large.plan").simulate(environment="worst")
    assert (found.endings, found.lengths) == (("goal",), (2,))
    assert check(problem) == []


DEEP = limits.MAX_DEPTH + 1


@pytest.mark.parametrize(
    ("source", "limit"),
    [
        (text(goal="(" * DEEP + "x = 2" + ")" * DEEP), "10,000 levels"),
        (text(goal="~" * DEEP + "x = 2"), "10,000 levels"),
        (text(goal="x = 1 -> false, " * DEEP + "true"), "10,000 levels"),
        (text(f"nat({limits.MAX_RANGE + 1}) y"), "limit"),
        (text(goal="x = " + "9" * 1001), "1,000 digits"),
    ],
    ids=["brackets", "negations", "chain", "range", "digits"],
)
def test_past_a_limit(source, limit):
    done = umop_run(stdin=source)
    assert done.returncode == 33
    assert limit in done.stderr


@pytest.mark.parametrize(
    "source",
    [
        text(goal="(" * limits.MAX_DEPTH + "x = 2" + ")" * limits.MAX_DEPTH),
        text(f"nat({limits.MAX_RANGE}) y", pre=f"y < {limits.MAX_RANGE}"),
        text(pre="x < " + "9" * 1000),
    ],
    ids=["brackets", "range", "digits"],
)
def test_at_a_limit(source):
    assert umop.solve(umop.loads(source)).plan.simulate().lengths == (2,)


def test_file_size(tmp_path):
    path = tmp_path / "large.nadl"
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    done = umop_run(path)
    assert done.returncode == 33
    assert "limit of 64 MiB" in done.stderr


NESTINGS = {
    "not": lambda n: "~~" * (n // 2) + "x = 2",
    "and-or": lambda n: "x < 3 /\\ (x > 3 \\/ " * (n // 2) + "x = 2" + ")" * (n // 2),
    "implies": lambda n: "x < 4 => " * n + "x = 2",
    "iff": lambda n: "x = 2" + " <=> x < 4" * n,
    "chain": lambda n: "x = 3 -> false, " * n + "x = 2",
    "minus": lambda n: "- - " * (n // 2) + "x = 2",
    "product": lambda n: "x" + " * 1" * n + " = 2",
    "sum": lambda n: "0 + (" * n + "x" + ")" * n + " = 2",
}


@pytest.mark.parametrize("nesting", NESTINGS)
def test_nesting_to_the_limit_passes_through_every_command(nesting):
    """Since Python 3.12, recursion through C has a low limit of its own."""
    deep = NESTINGS[nesting](limits.MAX_DEPTH - 10)
    problem = umop.loads(text(pre=f"({deep}) \\/ x < 2", eff=f"({deep}) -> x' = x, x' = x + 1", goal=deep))
    for algo in ("strong", "guided"):
        plan = umop.solve(problem, algo=algo).plan
        assert plan.simulate().lengths == (2,)
    assert plan.verify() and plan.export("python") and umop.to_nadl(problem) and not check(problem)


def ranged(body, *ranges):
    return "".join(f"forall({one}: " for one in ranges) + body + ")" * len(ranges)


TOO_LARGE = {
    "range": (text(goal=ranged("x != i", "i in 1..1000000000")), "range of i has 1,000,000,000 values"),
    "nested": (
        text(goal=ranged("x != i + j + k", "i in 1..999", "j in 1..1000", "k in 1..99")),
        "range of j",
    ),
    "triangle": (text(goal=ranged("x != i + j", "i in 0..2999, j in 0..i")), "range of i"),
    "filter": (text(goal=ranged("x != i + j", "i in 0..1999, j in 0..999 if i != j")), "range of i"),
    "narrow": (text(goal=ranged("x != i0", *(f"i{n} in 0..1" for n in range(40)))), "range of i"),
    "sections": (text(goal="x = 2" + " always [i in 1..90000] x != i" * 5), "range of i"),
    "agents": (text().replace("A up", "A[a in 0..999] up[b in 0..9999]"), "range of b"),
    "definition": (
        text(
            f"definitions f(n) := {ranged('x != n + j', 'j in 0..9999')}", goal=ranged("f(i)", "i in 0..999")
        ),
        "range of j",
    ),
    "constant": ("constants N = sum(i in 0..9999: sum(j in 0..999: j)) " + text(), "range of i"),
    "array": (text("bool seen[100000][100000]"), "seen has 10,000,000,000 elements"),
    "empty rows": (text("bool seen[1000000000][0]"), "limit of 100,000"),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_a_model_past_the_limit_is_refused_before_it_is_expanded(case, monkeypatch):
    made, make = count(), Formula.__init__

    def counted(*args):
        assert next(made) < 10_000
        make(*args)

    monkeypatch.setattr(Formula, "__init__", counted)
    source, words = TOO_LARGE[case]
    with pytest.raises(umop.InputError, match=words):
        umop.loads(source)


def test_the_limit_holds_where_it_is_not_foreseen(monkeypatch):
    monkeypatch.setattr(size, "MAX_PARTS", 10_000)
    doubling = " ".join(f"f{n + 1}(a) := f{n}(2 * a) /\\ f{n}(2 * a + 1)" for n in range(40))
    with pytest.raises(umop.InputError, match="past the limit"):
        umop.loads(text(f"definitions f0(a) := x != a {doubling}", goal="f40(1)"))


@pytest.mark.parametrize(
    ("definitions", "goal"),
    [
        ("", ranged("x != j", "i in 0..2999 if i = 7", "j in 0..2999")),
        ("", ranged("i = 7 => " + ranged("x != j", "j in 0..2999"), "i in 0..2999")),
        (f"f := {ranged('x != j', 'j in 0..2999')}", ranged("f \\/ x = i", "i in 0..2999")),
        (
            "f0(a) := x = a " + " ".join(f"f{n + 1}(a) := exists(b in 0..2: f{n}(a + b))" for n in range(30)),
            "f30(0)",
        ),
    ],
    ids=["filter", "guard", "shared", "chain"],
)
def test_what_is_left_out_or_shared_does_not_count(definitions, goal):
    assert len(list(subterms(umop.loads(text(f"definitions {definitions}", goal=goal)).goal))) < 20_000


@pytest.mark.parametrize(("parameters", "arguments"), [("", ""), ("(a)", "(x)")])
def test_a_chain_of_definitions_is_shared(parameters, arguments):
    links = (
        f"d{n + 1}{parameters} := d{n}{parameters} /\\ (d{n}{parameters} \\/ x = 0)" for n in range(5000)
    )
    problem = umop.loads(
        text(f"definitions d0{parameters} := x = 2 {' '.join(links)}", goal=f"d5000{arguments}")
    )
    assert len(list(subterms(problem.goal))) < 10_010
    assert umop.solve(problem, algo="strong").steps == 2
