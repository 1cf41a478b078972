"""Plans that put the export formats to the test."""

from dataclasses import replace
from random import Random

import umop
from commands import EXAMPLES
from models import ROVERS
from umop import Action, Agent, Plan, Problem, Variable, View
from umop.formula import TRUE, eq, exists, iff, implies, ite, local, next_var, var
from umop.model.guarantees import promise_of

HOSTILE = ['q"""\'\\', "\\N\n&lt;", "</script><!--", "<img src=x onerror=x()>", "__proto__", "@@data@@é"]
ATOMS = {"(at a)": (0, 1), "(at b)": (0, 2), "(lit)": (1, 1), "(road a b)": None}


def solved(problem, algo="optimistic"):
    return umop.solve(problem, algo=algo, cover="all").plan


def example(name):
    return solved(umop.load(EXAMPLES / f"{name}.nadl"))


def counter(goal, size=8, agents=()):
    up = Action("up", ("x",), TRUE, eq(next_var("x"), var("x") + 1))
    system = (Agent("A", (up,)), *agents)
    return Problem(variables=(Variable.nat("x", size),), system=system, initially=eq(var("x"), 0), goal=goal)


def idlers(count):
    return [Agent(f"B{n}", tuple(map(Action, "abc"))) for n in range(count)]


def arithmetic():
    x, half = var("x"), Variable.nat("half", 8)
    odd = eq((x - 9) // 2, -4) | eq((x - 9) % 5, 4) | (x // (x - 4) > 3)
    return solved(counter(odd | exists([half], eq(local(half) * 2, x) & iff(x >= 6, implies(x < 1, x > 2)))))


def deep():
    goal = eq(var("x"), 7)
    for depth in range(2000):
        goal = ite(eq(var("x"), depth + 5), eq(var("x"), 6), goal)
    return solved(counter(goal))


def hostile():
    name = HOSTILE[3]
    actions = [
        Action(value, (name,), eq(var(name), value), eq(next_var(name), HOSTILE[n + 1]))
        for n, value in enumerate(HOSTILE[:-1])
    ]
    problem = Problem(
        variables=(Variable.enum(name, HOSTILE),),
        system=(Agent(HOSTILE[2], tuple(actions)),),
        initially=eq(var(name), HOSTILE[0]),
        goal=eq(var(name), HOSTILE[-1]),
    )
    return solved(problem)


def adversarial():
    plan = solved(counter(eq(var("x"), 7), agents=idlers(2)))
    return Plan(replace(plan._table, promise=promise_of("adversarial")), plan.view, "auto")


def overlapping():
    """A strong layer, then an optimistic one that holds every state."""
    plan = solved(counter(eq(var("x"), 7)))
    first = plan._table.layers[0]._replace(promise=promise_of("strong"))
    layers = (first, first._replace(states=1, rules=1, promise=promise_of("optimistic")))
    return Plan(replace(plan._table, promise=promise_of("best-effort"), layers=layers), plan.view, "auto")


class AtomView(View):
    def atoms(self):
        return ATOMS

    def read_state(self, data):
        codes = dict(ATOMS[atom] for atom in data if ATOMS[atom])
        return codes.get(0, 0), codes.get(1, 0)

    def state_data(self, state):
        return self.condition_data({index: [range(code, code + 1)] for index, code in enumerate(state)})

    def condition_data(self, condition):
        return [
            atom for atom, at in ATOMS.items() if at and any(at[1] in s for s in condition.get(at[0], ()))
        ]

    def show_condition(self, condition):
        return " ".join(self.condition_data(condition))

    def exporters(self):
        return {"ipc": lambda plan: f"; {plan.guarantee}"}


def atoms():
    go = Action("(go)", ("secret",), var("secret2"), eq(next_var("secret"), "secret_b"))
    light = Action("(light)", ("secret2",), TRUE, TRUE)
    problem = Problem(
        variables=(
            Variable.enum("secret", ["secret_0", "secret_a", "secret_b"]),
            Variable.boolean("secret2"),
        ),
        system=(Agent("agent", (go, light)),),
        initially=eq(var("secret"), "secret_a") & ~var("secret2"),
        goal=eq(var("secret"), "secret_b"),
    )
    return Plan(solved(problem)._table, AtomView(problem), "auto")


def robot():
    return example("robot-baby")


def beam():
    return example("beam-walk")


def rovers():
    return solved(umop.loads(ROVERS))


def choosy():
    """Its goal chooses between named values, and has undefined branches."""
    text = r"""variables enum(red, green) lamp[2] int(-1, 2) x
    system agt: A up con: x pre: true eff: x' = x + 1
    initially x = -1 goal lamp[x] != (x = 1 -> red, green) \/ (x < 2 -> 5, 1 / 0) < 3"""
    return solved(umop.loads(text))


PLANS = [robot, beam, rovers, choosy, arithmetic, deep, hostile, overlapping, atoms]


def memory_plans():
    constraint = "(:constraints (sometime-after (at farm) (at depot))) (:goal"
    domain, problem = ((EXAMPLES / f"courier-{part}.pddl").read_text() for part in ("domain", "problem"))
    return {
        "junction": lambda: solved(umop.load(EXAMPLES / "junction.nadl"), "auto"),
        "conveyor": lambda: solved(umop.load(EXAMPLES / "conveyor.nadl"), "auto"),
        "courier": lambda: solved(umop.loads(domain, problem.replace("(:goal", constraint)), "auto"),
    }


def random_runs(plan, runs, steps):
    """The states of each, with the plan's first action each time."""
    world, rng, found = plan.view.stepper(), Random(0), []
    for _ in range(runs):
        run, states = plan.controller(), [next(world.initial_states(rng))]
        while len(states) < steps and (joint := next(run.joint_actions(states[-1]), None)):
            states.append(next(world.successors(states[-1], joint, rng))[1])
        found.append(list(map(plan.view.state_data, states)))
    return found
