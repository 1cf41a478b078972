"""Small random problems that use every part of the model."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from random import Random

from umop.model import formula as f
from umop.model.agents import Action, Agent
from umop.model.costs import Cost
from umop.model.formula import Formula
from umop.model.problem import Problem
from umop.model.variables import Variable

_COLOURS = ("red", "green", "blue", "grey")


def random_problem(rng: Random) -> Problem:
    """At most 256 states, with up to two agents on each side."""
    variables = [_variable(rng, f"v{number}") for number in range(rng.randint(2, 4))]
    ours = rng.randint(max(1, len(variables) - 2), len(variables))
    system = {f"S{number}": rng.randint(3, 5) for number in range(rng.choice((1, 1, 2)))}
    environment = {f"E{number}": rng.randint(1, 3) for number in range(rng.choice((0, 0, 1, 1, 2)))}
    writer = _Writer(rng, variables, system | environment if rng.random() < 0.4 else {})
    single = f.all_of(writer.has(v, f.var(v.name), rng.randrange(v.size)) for v in variables)
    return Problem(
        variables=tuple(variables),
        system=tuple(writer.agent(name, count, variables[:ours]) for name, count in system.items()),
        environment=tuple(writer.agent(name, count, variables[ours:]) for name, count in environment.items()),
        initially=single if rng.random() < 0.5 else writer.condition(1),
        goal=f.all_of(
            writer.has(v, f.var(v.name), rng.randrange(v.size)) for v in variables[: rng.randint(1, 2)]
        )
        | (writer.condition(2) if rng.random() < 0.2 else f.FALSE),
    )


def random_problem_with_always(rng: Random) -> Problem:
    """Like `random_problem`, with a rule or two that most states keep."""
    problem = random_problem(rng)
    writer = _Writer(rng, list(problem.variables), {})
    rules = [
        f.any_of(writer.condition(0) for _ in range(rng.randint(2, 3))) for _ in range(rng.randint(1, 2))
    ]
    if rng.random() < 0.7 or len(problem.variables) > 3:
        return replace(problem, always=tuple(rules))
    # A fuse, once lit, makes a loss certain some steps ahead.
    fuse = Variable.nat("fuse", 4)
    lit = (fuse > 0) | (writer.condition(0) & writer.condition(0))
    burn = Action(
        "burn", (fuse.name,), effect=f.eq(f.next_var(fuse), f.ite(lit & (fuse < 3), fuse + 1, fuse))
    )
    return replace(
        problem,
        variables=(*problem.variables, fuse),
        environment=(*problem.environment, Agent("Fuse", (burn,))),
        initially=problem.initially & f.eq(fuse, 0),
        always=(*rules[1:], fuse < 3),
    )


def random_problem_with_costs(rng: Random) -> Problem:
    return with_random_costs(random_problem(rng), rng)


def with_random_costs(problem: Problem, rng: Random) -> Problem:
    """Many are 0, and they may be fractions or vast."""
    costs: tuple[Cost, ...] = rng.choice(
        [(0, 1, 5), (0, 0, 2, 3, 10**15), (0, Fraction(1, 3), Fraction(1, 2), 4)]
    )
    return replace(
        problem, costs={(a.name, b.name): rng.choice(costs) for a in problem.system for b in a.actions}
    )


def random_lasting_problem(rng: Random) -> Problem:
    """At most 24 states, with any mix of `goal`, `always`, `repeatedly`, `assume` and the past."""
    variables = [_variable(rng, "v0"), Variable.nat("v1", rng.randint(2, 3)), Variable.boolean("v2")]
    writer = _Writer(rng, variables, {"S": 4} if rng.random() < 0.3 else {})
    looks_back, is_circuit = rng.random() < 0.4, rng.random() < 0.2

    def condition() -> Formula:
        now = writer.condition(rng.choice((0, 0, 1)))
        if not looks_back or rng.random() < 0.5:
            return now
        op = rng.choice(("previously", "once", "historically", "since"))
        past = Formula(op, (now, writer.condition(0)) if op == "since" else (condition(),))  # type: ignore[arg-type]
        return rng.choice((past, ~past, past | writer.condition(0), past & writer.condition(0)))

    def agent(name: str, count: int, owned: list[Variable]) -> Agent:
        if is_circuit:
            return Agent(name, tuple(writer.computing(f"a{number}", owned) for number in range(count)))
        *actions, last = writer.agent(name, count, owned).actions
        return Agent(name, (*actions, Action(last.name) if rng.random() < 0.7 else last))

    wander = Action(
        "a0", ("v2",), effect=f.TRUE if is_circuit else f.implies(writer.condition(0), f.next_var("v2"))
    )
    kind = rng.choice(("goal", "always", "repeatedly", "repeatedly"))
    rules = rng.choice((0, 0, 1)) + (kind == "always")
    return Problem(
        variables=tuple(variables),
        system=(agent("S", 4, variables[:2]),),
        environment=(Agent("E", (wander,)) if rng.random() < 0.7 else agent("E", 2, variables[2:]),),
        initially=writer.condition(0) & rng.choice((f.TRUE, writer.condition(0))),
        goal=condition() & condition() if kind == "goal" else None,
        always=tuple(condition() | condition() for _ in range(rules)),
        repeatedly=tuple(condition() for _ in range(rng.randint(1, 3) * (kind == "repeatedly"))),
        assumptions=tuple(condition() for _ in range(rng.choice((0, 0, 1, 2)))),
    )


def _variable(rng: Random, name: str) -> Variable:
    return rng.choice(
        [
            Variable.boolean(name),
            Variable.nat(name, rng.randint(2, 4)),
            Variable.nat(name, rng.randint(3, 4)),
            Variable.enum(name, rng.sample(_COLOURS, rng.randint(1, 3))),
        ]
    )


class _Writer:
    def __init__(self, rng: Random, variables: list[Variable], watched: dict[str, int]) -> None:
        self.rng = rng
        self.variables = variables
        self.watched = watched

    def agent(self, name: str, actions: int, owned: list[Variable]) -> Agent:
        return Agent(name, tuple(self.action(f"a{number}", owned) for number in range(actions)))

    def action(self, name: str, owned: list[Variable]) -> Action:
        rng = self.rng
        constrained = rng.sample(owned, min(len(owned), rng.choice((0, 1, 1, 1, 1, 2))))
        precondition = self.condition(1) if rng.random() < 0.3 else f.TRUE
        return Action(name, tuple(v.name for v in constrained), precondition, self.effect(constrained, 2))

    def computing(self, name: str, owned: list[Variable]) -> Action:
        """An action that sets each of its variables to a function of the state."""
        variable = self.rng.choice(owned)
        then = f.next_var(variable.name)
        if variable.kind == "bool":
            return Action(name, (variable.name,), effect=f.iff(then, self.condition(1)))
        value = self.term(1) if variable.is_number else f.const(self.rng.choice(variable.names))
        return Action(name, (variable.name,), self.rng.choice((f.TRUE, self.condition(1))), f.eq(then, value))

    def effect(self, constrained: list[Variable], depth: int) -> Formula:
        rng = self.rng
        kind = rng.random() if depth else 1
        if kind < 0.15:
            return self.effect(constrained, depth - 1) | self.effect(constrained, depth - 1)
        if kind < 0.5:
            condition = self.condition(0)
            if self.watched:
                agent = rng.choice(list(self.watched))
                condition = f.does(agent, f"a{rng.randrange(self.watched[agent])}")
            return f.ite(condition, self.effect(constrained, depth - 1), self.effect(constrained, depth - 1))
        return f.all_of(self.assignment(variable) for variable in constrained if rng.random() < 0.95)

    def assignment(self, variable: Variable) -> Formula:
        rng, now, then = self.rng, f.var(variable.name), f.next_var(variable.name)
        if rng.random() < 0.3:
            return self.has(variable, then, rng.randrange(variable.size))
        if variable.kind == "bool":
            return f.iff(then, self.condition(0))
        if variable.kind == "enum":
            return rng.choice((f.eq, f.ne))(then, self.some("enum"))
        step = Variable.nat("step", 3)
        stride = f.exists([step], f.eq(then, now + f.local(step)))
        up, down, other = (f.eq(then, term) for term in (now + 1, now - 1, self.term(1)))
        return rng.choice((up, up, down, f.eq(then, (now + 1) % variable.size), other, stride))

    def has(self, variable: Variable, node: Formula, code: int) -> Formula:
        if variable.kind == "bool":
            return node if code else ~node
        return f.eq(node, variable.value(code))

    def condition(self, depth: int) -> Formula:
        rng = self.rng
        if depth and rng.random() < 0.6:
            left, right = self.condition(depth - 1), self.condition(depth - 1)
            return rng.choice((left & right, left | right, ~left, f.implies(left, right), f.iff(left, right)))
        variable = rng.choice(self.variables)
        if variable.kind == "nat" and rng.random() < 0.6:
            a, b = self.term(1), self.term(1)
            return rng.choice((a < b, a <= b, a > b, a >= b, f.eq(a, b), f.ne(a, b)))
        test = self.has(variable, f.var(variable.name), rng.randrange(variable.size))
        return rng.choice((test, ~test))

    def term(self, depth: int) -> Formula:
        rng = self.rng
        if depth and rng.random() < 0.5:
            a, b = self.term(depth - 1), self.term(depth - 1)
            return rng.choice((a + b, a - b, a * b, a // b, a % b, -a))
        return self.some("nat") if rng.random() < 0.6 else f.const(rng.randint(-1, 3))

    def some(self, kind: str) -> Formula:
        names = [variable.name for variable in self.variables if variable.kind == kind]
        return f.var(self.rng.choice(names)) if names else f.const(1)
