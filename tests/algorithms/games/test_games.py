"""Lasting goals and the past, against the explicit solver, which also follows every run of each controller."""

from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import umop
from commands import umop_run
from umop.model.circuit import as_circuit
from umop.testing import check_algorithm, random_lasting_problem


@pytest.mark.parametrize("algo", ["strong", "auto"])
def test_every_mix_of_sections(algo):
    seen = Counter()
    for seed in range(100, 400):
        problem = random_lasting_problem(Random(seed))
        result = check_algorithm(problem, algo, cover="initial" if seed % 4 else "all")
        is_won = bool(result.covered_initial_states)
        seen.update([(problem.objective.kind, is_won), ("memory", result.plan.has_memory and is_won)])
        seen["circuit", bool(as_circuit(problem)) and is_won] += 1
        seen["goal with assume", problem.goal is not None and bool(problem.assumptions) and is_won] += 1
    assert len(seen) == 14
    assert min(seen.values()) >= 10, seen


@pytest.mark.parametrize("backend", ["oxidd", "autoref"])
def test_substitution_agrees_with_the_relation(backend):
    problems = [p for seed in range(200) if as_circuit(p := random_lasting_problem(Random(seed)))]
    assert len(problems) >= 25
    for problem in problems:
        plans = [
            umop.solve(problem, algo="strong", cover="all", backend=backend, partition=p).plan
            for p in ("auto", 1)
        ]
        assert plans[0].verify(method="symbolic")
        for state in (plans[0].view.state_data(s) for s in umop.View(problem).stepper().initial_states()):
            assert plans[0].actions(state) == plans[1].actions(state)


GATE = """variables bool through, open, jammed system agt: Robot
    go con: through pre: true eff: through' <=> open  {}
    environment agt: Gate swing con: open pre: true eff: jammed => ~open'
    initially ~through /\\ ~open /\\ {} assume repeatedly open {} through"""
JAM = "jam con: jammed pre: true eff: jammed'"


@pytest.mark.parametrize("section", ["goal", "repeatedly"])
def test_it_warns_only_if_it_must_rely_on_a_failed_assumption(section):
    hopeless = umop_run(stdin=GATE.format("", "jammed", section))
    assert hopeless.returncode == 0
    assert "warning: the plan wins only because an assumption fails" in hopeless.stderr
    tempted = umop.solve(umop.loads(GATE.format(JAM, "~jammed", section)))
    assert (tempted.status, tempted.guarantee, tempted.steps, tempted.notes) == ("solved", "strong", None, [])
    assert tempted.plan.actions({"through": False, "open": False, "jammed": False}) == [{"Robot": "go"}]


def test_an_assumption_excuses_neither_a_broken_always_nor_a_stop():
    text = """variables bool lit, a system agt: A wait con: lit pre: {} eff: lit'
        initially ~lit /\\ ~a assume repeatedly a {}"""
    assert umop.solve(umop.loads(text.format("true", "repeatedly false"))).status == "solved"
    assert umop.solve(umop.loads(text.format("true", "always ~lit"))).status == "unsolvable"
    assert umop.solve(umop.loads(text.format("~lit", "repeatedly false"))).status == "unsolvable"


@pytest.mark.parametrize(
    ("algo", "section", "words"),
    [
        ("strong-cyclic", "goal", "`assume`"),
        ("guided", "repeatedly", "`assume`"),
        ("safety", "goal", "`assume`"),
    ],
)
def test_other_pairings_are_refused_with_a_pointer(algo, section, words):
    done = umop_run("--algo", algo, stdin=GATE.format("", "true", section))
    assert done.returncode == 34
    assert f"{algo} does not plan for {words}" in done.stderr
    assert "use --algo auto or strong or gr1" in done.stderr


def test_no_count_and_no_state_shows_the_memory():
    problem = umop.loads(
        "variables bool a, b system agt: A on con: a pre: b eff: a' initially ~a goal once(a) /\\ a"
    )
    result = umop.solve(problem, algo="strong", cover="all")
    assert (result.initial_states, result.covered_initial_states) == (2, 1)
    assert result.uncovered_state == {"a": False, "b": False}
    assert result.plan.problem is problem
    assert [result.plan.verify(method=method).states for method in ("explicit", "symbolic")] == [3, 3]
    assert [step.changed for step in result.plan.simulate().traces[0].steps] == ["a"]
    assert not result.plan.verify(replace(problem, goal=umop.formula.FALSE))
