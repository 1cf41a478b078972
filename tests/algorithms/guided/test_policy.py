"""Guided search from end to end."""

import re
from collections import Counter
from random import Random

import umop
from commands import EXAMPLES, umop_json, umop_run
from models import parity_puzzle
from treacherous import treacherous_problem, vary_thresholds
from umop_algorithms.guided import dead_ends, forbidden_pairs, object_sampling


def agrees_with_symbolic_search(seed):
    problem = treacherous_problem(Random(seed))
    guided, symbolic = (umop.solve(problem, algo=algo) for algo in ("guided", "strong-cyclic"))
    assert (guided.algorithm, guided.status) == ("guided", symbolic.status), seed
    assert guided.plan.verify(method="symbolic"), seed
    assert (guided.sequence is None) == (symbolic.sequence is None), seed
    return guided.status


def test_verdicts_agree_with_symbolic_search(monkeypatch):
    seen = Counter()
    for owner, name in [
        (forbidden_pairs.ForbiddenPairs, "learn"),
        (dead_ends.DeadEnds, "_explain_search"),
        (object_sampling, "_role"),
    ]:
        original = getattr(owner, name)
        monkeypatch.setattr(
            owner, name, lambda *args, name=name, original=original: seen.update([name]) or original(*args)
        )
    for seed in range(300):
        vary_thresholds(monkeypatch, seed)
        seen[agrees_with_symbolic_search(seed)] += 1
    assert min(seen[name] for name in ("solved", "unsolvable", "learn", "_explain_search", "_role")) >= 10, (
        seen
    )


def test_hands_over_and_says_so():
    result = umop.solve(umop.load(EXAMPLES / "power-plant.nadl"), algo="guided")
    assert (result.algorithm, result.status) == ("strong-cyclic", "unsolvable")
    assert "too many joint actions" in result.notes[0]


def test_logistics_gets_a_sequence():
    report = umop_json(stdin=umop_run("generate", "logistics", 12).stdout)
    assert (report["algorithm"], report["status"]) == ("guided", "solved")
    assert len(report["sequence"]) >= 24


def test_a_reachable_fork_off_the_plan_means_no_sequence():
    text = """variables nat(5) s system agt: A
        go con: s pre: s = 0 eff: s' = 1   stray con: s pre: s = 0 eff: s' = 2
        toss con: s pre: s = {} eff: s' = 0 \\/ s' = 3   initially s = 0 goal s = 1"""
    assert umop.solve(umop.loads(text.format(2)), algo="guided").sequence is None
    assert umop.solve(umop.loads(text.format(4)), algo="guided").sequence == [{"A": "go"}]


def test_an_effect_that_is_costly_to_list_is_handed_over():
    text = """variables nat(300) x, y, z bool done system agt: A
        odd con: x, y, z pre: true eff: (2 * x' + 2 * y' + 2 * z') mod 2 = 1   finish con: done pre: true eff: done'
        initially x = 0 /\\ y = 0 /\\ z = 0 /\\ ~done goal done"""
    result = umop.solve(umop.loads(text), algo="guided")
    assert (result.algorithm, result.sequence) == ("strong-cyclic", [{"A": "finish"}])


def test_an_unreachable_fork_among_many_states_still_gives_a_sequence():
    flips = "".join(f"flip{n} con: x{n} pre: true eff: x{n}' <=> ~x{n}\n" for n in range(24))
    text = f"""variables bool a, b, done, {", ".join(f"x{n}" for n in range(24))} system agt: A {flips}
        swap con: a, b pre: true eff: (a' <=> b) /\\ (b' <=> a)   toss con: done pre: a /\\ b eff: true
        finish con: done pre: true eff: done'
        initially a /\\ ~b /\\ ~done {"".join(f" ∧ ~x{n}" for n in range(24))} goal done"""
    assert umop.solve(umop.loads(text), algo="guided").sequence == [{"A": "finish"}]


def test_a_time_out_saves_the_part_of_the_policy_that_is_closed(tmp_path):
    """From one start the way is short. From the other, only exhaustion shows that there is none."""
    text = parity_puzzle(40).replace("initially ~x0 /\\ ~x1", "initially ~x0")
    saved = tmp_path / "plan"
    for start in (text, text.replace("goal x0 /\\ ~x1", "goal x0 /\\ x1")):
        report = umop_json("--algo", "guided", "--time-limit", 3, "-o", saved, stdin=start)
        assert (report["status"], report["initial_states"]) == ("timeout", 2)
        if report["covered_initial_states"]:
            break
    assert report["covered_initial_states"] == 1
    checked = umop.load_plan(saved).verify()
    assert checked.holds and checked.partial


def test_progress_is_told_in_words(monkeypatch):
    told = []
    monkeypatch.setattr(umop.Task, "show", lambda _, doing, *rest: told.append(doing))
    umop.solve(umop.loads(parity_puzzle(12)), algo="guided")
    umop.solve(treacherous_problem(Random(2)), algo="guided")
    assert any(re.fullmatch(r"[\d,]+ states tried, estimated steps to go: 1", doing) for doing in told)
    assert any(
        re.fullmatch(r"rules: \d+, outcomes without one: \d+, dead ends: \d+", doing) for doing in told
    )
