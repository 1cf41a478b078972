"""`umop generate`, the shipped examples, and the paper's results on its own domains."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from typer.testing import CliRunner

import umop
from shared_cases import ROOT, files
from umop.cli.generate import app

EXAMPLES = sorted((ROOT / "examples").glob("*.nadl"))
REFERENCE_COMMANDS = {
    "robot-baby": "robot-baby",
    "domain1": "domain1",
    "domain2": "domain2",
    "soccer-1": "soccer 1 --width 4 --height 4",
    "obstacle-2": "obstacle 2 --width 4 --height 3",
}
REFERENCES = [
    path for path in files("*/nadl/*.nadl") if path.stem in REFERENCE_COMMANDS or path.stem[-1].isdigit()
]


def invoke(command):
    return CliRunner().invoke(app, command.split())


def generate(command):
    result = invoke(command)
    assert result.exit_code == 0, result.output
    return result.stdout


def solve(command, algo):
    return umop.solve(umop.loads(generate(command)), algo=algo)


def tokens(text):
    return re.findall(r"\w+|\S", re.sub(r"%.*", "", text))


def choices(result, **state):
    return [dict(joint) for joint in result.plan.actions(state)]


def by_name(path):
    return path.stem


@pytest.mark.parametrize("path", REFERENCES, ids=by_name)
def test_generated_text_is_the_reference_file_but_for_layout(path):
    command = REFERENCE_COMMANDS.get(path.stem) or " ".join(path.stem.rsplit("-", 1))
    assert tokens(generate(command)) == tokens(path.read_text())


@pytest.mark.parametrize("command", ["gripper 42", "power-plant 16", "soccer 11", "pursuit 9 --hunters 5"])
def test_long_formulas_are_wrapped(command):
    lines = generate(command).splitlines()
    assert max(map(len, lines)) <= 100
    assert all(line == line.rstrip() for line in lines)


@pytest.mark.parametrize(
    "command",
    [
        "robot-baby 1",
        "domain1 0",
        "beam-walk 1",
        "beam-walk many",
        "gripper 0",
        "gripper 1000000000",
        "power-plant 1 --agents 5",
        "power-plant --agents 0",
        "soccer --width 1",
        "logistics --cities 1",
        "pursuit --hunters 0",
        "example ../pyproject.toml",
    ],
)
def test_bad_arguments_are_usage_errors(command):
    result = invoke(command)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "Invalid value" in result.stderr


def test_examples_are_listed_and_printed():
    assert {path.name for path in EXAMPLES} <= set(generate("example").split())
    text = (ROOT / "examples/robot-baby.nadl").read_text()
    assert generate("example robot-baby") == generate("example robot-baby.nadl") == text
    assert "did you mean gripper?" in invoke("example griper").stderr


def test_examples_are_found_inside_an_installed_package(tmp_path):
    shutil.copytree(ROOT / "core/umop", tmp_path / "umop")
    (tmp_path / "umop/examples").mkdir()
    for name in ("lamp.ar", "notes.txt"):
        (tmp_path / "umop/examples" / name).touch()
    script = "from umop.domains.examples import example_files; print(*example_files())"
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True) == "lamp.ar\n"


@pytest.mark.parametrize("path", [path for path in EXAMPLES if "% Made by:" in path.read_text()], ids=by_name)
def test_example_is_what_its_generator_writes(path):
    head, body = path.read_text().split("%\n", 1)
    assert body == generate(re.search(r"Made by: umop generate (.*)", head)[1])


@pytest.mark.parametrize("path", EXAMPLES, ids=by_name)
def test_example_plans_as_its_head_comment_says(path):
    text = path.read_text()
    result = umop.solve(umop.loads(text), algo=re.search(rf"umop --algo (\S+) {path.name}", text)[1])
    assert result.status == ("unsolvable" if "exits with 11" in text else "solved")
    assert result.covered_initial_states > 0


@pytest.mark.parametrize(
    ("command", "constants"),
    [
        *((f"power-plant {n}", {"UNITS": n}) for n in (1, 2, 3)),
        *(
            (f"soccer {n} --width {w} --height {h}", {"PLAYERS": n, "WIDTH": w, "HEIGHT": h})
            for n, w, h in ((1, 5, 4), (2, 4, 3), (3, 3, 2))
        ),
    ],
)
def test_a_template_has_the_answers_of_the_generated_domain(command, constants):
    def answers(result):
        return result.status, result.initial_states, result.covered_initial_states, result.steps

    template = umop.load(ROOT / f"examples/{command.split()[0]}-team.nadl", constants=constants)
    for algo in ("strong", "strong-cyclic", "optimistic"):
        assert answers(umop.solve(template, algo=algo)) == answers(solve(command, algo))


@pytest.mark.parametrize(("name", "constants"), [("ferry", {"CAPACITY": 3}), ("bridge", {"BEARS": 0})])
def test_always_is_what_stops_a_team(name, constants):
    problem = umop.load(ROOT / f"examples/{name}.nadl", constants=constants)
    assert umop.solve(problem, algo="optimistic").status == "unsolvable"
    assert umop.solve(replace(problem, always=()), algo="optimistic").status == "solved"


@pytest.mark.parametrize(
    ("command", "algo"),
    [("domain1", "strong"), ("domain1", "strong-cyclic"), ("domain2", "strong-cyclic")],
)
def test_cautious_plans_take_the_road(command, algo):
    result = solve(f"{command} 7", algo)
    assert [choices(result, s=s) for s in range(7)] == [[{"A": "solid"}]] * 7


@pytest.mark.parametrize("command", ["domain1", "domain2"])
def test_optimistic_plans_take_the_short_cut(command):
    result = solve(f"{command} 7", "optimistic")
    assert result.steps == 1
    assert [choices(result, s=s) for s in range(7)] == [[{"A": "dashed"}], *[[]] * 5, [{"A": "solid"}]]


def test_power_plant_answers_the_papers_query_with_one_joint_action():
    result = solve("power-plant", "optimistic")
    state = {f"{name}{i}": name not in ("b", "s") for name in ("okh", "okt", "b", "s", "v") for i in "1234"}
    (joint,) = choices(result, **state | {"okh3": False, "okh4": False, "p": 1, "f": 2})
    busy = {agent: action for agent, action in joint.items() if action != "idle"}
    assert busy == {"Reactor": "produce-2", "H3": "block", "H4": "block"}
    assert result.steps == 1


@pytest.mark.parametrize(
    ("command", "algo", "steps"),
    [
        ("gripper 4", "classical", 11),
        ("gripper 6", "classical", 17),
        ("gripper 8", "classical", 23),
        ("gripper 10", "classical", 29),
        ("movie 5", "classical", 7),
        ("movie 34", "classical", 7),
        ("domain1 7", "strong", 7),
        ("robot-baby 6", "optimistic", 5),
        # Three drives and a flight, and on and off each of three vehicles.
        ("logistics 1", "classical", 10),
        # At worst the tank is empty before each of three drives.
        ("transportation", "strong", 6),
        # At worst: the reactor, one heat exchanger and both turbines need an action.
        ("power-plant 2 --deterministic --agents 1", "classical", 4),
        ("power-plant 2 --deterministic --agents 7", "classical", 1),
        ("power-plant 2 --deterministic", "strong", 1),
    ],
)
def test_plan_length(command, algo, steps):
    result = solve(command, algo)
    assert (result.status, result.steps) == ("solved", steps)


@pytest.mark.parametrize(
    ("command", "too_strong", "enough"),
    [
        ("domain2", "strong", "strong-cyclic"),
        ("beam-walk", "strong", "strong-cyclic"),
        ("transportation --cyclic", "strong", "strong-cyclic"),
        ("pursuit 3 --hunters 1", "strong", "strong-cyclic"),
        ("robot-baby", "strong-cyclic", "optimistic"),
        ("power-plant 2", "strong-cyclic", "optimistic"),
        ("soccer 2 --single-agent --width 3 --height 2", "strong", "optimistic"),
    ],
)
def test_strongest_guarantee(command, too_strong, enough):
    assert (solve(command, too_strong).status, solve(command, enough).status) == ("unsolvable", "solved")


def test_single_agent_soccer_gives_each_team_its_players_actions():
    problem = umop.loads(generate("soccer 3 --single-agent"))
    assert [(agent.name, len(agent.actions)) for agent in problem.system] == [("Attackers", 18)]
    assert [(agent.name, len(agent.actions)) for agent in problem.environment] == [("Defenders", 12)]
