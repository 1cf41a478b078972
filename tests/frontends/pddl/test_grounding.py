"""Random small PDDL: the grounded problem against the source text's meaning on plain sets of atoms."""

from collections import Counter
from dataclasses import replace
from itertools import product
from random import Random

import umop
from umop.explicit.interpreter import Interpreter
from umop_frontends.pddl.effects import EffectEncoder
from umop_frontends.pddl.lifted import show
from umop_frontends.pddl.reader import read_task
from umop_frontends.pddl.stepper import Semantics
from umop_frontends.pddl.view import PddlView

SEEDS = range(150)
MAX_STATES = 60
OBJECTS = {"spot": ["home", "s1", "s2"], "dock": ["s2"], "token": ["t1", "t2"]}
OBJECTS["(either dock token)"] = OBJECTS["dock"] + OBJECTS["token"]
PREDICATES = {
    "at": ["token", "spot"],
    "held": ["token"],
    "lit": ["(either dock token)"],
    "p": [],
    "q": [],
    "link": ["spot", "spot"],
}


class Writer:
    def __init__(self, seed):
        self.rng = Random(seed)
        self.noise = self.rng.choice([0, 0.1, 0.4])  # how often an effect tampers with a token
        self.tolls = self.rng.choice([0, 0, 0.3])

    def term(self, kind, scope):
        fitting = [name for name, own in scope.items() if set(OBJECTS[own]) <= set(OBJECTS[kind])]
        return self.rng.choice(fitting * 4 + OBJECTS[kind])

    def atom(self, scope, predicates):
        name = self.rng.choice(predicates)
        return show((name, *[self.term(kind, scope) for kind in PREDICATES[name]]))

    def quantified(self, word, scope, body, depth):
        name, kind = self.rng.choice(["?t", "?a", "?v"]), self.rng.choice(list(OBJECTS))
        return f"({word} ({name} - {kind}) {body(scope | {name: kind}, depth - 1)})"

    def several(self, word, counts, body, *arguments):
        return f"({word} {' '.join(body(*arguments) for _ in range(self.rng.choice(counts)))})"

    def condition(self, scope, depth):
        kind = self.rng.choice(["atom", "atom", "=", "not", "and", "or", "or", "imply", "forall", "exists"])
        if kind == "atom" or depth <= 0:
            return self.atom(scope, list(PREDICATES))
        if kind == "=":
            return f"(= {self.term('spot', scope)} {self.term('spot', scope)})"
        if kind in ("forall", "exists"):
            return self.quantified(kind, scope, self.condition, depth)
        counts = {"not": [1], "imply": [2]}.get(kind, [0, 2, 2, 2, 3])
        return self.several(kind, counts, self.condition, scope, depth - 1)

    def effect(self, scope, depth):
        if self.rng.random() < self.tolls:
            return f"(increase (total-cost) (toll {self.term('spot', scope)}))"
        kind = self.rng.choice(["literal", "and", "oneof", "oneof", "when", "forall"])
        if kind == "literal" or depth <= 0:
            atom = self.atom(scope, ["at", "held"] if self.rng.random() < self.noise else ["lit", "p", "q"])
            return self.rng.choice([atom, f"(not {atom})"])
        if kind == "when":
            return f"(when {self.condition(scope, 1)} {self.effect(scope, depth - 1)})"
        if kind == "forall":
            return self.quantified(kind, scope, self.effect, depth)
        return self.several(kind, [1, 2, 2], self.effect, scope, depth - 1)

    def action(self, number):
        rng, scope = self.rng, {"?t": "token", "?a": "spot", "?b": self.rng.choice(["spot", "dock"])}
        source, target, other = rng.sample(["(at ?t ?a)", "(at ?t ?b)", "(held ?t)", "(at ?t home)"], 3)
        leave, test = f"(not {source})", self.condition(scope, 1)
        move = rng.choice(
            [
                f"{leave} {target}",
                f"{leave} (oneof {target} {other})",
                f"(oneof (and {leave} {target}) (and))",
                f"(oneof (and {leave} {target}) {leave})",
                f"(when {test} (and {leave} {target}))",
                f"{leave} (when {test} {target})",
                f"{leave} (when {test} (oneof {target} {source}))",
                f"(forall (?t - token) (when {source} (oneof (and {leave} {target}) (and))))",
                f"{leave} {target} (oneof (and) (not {other}))",
                f"(oneof {leave} (and)) (oneof {target} (and))" if self.noise else "",
            ]
        )
        extra = self.effect(scope, rng.choice([0, 1, 2]))
        if rng.random() < 0.15:  # too many choices over one atom to multiply out
            extra = " ".join(
                f"(oneof {rng.choice(['(p)', '(not (p))'])} {self.effect(scope, n == 0)})" for n in range(6)
            )
        guard = rng.choice(["", "", "(link ?a ?b)", "(not (= ?a ?b))", other, self.condition(scope, 2)])
        parameters = " ".join(f"{name} - {kind}" for name, kind in scope.items())
        return f"""(:action act{number % 3} :parameters ({parameters})
            :precondition (and {source} {guard}) :effect (and {move} {extra}))"""

    def texts(self):
        rng = self.rng
        predicates = [
            show((name, *[f"?x{n} - {kind}" for n, kind in enumerate(kinds)]))
            for name, kinds in PREDICATES.items()
        ]
        domain = f"""(define (domain d) (:types dock - spot token) (:constants home - spot)
            (:predicates {" ".join(predicates)}) {" ".join(map(self.action, range(rng.randint(1, 4))))})"""
        init = ["(at t1 home)", rng.choice(["(at t2 s1)", "(held t2)", "", ""])]
        init += [self.atom({}, ["link", "link", "lit", "p"] + ["at"] * (self.noise > 0.1)) for _ in range(5)]
        goal = rng.choice(
            [self.condition({}, 2), f"(and {self.atom({}, ['at', 'held', 'q'])} (not (at t1 home)))"]
        )
        problem = f"""(define (problem p) (:domain d) (:objects s1 - spot s2 - dock t1 t2 - token)
            (:init {" ".join(init)} (= (toll home) 1) (= (toll s1) 0)) (:goal {goal}))"""
        return domain, problem


def explore(task):
    """The successors of each reachable state under every ground action; None if the states are too many."""
    semantics, graph = Semantics(task), {frozenset(task.init): {}}
    calls = [(s, row) for s in task.schemas for row in product(*map(task.objects_of, s.parameters.values()))]
    queue = list(graph)
    for state in queue:
        for schema, row in calls:
            for deletes, adds, _ in semantics.changes(schema, row, state):
                successor = state - deletes | adds
                graph[state].setdefault(schema.ground_name(row), set()).add(successor)
                if successor not in graph:
                    graph[successor] = {}
                    queue.append(successor)
        if len(graph) > MAX_STATES:
            return None
    return graph


def distances(graph, goals, needed, allowed):
    """Steps to the goal, where `needed` (all or any) of the outcomes must be nearer and all `allowed`."""
    found = dict.fromkeys(goals, 0)
    while layer := [
        state
        for state in graph.keys() - found.keys()
        if any(ends <= allowed and needed(end in found for end in ends) for ends in graph[state].values())
    ]:
        found |= dict.fromkeys(layer, max(found.values()) + 1)
    return found


def check_seed(seed):
    """The problem, unless it was too large to check."""
    problem = replace(umop.loads(*Writer(seed).texts()))  # makes the checks that the front end skips
    task = read_task(problem.sources)
    if (graph := explore(task)) is None:
        return None
    view, start = PddlView(problem), frozenset(task.init)
    packed = {state: view.read_state(list(map(show, state))) for state in graph}
    goals = {state for state in graph if Semantics(task).holds(task.goal, {}, state)}
    assert len(set(packed.values())) == len(graph)
    for stepper in (Interpreter(problem), view.stepper()):
        assert list(stepper.initial_states()) == [packed[start]]
        for state, moves in graph.items():
            found = {
                action.name: ends
                for number, action in enumerate(problem.system[0].actions)
                if (ends := set(stepper.outcomes(packed[state], (number,), ())))
            }
            assert found == {name: {packed[end] for end in ends} for name, ends in moves.items()}
            assert stepper.is_goal(packed[state]) == (state in goals)

    assert not (goals and any("cannot be reached" in notice.message for notice in problem.warnings))
    safe = set(graph)
    while (smaller := set(distances(graph, goals, any, safe))) != safe:
        safe = smaller
    for algo, needed, allowed in (
        ("strong", all, graph),
        ("optimistic", any, graph),
        ("strong-cyclic", any, safe),
    ):
        steps = distances(graph, goals, needed, set(allowed)).get(start)
        result = umop.solve(problem, algo=algo)
        report = result.as_json()
        assert report["status"] == ("unsolvable" if steps is None else "solved")
        assert algo == "strong-cyclic" or report.get("steps") == steps
    return problem


def test_grounding_keeps_the_meaning(monkeypatch):
    quantified, calls, seen = EffectEncoder._quantified, [], Counter()
    monkeypatch.setattr(EffectEncoder, "_quantified", lambda *args: calls.append(1) or quantified(*args))
    for seed in SEEDS:
        calls.clear()
        print("seed", seed)  # shown on failure
        if problem := check_seed(seed):
            groups = [variable.names for variable in problem.variables if variable.kind == "enum"]
            seen["hopeless"] += any("cannot be reached" in notice.message for notice in problem.warnings)
            seen["quantified"] += bool(calls)
            seen["may be empty"] += any("none" in names for names in groups)
            seen["never empty"] += any("none" not in names for names in groups)
    assert min(seen.values()) >= 10, seen
