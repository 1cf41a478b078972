import json
from dataclasses import replace
from random import Random

import pytest

import umop
from commands import umop_run
from shared_cases import ROOT, SHARED
from treacherous import treacherous_problem, vary_thresholds
from umop.model.guarantees import promise_of
from umop.plans.certificate import DeadEnd, certificate_of
from umop.plans.file import read_table, to_bytes
from umop.testing.problems import random_problem, random_problem_with_always
from umop.testing.reference import Reference
from umop.verification import verify

BABY = ROOT / "examples" / "robot-baby.nadl"
LEDGE = """
variables
  nat(5) at
system
  agt: Walker
    step  con: at  pre: at < 2  eff: at' = at + 1
    leap  con: at  pre: at = 2  eff: at' = 3 \\/ at' = 4
    {more}
initially at = 0
goal at = 3
"""
STAIRS = "stairs  con: at  pre: at = 1  eff: at' = 3"


def saved(problem, folder, **options):
    result = umop.solve(problem, **options)
    result.plan.save(folder / "p.plan")
    return result, umop.load_plan(folder / "p.plan")


def listed(problem, *sets, doomed=()):
    """A certificate of explicit states, each set leaning on all that it may."""
    conditions = [[{v: [range(c, c + 1)] for v, c in enumerate(state)} for state in one] for one in sets]
    certificate = certificate_of(problem, [DeadEnd(one, range(n)) for n, one in enumerate(conditions)])
    return certificate._replace(
        sets=tuple(s._replace(doomed=n in doomed) for n, s in enumerate(certificate.sets))
    )


def verdict(problem, guarantee, certificate, folder):
    saved(problem, folder, algo=guarantee)
    table = replace(read_table(folder / "p.plan")[0], unsolvable=True, certificate=certificate)
    return verify(table, table.problem, "auto", "auto").unsolvable


@pytest.mark.parametrize("algo", ["strong", "strong-cyclic", "optimistic", "guided", "classical"])
def test_every_unsolvable_verdict_is_proved(algo, tmp_path):
    verdicts = set()
    for seed in range(70):
        problem = (random_problem, random_problem_with_always)[seed % 2](Random(seed))
        if algo != "classical" or Reference(problem).deterministic:
            result, plan = saved(problem, tmp_path, algo=algo, cover=("initial", "all")[seed % 5 == 0])
            found = plan.verify()
            assert found.holds, seed
            verdicts.add((result.status, found.unsolvable))
    assert verdicts == {("solved", None), ("unsolvable", "proved")}


def test_guided_search_hands_in_its_own_dead_ends(monkeypatch):
    monkeypatch.setattr("umop.planning.proving._from_losses", None)
    proved = 0
    for seed in range(240):
        vary_thresholds(monkeypatch, seed)
        result = umop.solve(treacherous_problem(Random(seed), small=seed % 2), algo="guided")
        if result.status == "unsolvable" and result.algorithm == "guided":
            assert result.plan.verify().unsolvable == "proved", seed
            proved += 1
    assert proved > 30


@pytest.mark.parametrize("guarantee", ["strong", "strong-cyclic", "optimistic"])
def test_no_set_with_a_winning_state_passes(guarantee, tmp_path):
    """The lost states and one that is not, cut into sets at random."""
    tried = 0
    for seed in range(120):
        rng = Random(seed)
        problem = (random_problem, random_problem_with_always)[seed % 2](rng)
        world = Reference(problem)
        if (winning := world.winning(guarantee)) and world.initial:
            states = sorted(world.states - winning | {rng.choice(sorted(winning))})
            cut = rng.sample(states, rng.randrange(len(states)))
            certificate = listed(problem, cut, states, doomed=rng.choice([(), (0,), (0, 1)]))
            assert verdict(problem, guarantee, certificate, tmp_path) == "refuted", seed
            tried += 1
    assert tried > 50


@pytest.mark.parametrize("agents", ["", "environment agt: Wind  blow  con:  pre: true  eff: true\n"])
@pytest.mark.parametrize(
    ("guarantee", "sets", "doomed", "expected"),
    [
        ("strong-cyclic", [[4], [0, 1, 2]], (), "proved"),
        ("strong-cyclic", [[4]], (), "refuted"),  # no initial state
        ("strong-cyclic", [[0, 1, 2, 3, 4]], (), "refuted"),  # a goal
        ("strong-cyclic", [[0, 1, 2, 4]], (), "refuted"),  # a leap may leave, and risks nothing known
        ("strong-cyclic", [[4], [0, 1]], (), "refuted"),
        ("strong", [[0, 1, 2, 4]], (), "proved"),
        ("strong", [[0, 1, 2]], (), "refuted"),
        ("optimistic", [[4], [0, 1, 2]], (), "refuted"),  # it may gamble
        ("optimistic", [[4], [0, 1, 2]], (0,), "refuted"),  # a stop breaks no `always`
        ("optimistic", [[0, 1, 2]], (0,), "refuted"),
    ],
)
def test_each_rule(agents, guarantee, sets, doomed, expected, tmp_path):
    problem = umop.loads(LEDGE.format(more=agents))
    certificate = listed(problem, *[[(at,) for at in one] for one in sets], doomed=doomed)
    assert verdict(problem, guarantee, certificate, tmp_path) == expected


def test_a_set_cannot_lean_on_itself_or_a_doomed_one_on_a_lost_one(tmp_path):
    problem = umop.loads(LEDGE.format(more=""))
    circular = listed(problem, [(0,), (1,), (2,), (4,)])
    circular = circular._replace(sets=(circular.sets[0]._replace(leans_on=(0,)),))
    assert verdict(problem, "strong-cyclic", circular, tmp_path) == "refuted"
    laundered = listed(problem, [(4,)], [(2,)], [(1,)], [(0,)], doomed=(1, 2, 3))
    assert verdict(problem, "optimistic", laundered, tmp_path) == "refuted"


def test_invariants_that_are_true_but_not_inductive(tmp_path):
    at = umop.Variable.nat("at", 400)
    moves = umop.formula.eq(umop.formula.next_var(at), at + 1) & umop.formula.ne(at, 350)
    problem = umop.Problem(
        variables=[at],
        system=[umop.Agent("A", (umop.Action("up", ("at",), effect=moves),))],
        initially=umop.formula.eq(at, 0),
        goal=umop.formula.eq(at, 399),
        invariants=[umop.formula.ne(at, 360)],
    )
    assert saved(problem, tmp_path, algo="optimistic")[1].verify().unsolvable == "proved"
    false = replace(problem, invariants=[umop.formula.ne(at, 5)])
    assert umop.load_plan(tmp_path / "p.plan").verify(false).unsolvable == "refuted"


@pytest.mark.parametrize("algo", ["auto", "strong", "strong-cyclic"])
def test_the_commands(algo, tmp_path):
    (tmp_path / "lost.nadl").write_text(LEDGE.format(more=""))
    (tmp_path / "won.nadl").write_text(LEDGE.format(more=STAIRS))
    (tmp_path / "wider.nadl").write_text(LEDGE.format(more="").replace("nat(5) at", "bool lamp  nat(5) at"))
    planned = umop_run(tmp_path / "lost.nadl", "--algo", algo, "-o", tmp_path / "p.plan")
    assert planned.returncode == 11
    assert "umop explain" in planned.stdout
    for files, code, expected in (
        ([], 0, "proved"),
        (["won.nadl"], 1, "refuted"),
        (["wider.nadl"], 0, "proved"),
    ):
        done = umop_run("verify", tmp_path / "p.plan", *[tmp_path / name for name in files], "--json")
        assert (done.returncode, json.loads(done.stdout)["unsolvable"]) == (code, expected)
    table = read_table(tmp_path / "p.plan")[0]
    first, *rest = table.certificate.sets
    damaged = table.certificate._replace(sets=(first._replace(roots=(1,)), *rest))
    (tmp_path / "damaged.plan").write_bytes(to_bytes(replace(table, certificate=damaged)))
    done = umop_run("verify", tmp_path / "damaged.plan")
    assert (done.returncode, done.stdout.split(":")[0]) == (1, "Refuted")


@pytest.mark.parametrize("algo", ["adversarial", "best-effort"])
def test_other_guarantees_are_unchecked(algo, tmp_path):
    assert not promise_of(algo).is_certified
    _, plan = saved(umop.loads(LEDGE.format(more="").replace("at < 2", "at < 1")), tmp_path, algo=algo)
    assert (plan.verify().holds, plan.verify().unsolvable) == (True, "unchecked")


def test_a_proof_that_takes_too_long_is_left_out(monkeypatch, tmp_path):
    monkeypatch.setattr("umop.planning.proving._LEAST_PATIENCE", -1e9)
    assert saved(umop.load(BABY), tmp_path)[1].verify().unsolvable == "unchecked"


def unsolvable_benchmarks():
    for listing in SHARED.glob("bench/fond*/peers.tsv"):
        for row in listing.read_text().splitlines():
            if "\tunsolvable" in row:
                yield [listing.parent / name for name in row.split("\t")[:2]]


@pytest.mark.parametrize("files", list(unsolvable_benchmarks()), ids=lambda files: files[1].stem)
def test_public_problems(files, tmp_path):
    assert saved(umop.load(*files), tmp_path, algo="guided")[1].verify().unsolvable == "proved"


def test_a_stored_certificate_still_checks():
    assert umop.load_plan(ROOT / "tests" / "fixtures" / "proof-v3.plan").verify().unsolvable == "proved"
