"""Input past a limit is refused by name, and large input below the limits works."""

import pytest

import umop
from commands import umop_run
from umop.base import limits
from umop.lint import check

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
