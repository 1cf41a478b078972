"""Each finding, on random problems, against solvers that share no code with it."""

from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise
from random import Random

import pytest

import umop
from treacherous import treacherous_problem
from umop import formula as f
from umop.explanation.conflict import conjuncts_of
from umop.explanation.least import least_subset
from umop.testing.lasting import Runs
from umop.testing.problems import random_lasting_problem, random_problem, random_problem_with_always
from umop.testing.reference import Reference


def has_plan(problem, guarantee):
    if problem.objective.may_last or problem.objective.first_look_back is not None:
        runs = Runs(problem)
        return set(runs.initial) <= runs.winning(surely=guarantee == "strong")
    world = Reference(problem)
    return world.initial <= world.winning(guarantee)


def asking(problem, kept):
    def joined(section):
        numbers = {one.number for one in kept if one.section == section}
        return [f.all_of(one.formula for one in kept if one[:2] == (section, n)) for n in numbers]

    goal = None if problem.goal is None else f.all_of(joined("goal"))
    return replace(problem, goal=goal, always=[f.TRUE, *joined("always")], repeatedly=joined("repeatedly"))


def check_conflict(problem, found):
    every = conjuncts_of(problem)
    named = [
        kept
        for kept in combinations(every, len(found.conflict))
        if [c.data(problem) for c in kept] == found.conflict
    ]
    assert found.least
    assert any(
        not has_plan(asking(problem, kept), found.guarantee)
        and all(has_plan(asking(problem, set(kept) - {one}), found.guarantee) for one in kept)
        for kept in named
    )


def check_trace(problem, found):
    runs, view = Runs(problem), umop.View(problem)
    stepper, states = view.stepper(), [view.read_state(step["state"]) for step in found.trace]
    positions = [next(position for position in runs.initial if position[0] == states[0])]
    for step, (state, successor) in zip(found.trace, pairwise(states), strict=False):
        ours, theirs = (
            tuple([a.name for a in agent.actions].index(step[key][agent.name]) for agent in agents)
            for key, agents in (("action", problem.system), ("environment", problem.environment))
        )
        assert successor in stepper.outcomes(state, ours, theirs)
        positions.append(next(after for after in runs.moves[positions[-1]][ours] if after[0] == successor))
    last = positions[-1]
    assert list(found.trace[-1]) == ["state"]
    assert not runs.is_goal(last)
    if found.guarantee in ("strong", "strong-cyclic"):
        assert runs.winning(surely=found.guarantee == "strong").isdisjoint(positions)
    else:
        assert states[0] not in Reference(problem).winning(found.guarantee)
    assert (found.ending == "always-breaks") != runs.is_safe(last)
    if found.ending == "nothing-applies":
        assert not runs.moves[last]
    elif found.ending == "state-repeats":
        assert states[found.loop] == states[-1]
        met = set().union(*[truths for _, truths in positions[found.loop + 1 :]])
        assert met >= set(problem.assumptions)
        assert problem.goal is not None or not met >= set(problem.repeatedly)
    elif found.ending == "goal-out-of-reach":
        reached = [last]
        for position in reached:
            reached += {after for own in runs.moves[position].values() for after in own} - set(reached)
        assert not any(map(runs.is_goal, reached))


def check_change(problem, change, guarantee):
    """By way of the text, as a user would make it."""
    if change["kind"] == "never":
        environment = [
            agent._replace(
                actions=tuple(a for a in agent.actions if {agent.name: a.name} not in change["actions"])
            )
            for agent in problem.environment
        ]
        if not any(
            node.op == "does"
            for agent in problem.agents
            for a in agent.actions
            for node in f.subterms(a.effect)
        ):
            assert has_plan(replace(problem, environment=environment), guarantee)
        return
    text = umop.to_nadl(problem)
    if change["kind"] == "assume":
        assert has_plan(umop.loads(f"{text}\n{change['text']}"), "strong")
    else:
        head, _, rest = text.partition("initially")
        narrowed = replace(
            problem,
            initially=problem.initially & umop.loads(f"{head}initially {change['text']} goal true").initially,
        )
        assert rest
        assert Runs(narrowed).initial
        assert has_plan(narrowed, guarantee)


@pytest.mark.parametrize(
    ("make", "algo", "endings"),
    [
        (random_problem, "strong", 3),
        (random_problem_with_always, "auto", 3),
        (random_problem_with_always, "optimistic", 3),
        (random_problem, "adversarial", 2),
        (random_lasting_problem, "strong", 2),
        (random_lasting_problem, "auto", 2),
    ],
)
def test_random_problems(make, algo, endings, seeds=range(24)):
    seen = Counter()
    for seed in seeds:
        problem = make(Random(seed))
        found = umop.explain(problem, algo=algo, backend="cudd")
        assert not found.unfinished
        assert (found.status == "solved") == has_plan(problem, found.guarantee), seed
        if make is not random_lasting_problem:
            ladder = ["strong", "strong-cyclic", "optimistic"]
            assert found.best_guarantee == next((g for g in ladder if has_plan(problem, g)), None), seed
        if found.status == "unsolvable":
            check_conflict(problem, found)
            check_trace(problem, found)
            for change in found.changes:
                check_change(problem, change, found.guarantee)
            seen[found.ending] += 1
    assert len(seen) >= endings


def test_a_run_without_bdds(monkeypatch):
    monkeypatch.setattr("umop.explanation.gamble._MANY_BITS", 0)
    monkeypatch.setattr("umop.explanation.inquiry.Inquiry._with_sets", None)
    lengths = set()
    for seed in range(150):
        problem = treacherous_problem(Random(seed), small=True)
        if umop.solve(problem, algo="guided").initial_states == 1:
            found = umop.explain(problem, algo="guided")
            if found.status == "unsolvable":
                check_trace(problem, found)
                assert (found.best_guarantee == "optimistic") == has_plan(problem, "optimistic")
                lengths.add(len(found.trace))
    assert len(lengths) >= 3


def test_least_subset():
    for seed in range(200):
        rng = Random(seed)
        enough = [set(rng.sample(range(9), rng.randint(1, 4))) for _ in range(3)]
        least = least_subset(range(9), lambda kept, enough=enough: any(one <= set(kept) for one in enough))
        assert set(least) in enough
        assert not any(one < set(least) for one in enough)
