"""The C controller, compiled, against `query` over long random runs."""

import ctypes
import json
import re
import shutil
import subprocess
from collections import Counter
from itertools import product
from random import Random

import pytest

import umop
from commands import EXAMPLES, umop_run
from exported import PLANS, adversarial, memory_plans, random_runs
from umop import formula as f
from umop.testing import random_lasting_problem, random_problem_with_always

pytestmark = pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic", "-ffreestanding"]
ACT, KEEP_SAFE, GOAL, NOT_COVERED, OUT_OF_RANGE = range(5)
TYPES = {"int32_t": ctypes.c_int32, "int64_t": ctypes.c_int64, "uint8_t": ctypes.c_uint8}


class Compiled:
    """It finds the fields by the names that the comments give."""

    def __init__(self, plan, folder):
        self._plan, source = plan, plan.export("c")
        (path := folder / f"{len(list(folder.iterdir()))}.c").write_text(source, encoding="ascii")
        library = path.with_suffix(".so")
        checked = ["-fsanitize=undefined,bounds", "-fsanitize-undefined-trap-on-error"]
        subprocess.run(
            ["cc", "-std=c99", *STRICT, *checked, "-shared", "-fPIC", path, "-o", library], check=True
        )
        self.path, self._library = path, ctypes.CDLL(str(library))
        body = re.findall(r"typedef struct \{\n(.*?)\} umop_state", source, re.DOTALL)[0]
        self._names, fields = [], []
        for kind, shape, name in re.findall(r'(\w+) \w+((?:\[\d+\])*); /\* (".*"):', body):
            for indices in product(*(range(int(n)) for n in re.findall(r"\d+", shape))):
                self._names.append(json.loads(name) + "".join(f"[{index}]" for index in indices))
                fields.append((f"f{len(fields)}", TYPES[kind]))
        self._struct = type("State", (ctypes.Structure,), {"_fields_": fields})
        self._controller = ctypes.create_string_buffer(b"\xff" * 100_000)
        self.reset()

    def reset(self):
        self._library.umop_reset(self._controller)

    def step(self, state):
        problem = self._plan.problem
        if isinstance(state, list):
            values = [name in state for name in self._names]
        else:
            variables = [problem.variables[problem.index[name]] for name in self._names]
            values = [
                v.code(state[v.name]) if isinstance(state[v.name], str) else state[v.name] for v in variables
            ]
        action = (ctypes.c_int * len(problem.system))()
        status = self._library.umop_step(self._controller, ctypes.byref(self._struct(*values)), action)
        return status, self._plan.view.action_data(tuple(action)) if status <= KEEP_SAFE else None


def assert_agrees(plan, compiled, runs):
    for states in runs:
        run = plan.controller()
        compiled.reset()
        for state in states:
            action = run.step(state)
            status = (ACT if run.guarantee else KEEP_SAFE) if action else GOAL if run.at_goal else NOT_COVERED
            assert compiled.step(state) == (status, action)


def each_state_alone(plan):
    return [[plan.view.state_data(s)] for s in product(*(range(v.size) for v in plan.problem.variables))]


@pytest.mark.parametrize("make", PLANS)
def test_it_answers_as_the_plan_does_in_every_state(make, tmp_path):
    plan = make()
    compiled = Compiled(plan, tmp_path)
    assert_agrees(plan, compiled, each_state_alone(plan))
    if shutil.which("c++"):
        subprocess.run(["c++", "-x", "c++", *STRICT, "-fsyntax-only", compiled.path], check=True)


@pytest.mark.parametrize("name", memory_plans())
def test_it_follows_query_over_long_runs(name, tmp_path):
    plan = memory_plans()[name]()
    plan.save(tmp_path / "plan")
    compiled, runs = Compiled(plan, tmp_path), random_runs(plan, runs=3, steps=300)
    lines = [line for states in runs for line in ("reset", *states)]
    stream = umop_run(
        "query", tmp_path / "plan", "--json", stdin="".join(json.dumps(line) + "\n" for line in lines)
    )
    for line, answer in zip(lines, map(json.loads, stream.stdout.splitlines()), strict=True):
        if line == "reset":
            assert answer == {"reset": True}
            compiled.reset()
        else:
            assert compiled.step(line) == ((GOAL, None) if answer["goal"] else (ACT, answer["actions"][0]))


@pytest.mark.parametrize("algo", ["strong", "auto", "best-effort"])
def test_random_plans(algo, tmp_path):
    for seed in range(12):
        make = random_problem_with_always if algo == "best-effort" else random_lasting_problem
        plan = umop.solve(make(Random(seed)), algo=algo, cover="all").plan
        alone = each_state_alone(plan)
        jumping = [state for (state,) in Random(seed).choices(alone, k=100)]
        assert_agrees(plan, Compiled(plan, tmp_path), [*alone, jumping])


def test_an_adversarial_plan_draws_every_listed_action_and_no_other(tmp_path):
    plan = adversarial()
    compiled = Compiled(plan, tmp_path)
    drawn = Counter(json.dumps(compiled.step({"x": 0})[1]) for _ in range(400))
    assert drawn.keys() == set(map(json.dumps, plan.actions({"x": 0})))
    assert len(drawn) > 1


def test_a_state_out_of_range_is_said_so_and_does_not_count(tmp_path):
    plan = memory_plans()["junction"]()
    compiled, ((*states,),) = Compiled(plan, tmp_path), random_runs(plan, runs=1, steps=50)
    run = plan.controller()
    for state in states:
        for name, value in (("light[1]", 3), ("waiting[0]", 2), ("crossing[2]", -1)):
            assert compiled.step(state | {name: value}) == (OUT_OF_RANGE, None)
        assert compiled.step(state) == (ACT, run.step(state))
    courier = umop.solve(umop.load(*EXAMPLES.glob("courier-*.pddl"))).plan
    assert Compiled(courier, tmp_path).step(list(courier.view.atoms()))[0] == OUT_OF_RANGE


def test_any_names_are_harmless_and_nothing_is_linked_or_written(tmp_path):
    names = [
        "int",
        "a-b",
        "a_b",
        "a_b_2",
        "*/ x /*",
        "??/",
        "9",
        "",
        "class",
        "INT32_MAX",
        "uint8_t",
        "UMOP_ACT",
        "é",
        "\\",
    ]
    variables = [umop.Variable.enum(name, names) for name in names]
    actions = tuple(umop.Action(name, ("int",), effect=f.eq(f.next_var("int"), name)) for name in names)
    problem = umop.Problem(
        variables=variables,
        system=[
            umop.Agent("a-b", actions),
            *(umop.Agent(name, (umop.Action("if"),)) for name in ("a_b", "int")),
        ],
        initially=f.TRUE,
        goal=f.eq(variables[0], variables[1]),
    )
    plan = umop.solve(problem, algo="strong").plan
    compiled, rng = Compiled(plan, tmp_path), Random(0)
    assert_agrees(plan, compiled, [[{name: rng.choice(names) for name in names} for _ in range(100)]])
    subprocess.run(
        ["cc", "-std=c99", *STRICT, "-O2", "-fno-stack-protector", "-c", compiled.path, "-o", tmp_path / "o"],
        check=True,
    )
    symbols = subprocess.run(["nm", tmp_path / "o"], capture_output=True, text=True, check=True).stdout
    assert {line.split()[-2] for line in symbols.splitlines()} <= {"T", "t", "r"}


def test_numbers_past_64_bits_are_refused():
    text = f"variables nat({2**40}) x system agt: A go con: x pre: true eff: true initially x = 1 goal x * {2**30} = 0"
    with pytest.raises(umop.UnsupportedError, match="64 bits"):
        umop.solve(umop.loads(text), algo="strong").plan.export("c")
