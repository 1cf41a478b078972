"""A random template means what a naive expander makes of it.

That expander shares no code with the reader. It folds nothing, copies each definition, and splits a term into
cases where the reader builds an if-then-else.
"""

import operator
from itertools import product
from random import Random

import pytest

import umop
from umop import Action, Agent, Problem, Variable
from umop.explicit.interpreter import Interpreter
from umop.formula import TRUE, all_of, any_of, const, does, eq, iff, implies, ne, next_var, var

SIZE, TABLE, COLOURS = 2, [[2, 0, 0], [1, -1], [1, 1, 3]], ("red", "blue")
VARIABLES = (
    *(Variable.nat(f"x[{i}]", 3) for i in range(SIZE)),
    Variable.integer("t", -2, 1),
    *(Variable.boolean(f"b[{i}][{j}]") for i in range(SIZE) for j in range(2)),
    *(Variable.enum(f"e[{i}]", COLOURS) for i in range(SIZE)),
)
HEAD = f"""constants N = {SIZE} T = {TABLE}
variables nat(N + 1) x[N] int(-N, 1) t bool b[N][2] enum(red, blue) e[N]"""
ARRAYS = {
    "x": [f"x[{i}]" for i in range(SIZE)],
    "b": [[f"b[{i}][{j}]" for j in range(2)] for i in range(SIZE)],
    "e": [f"e[{i}]" for i in range(SIZE)],
    "T": TABLE,
}
ARITHMETIC = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.floordiv,
    "mod": operator.mod,
}
ORDERS = {"=": eq, "!=": ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
CONNECTIVES = {"/\\": operator.and_, "\\/": operator.or_, "=>": implies, "<=>": iff}


class Writer:
    """Makes random trees. `bound` has the names of ranges, and `given` the parameters with their sorts."""

    def __init__(self, rng, definitions, bound=(), given=None, in_effect=False):
        self.rng, self.definitions, self.in_effect = rng, definitions, in_effect
        self.bound, self.given = bound, given or {}

    def within(self, name):
        given = {other: sort for other, sort in self.given.items() if other != name}
        return Writer(self.rng, self.definitions, (*self.bound, name), given, self.in_effect)

    def constant(self):
        name = ("name", self.rng.choice([*self.bound, *self.bound, "N"]))
        number = ("number", self.rng.randint(-1, 2))
        return self.rng.choice([name, name, number, number, ("-", name, ("number", 1))])

    def ranges(self):
        rng, ranges, inner = self.rng, [], self
        for name in rng.sample("ijp", rng.choice([1, 1, 2])):
            ends = rng.choice([("number", 0), inner.constant()]), inner.constant()
            values = rng.choice([("..", *ends), ("{}", *ends)])
            inner = inner.within(name)
            condition = (rng.choice(["!=", "<="]), ("name", name), inner.constant())
            ranges.append((name, values, condition if rng.random() < 0.3 else None))
        return ranges, inner

    def make(self, sort, depth):
        rng = self.rng
        options = self.leaves(sort) if depth <= 0 else self.compounds(sort, lambda s: self.make(s, depth - 1))
        options += [lambda n=n: ("name", n) for n, other in self.given.items() if other == sort] * 2
        if depth > 0 and sort != "name" and rng.random() < 0.2:
            ranges, inner = self.ranges()
            kind = rng.choice(["forall", "exists"] if sort == "truth" else ["count", "sum"])
            return kind, ranges, inner.make(*(("number", 0) if kind == "sum" else ("truth", depth - 1)))
        return rng.choice(options)()

    def leaves(self, sort):
        rng, index = self.rng, self.constant
        return {
            "number": [
                index,
                index,
                lambda: ("name", "t"),
                lambda: ("[]", "x", ("number", rng.randrange(SIZE))),
            ],
            "name": [lambda: ("name", rng.choice(COLOURS)), lambda: ("[]", "e", index())],
            "truth": [lambda: ("[]", "b", index(), ("number", 1)), lambda: ("<", ("name", "t"), index())],
        }[sort]

    def compounds(self, sort, make):
        rng = self.rng

        def numbers(count):
            return [make("number") for _ in range(count)]

        options = [lambda: ("->", make("truth"), make(sort), make(sort))]
        for name, (sorts, result, _) in self.definitions.items():
            if result == sort:
                options.append(lambda name=name, sorts=sorts: ("use", name, *map(make, sorts.values())))
        if sort == "name":
            return [*options, lambda: ("[]", "e", make("number"))]
        if sort == "number":
            options += [lambda: (rng.choice([*ARITHMETIC]), *numbers(2))] * 3
            options += [lambda: ("[]", "x'" if self.in_effect else "x", *numbers(1))]
            options += [lambda: ("[]", "T", *numbers(2)), lambda: ("abs", *numbers(1))]
            return [*options, lambda: (rng.choice(["min", "max"]), *numbers(2))]
        if self.in_effect:
            options.append(lambda: ("does", ("mod", self.constant(), ("name", "N"))))
        return [
            *options,
            *[lambda: (rng.choice([*CONNECTIVES]), make("truth"), make("truth"))] * 2,
            *[lambda: (rng.choice([*ORDERS]), *numbers(2))] * 4,
            lambda: (rng.choice(["=", "!="]), make("name"), make("name")),
            lambda: ("~", make("truth")),
            lambda: ("[]", "b", *numbers(2)),
            lambda: ("in", make("number"), (rng.choice(["..", "{}"]), *numbers(2))),
        ]


def written(tree):
    kind, *parts = tree
    if kind in ("name", "number"):
        return str(parts[0])
    if kind in ("forall", "exists", "count", "sum"):
        return f"{kind}({written_ranges(parts[0])}: {written(parts[1])})"
    texts = [part if isinstance(part, str) else written(part) for part in parts]
    if kind == "[]":
        return texts[0][0] + "".join(f"[{text}]" for text in texts[1:]) + texts[0][1:]
    if kind == "use":
        return f"{texts[0]}({', '.join(texts[1:])})" if texts[1:] else texts[0]
    if kind in ("abs", "min", "max"):
        return f"{kind}({', '.join(texts)})"
    shapes = {
        "->": "({} -> {}, {})",
        "~": "(~{})",
        "..": "{}..{}",
        "{}": "{{{}, {}}}",
        "does": "does(R[{}], rest)",
    }
    return shapes.get(kind, f"({{}} {kind} {{}})").format(*texts)


def written_ranges(ranges):
    return ", ".join(
        f"{name} in {written(values)}" + (f" if {written(condition)}" if condition else "")
        for name, values, condition in ranges
    )


def value_of(tree, scope):
    """Of a constant."""
    kind, *parts = tree
    if kind in ("name", "number"):
        return {"N": SIZE, **scope}.get(parts[0], parts[0])
    return {**ARITHMETIC, "!=": operator.ne, "<=": operator.le}[kind](*(value_of(p, scope) for p in parts))


def copies(ranges, scope):
    if not ranges:
        yield scope
        return
    name, (kind, *ends), condition = ranges[0]
    first, last = (value_of(end, scope) for end in ends)
    for value in range(first, last + 1) if kind == ".." else dict.fromkeys((first, last)):
        if not condition or value_of(condition, inner := {**scope, name: value}):
            yield from copies(ranges[1:], inner if condition else {**scope, name: value})


class TooManyCases(Exception):
    pass


class Naive:
    """A formula becomes a Formula. A term becomes pairs of a condition and a value, and may have none."""

    def __init__(self, definitions):
        self.definitions = definitions

    def combined(self, terms, cases_of):
        cases = []
        for picked in product(*terms):
            conditions, values = zip(*picked, strict=True)
            cases += [(all_of((*conditions, extra)), value) for extra, value in cases_of(*values)]
            if len(cases) > 150:
                raise TooManyCases
        return cases

    def holds(self, terms, test):
        return any_of(
            condition for condition, _ in self.combined(terms, lambda *values: [(test(*values), 0)])
        )

    def expand(self, tree, scope):
        kind, *parts = tree
        if kind in ("name", "number"):
            found = value_of(tree, scope)
            return (
                [(TRUE, var("t") if found == "t" else const(found))]
                if isinstance(found, int | str)
                else found
            )
        if kind in ("forall", "exists", "count", "sum"):
            return self.quantified(kind, [self.expand(parts[1], inner) for inner in copies(parts[0], scope)])
        if kind == "does":
            return does(f"R[{value_of(parts[0], scope)}]", "rest")
        if kind == "in":
            term, first, last = (self.expand(part, scope) for part in (parts[0], *parts[1][1:]))
            if parts[1][0] == "..":
                return self.holds(
                    [term, first, last], lambda value, low, high: (low <= value) & (value <= high)
                )
            return self.holds([term, first], eq) | self.holds([term, last], eq)
        args = [self.expand(part, scope) for part in parts if not isinstance(part, str)]
        if kind == "use":
            sorts, _, body = self.definitions[parts[0]]
            return self.expand(body, dict(zip(sorts, args, strict=True)))
        return self.element(parts[0], args) if kind == "[]" else self.operation(kind, args)

    def quantified(self, kind, bodies):
        if kind in ("forall", "exists"):
            return (all_of if kind == "forall" else any_of)(bodies)
        terms = [[(body, const(1)), (~body, const(0))] for body in bodies] if kind == "count" else bodies
        return self.combined([[(TRUE, const(0))], *terms], lambda *values: [(TRUE, sum(values))])

    def element(self, name, indices):
        cells = [(TRUE, ARRAYS[name[0]])]
        for index in indices:
            cells = self.combined(
                [cells, index], lambda row, at: [(eq(at, n), cell) for n, cell in enumerate(row)]
            )
        if name == "b":
            return any_of(condition & var(cell) for condition, cell in cells)
        leaf = {"T": const, "x'": next_var}.get(name, var)
        return [(condition, leaf(cell)) for condition, cell in cells]

    def operation(self, kind, args):
        if kind == "->":
            test, then, otherwise = args
            if not isinstance(then, list):
                return (test & then) | (~test & otherwise)
            return [(test & c, v) for c, v in then] + [(~test & c, v) for c, v in otherwise]
        if kind == "~":
            return ~args[0]
        if kind in CONNECTIVES:
            return CONNECTIVES[kind](*args)
        if kind in ORDERS:
            return self.holds(args, ORDERS[kind])
        if kind in ARITHMETIC:
            return self.combined(args, lambda a, b: [(TRUE, ARITHMETIC[kind](a, b))])
        if kind == "abs":
            return self.combined(args, lambda a: [(a >= 0, a), (a < 0, -a)])
        first, second = (0, 1) if kind == "min" else (1, 0)
        return self.combined(args, lambda *ab: [(ab[0] <= ab[1], ab[first]), (ab[0] > ab[1], ab[second])])


def template_and_expansion(rng):
    definitions = {}
    for number in range(3):
        sorts = {name: rng.choice(["number", "number", "truth", "name"]) for name in "pq"[: rng.randrange(3)]}
        result = rng.choice(["number", "truth"])
        definitions[f"d{number}"] = sorts, result, Writer(rng, definitions, given=sorts).make(result, 2)
    top, naive = Writer(rng, definitions), Naive(definitions)
    ranges, inner = top.within("r").ranges()
    precondition = inner.make("truth", 2)
    effect = Writer(rng, definitions, inner.bound, in_effect=True).make("truth", 3)
    cost = ("abs", inner.constant())
    each, inner = top.ranges()
    always, initially, goal = inner.make("truth", 3), top.make("truth", 3), top.make("truth", 4)
    text = "\n".join([
        f"{HEAD} definitions",
        *(f"{name}({', '.join(sorts)}) := {written(body)}" for name, (sorts, _, body) in definitions.items()),
        f"system agt: R[r in 0..N - 1] rest con: pre: true eff: true go[{written_ranges(ranges)}] con: x[0], x[1]",
        f"pre: {written(precondition)} eff: {written(effect)} cost: {written(cost)}",
        f"initially {written(initially)} always [{written_ranges(each)}] {written(always)} goal {written(goal)}",
    ])  # fmt: skip
    agents, costs = [], {}
    for r in range(SIZE):
        actions = [Action("rest")]
        for scope in copies(ranges, {"r": r}):
            name = f"go[{','.join(str(scope[bound]) for bound, _, _ in ranges)}]"
            formulas = naive.expand(precondition, scope), naive.expand(effect, scope)
            actions.append(Action(name, ("x[0]", "x[1]"), *formulas))
            costs[f"R[{r}]", name] = abs(value_of(cost[1], scope))
        agents.append(Agent(f"R[{r}]", tuple(actions)))
    return text, Problem(
        variables=VARIABLES,
        system=agents,
        initially=naive.expand(initially, {}),
        always=[naive.expand(always, scope) for scope in copies(each, {})],
        goal=naive.expand(goal, {}),
        costs=costs,
    )


def automaton_at(problem, state):
    world = Interpreter(problem)
    moves = {joint: set(world.outcomes(state, joint, ())) for joint in world.system_choices(state)}
    conditions = (problem.initially, problem.goal, *problem.always)
    return [world.holds(one, state) for one in conditions], {joint: to for joint, to in moves.items() if to}


def outline(problem):
    actions = [(agent.name, action[:2]) for agent in problem.agents for action in agent.actions]
    return problem.variables, actions, problem.costs


@pytest.mark.parametrize("seed", range(100))
def test_a_template_is_its_naive_expansion(seed):
    rng = Random(seed)
    while True:
        try:
            text, expected = template_and_expansion(rng)
            break
        except TooManyCases:
            continue
    problem = umop.loads(text)
    assert outline(problem) == outline(expected), text
    for _ in range(10):
        state = tuple(rng.randrange(variable.size) for variable in VARIABLES)
        assert automaton_at(problem, state) == automaton_at(expected, state), text
