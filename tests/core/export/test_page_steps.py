"""What the page works out, compared with the interpreter and the plan."""

from itertools import product
from random import Random

import pytest

import umop
from commands import EXAMPLES
from exported import PLANS, counter, idlers, memory_plans, solved
from umop import Action, Agent, Problem, Variable, formula as f
from umop.explicit.interpreter import Interpreter

LOOK_UP = """(states) => states.map((codes) => {
    const { kind, guarantee, count, at } = page.verdictOf(codes.map(BigInt));
    return { kind, guarantee, joints: Array.from({ length: Math.min(20, Number(count)) }, (_, n) => at(BigInt(n))) };
})"""

# For each answer of the environment: the outcomes as the picture lists them, and as the controls offer them.
OUTCOMES = """(cases) => cases.map(([codes, joint]) => {
    const turn = new Turn(page.model, codes.map(BigInt), joint);
    return [...turn.environments()].map((environment) => {
        const outcomes = turn.outcomes(environment);
        let offered = [outcomes.base];
        for (const { formula, unknowns, listed } of outcomes.groups) {
            const all = listed ?? [...solutions(formula, unknowns)];
            offered = offered.flatMap((state) => all.map((assignment) => assigned(state, assignment)));
        }
        return [environment, [...outcomes.states()], [...outcomes.states(true)], offered];
    });
})"""


def planned(algo, *names):
    paths = [EXAMPLES / name for name in names]
    return lambda: umop.solve(umop.load(*paths), algo=algo).plan


def assert_same_outcomes(tab, world, cases):
    given = [[list(map(str, state)), list(joint)] for state, joint in cases]
    for (state, joint), answers in zip(cases, tab.evaluate(OUTCOMES, given), strict=True):
        expected = sorted(world.successors(state, joint))
        for way in range(3):
            found = [(tuple(choice), tuple(after)) for choice, *ways in answers for after in ways[way]]
            assert sorted(found) == expected
        assert all(listed for _, listed, *_ in answers)


@pytest.mark.parametrize("make", [*PLANS, lambda: solved(counter(f.eq(f.var("x"), 7), agents=idlers(2)))])
def test_every_state_gets_the_plans_answer(visit, make):
    plan = make()
    states = list(product(*(range(variable.size) for variable in plan.problem.variables)))
    for state, answer in zip(states, visit(plan).evaluate(LOOK_UP, list(map(list, states))), strict=True):
        data = plan.view.state_data(state)
        assert list(map(plan.view.action_data, answer["joints"])) == plan.actions(data)
        assert (answer["kind"] == "goal") == plan.is_goal(data)
        assert answer["guarantee"] == plan.guarantee_in(data)


KINDS = {
    "diagram": planned("strong-cyclic", "soccer.nadl"),
    "staged team": planned("guided", "drones.nadl"),
    "adversarial": planned("adversarial", "breakaway.nadl"),
    "does": planned("best-effort", "movers.nadl"),
    "ar": planned("optimistic", "two-switches.ar"),
    "ar with named values": planned("strong-cyclic", "delivery.ar"),
    "pddl rule list": planned("guided", "courier-domain.pddl", "courier-problem.pddl"),
    "derived predicates": planned("strong-cyclic", "canals-domain.pddl", "canals-problem.pddl"),
    **memory_plans(),
}


@pytest.mark.parametrize("kind", KINDS)
def test_runs_have_the_plans_actions_and_the_interpreters_outcomes(visit, kind):
    plan, rng = KINDS[kind](), Random(0)
    table = plan._table
    world, listed, cases = table.recall.view(plan.view).stepper(), {}, []
    for _ in range(3):
        run, state = plan.controller(), next(world.initial_states(rng))
        for _ in range(12):
            visible = state[: len(plan.problem.variables)]
            joints = set(run.joint_actions(visible))
            listed[state] = joints, run.at_goal, run.guarantee
            if not joints:
                break
            cases.append((state, rng.choice(sorted(joints))))
            _, state = next(world.successors(*cases[-1], rng))
    assert cases
    tab = visit(plan)
    answers = tab.evaluate(LOOK_UP, list(map(list, listed)))
    for (joints, at_goal, guarantee), answer in zip(listed.values(), answers, strict=True):
        assert len(answer["joints"]) == min(20, len(joints))
        assert set(map(tuple, answer["joints"])) <= joints
        assert (answer["kind"] == "goal", answer["guarantee"]) == (at_goal, guarantee)
    assert_same_outcomes(tab, world, list(dict.fromkeys(cases)))


def random_formula(rng, numbers, truths, depth):
    def term(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice([*numbers, f.const(rng.randint(-3, 6))])
        a, b = term(depth - 1), term(depth - 1)
        return rng.choice([a + b, a - b, a * b, a // b, a % b, f.ite(rng.choice(truths), a, b)])

    if not depth:
        a, b = term(2), term(1)
        return rng.choice([f.eq(a, b), f.ne(a, b), a < b, a <= b, a > b, a >= b, *rng.sample(truths, 2)])
    bound = Variable.integer("k", -2, 7)  # one name for all, so that an inner `exists` hides an outer
    a, b, c = (random_formula(rng, numbers, truths, depth - 1) for _ in range(3))
    some = f.exists([bound], random_formula(rng, [*numbers, f.local(bound)], truths, depth - 1))
    return rng.choice([a & b, a & b & c, a | b, ~a, f.implies(a, b), f.iff(a, b), f.ite(a, b, c), some])


def random_world(rng):
    x, y = Variable.integer("x", -4, 5), Variable.nat("y", 3)
    hue, on, lit = Variable.enum("hue", ["r", "g", "b"]), Variable.boolean("on"), Variable.boolean("lit")
    numbers, truths = [f.var(x), f.var(y)], [f.var(on), f.eq(f.var(hue), "g")]

    def agent(name, count, owned, asks):
        def action(number):
            owns = rng.sample(owned, rng.randint(1, len(owned)))
            terms = [f.next_var(v) for v in owns if v.is_number] * 2
            flags = [f.next_var(v) for v in owns if v.kind == "bool"]
            flags += [f.eq(f.next_var(hue), value) for value in ("b", f.var(hue))] * (hue in owns)
            effect = random_formula(rng, numbers + terms, truths + flags + asks, 2)
            return Action(f"a{number}", tuple(v.name for v in owns), f.TRUE, effect)

        return Agent(name, (*map(action, range(count)), Action("idle")))

    return Problem(
        variables=(x, y, hue, on, lit),
        system=(agent("S", 24, [x, hue], [f.does("E", "a0")]),),
        environment=(
            agent("E", 3, [y, on], [f.does("F", "a1"), f.does("S", "a2")]),
            agent("F", 3, [on, lit], [f.does("E", "a2")]),
        ),
        initially=f.TRUE,
        goal=f.TRUE,
    )


def test_random_effects_have_the_interpreters_outcomes(visit):
    rng = Random(1)
    problem = random_world(rng)
    world = Interpreter(problem)
    cases = [(tuple(rng.randrange(v.size) for v in problem.variables), (n % 24,)) for n in range(48)]
    assert sum(next(world.successors(*case), None) is not None for case in cases) > 15
    assert_same_outcomes(visit(solved(problem)), world, cases)


def test_numbers_past_two_to_the_53_are_exact(visit):
    text = r"""variables nat(18446744073709551616) x int(-9007199254740995, -9007199254740990) y bool done
    system agt: A go con: done pre: x mod 2 = 1 eff: done'
    environment agt: E
      grow con: x pre: true eff: x' > 3 * x /\ x' <= 3 * x + 2
      sink con: y pre: true eff: y' = y - 1 \/ y' + x = 1
    initially x = 9007199254740993 /\ y = -9007199254740993 /\ ~done goal done"""
    plan = umop.solve(umop.loads(text), algo="strong").plan
    world, tab = plan.view.stepper(), visit(plan)
    assert_same_outcomes(tab, world, [(next(world.initial_states()), (0,))])
    tab.click("#step")
    assert tab.locator(".node.now .cell").all_inner_texts() == [
        str(3 * (2**53 + 1) + 1),
        str(-(2**53) - 1),
        "true",
    ]
