"""Planning with PDDL, and using the plans."""

import json
import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import umop
from commands import EXAMPLES, umop_json, umop_run
from shared_cases import expectations

FILES = [EXAMPLES / "courier-domain.pddl", EXAMPLES / "courier-problem.pddl"]
DOMAIN, PROBLEM = (path.read_text() for path in FILES)
CERTAIN = DOMAIN.replace("(oneof (at ?to) (at depot))", "(at ?to)").replace(" (and)))", "))")
CERTAIN = CERTAIN.replace("(oneof (and", "(and (and").replace(" :non-deterministic", "")
START = ["(at depot)", "(lies letter depot)"]
CASES = [case for folder in ("cases/pddl", "cases/public", "bench/fond") for case in expectations(folder)]


@pytest.fixture(scope="module")
def plan():
    return umop.solve(umop.load(*FILES), algo="strong-cyclic").plan


@pytest.fixture
def saved(plan, tmp_path):
    plan.save(tmp_path / "courier.plan")
    return tmp_path / "courier.plan"


def pair(path):
    if path.is_dir():
        return path / "domain.pddl", path / "problem.pddl"
    domains = [*path.parent.glob(f"d{path.stem[1:]}-*.pddl"), *path.parent.glob("dom*.pddl")]
    return domains[0], path


@pytest.mark.parametrize(
    ("path", "algo", "fields"),
    CASES,
    ids=[f"{path.parent.name}/{path.name}-{algo}" for path, algo, _ in CASES],
)
def test_expected_answer(path, algo, fields):
    report = umop.solve(umop.load(*pair(path)), algo=algo).as_json()
    assert {name: report.get(name) for name in fields} == fields


@pytest.mark.parametrize("shared", ["", "(noise)"])
def test_twenty_oneofs_in_one_effect(shared):
    atoms = [f"(heads{n})" for n in range(20)]
    tosses = " ".join(f"(oneof (and {atom} {shared}) (not {atom}))" for atom in atoms)
    problem = umop.loads(
        f"(define (domain d) (:predicates (noise) {' '.join(atoms)}) (:action toss :effect (and {tosses})))",
        f"(define (problem p) (:domain d) (:init) (:goal (and {' '.join(atoms)})))",
    )
    assert umop.solve(problem, algo="strong").status == "unsolvable"
    assert umop.solve(problem, algo="strong-cyclic").plan.actions([]) == [{"agent": "(toss)"}]


def test_query_takes_atoms(saved):
    states = [
        START,
        ["(AT  Depot)", "(road depot bank)", "(lies letter depot)"],
        ["(at depot)"],
        ["(at moon)"],
    ]
    lines = umop_run("query", saved, "--json", stdin="\n".join(map(json.dumps, states))).stdout.splitlines()
    plain, with_static, missing, unknown = map(json.loads, lines)
    assert plain == with_static == {"goal": False, "actions": [{"agent": "(lift letter depot)"}]}
    assert "an atom is missing" in missing["error"]
    assert "unknown object moon" in unknown["error"]
    assert "(wade bank farm)" in umop_run("query", saved, "--state", "(At bank), (carrying letter)").stdout


def test_simulate_shows_atoms_and_ground_actions(saved):
    assert "(drop letter farm)  ->  (lies letter farm)" in umop_run("simulate", saved, "--seed", 1).stdout


def test_the_example_has_no_warning():
    done = umop_run("check", *FILES)
    assert (done.returncode, done.stderr) == (0, "")


CHANGES = {
    "more places": (
        DOMAIN,
        PROBLEM.replace("bank farm -", "mill bank farm -").replace("(:init", "(:init (road depot mill)"),
        True,
    ),
    "other groups": (
        DOMAIN.replace("(:action walk", "(:action split :effect (at depot)) (:action walk"),
        PROBLEM,
        True,
    ),
    "fewer outcomes": (CERTAIN, PROBLEM, True),
    "no road": (DOMAIN, PROBLEM.replace("(road depot bank)", ""), False),
    "other goal": (DOMAIN, PROBLEM.replace("(:goal (lies letter farm", "(:goal (lies letter bank"), False),
    "letter lost": (DOMAIN.replace("(at ?to) (at depot)", "(at ?to) (and)"), PROBLEM, False),
}


@pytest.mark.parametrize("method", ["explicit", "symbolic"])
@pytest.mark.parametrize(("domain", "problem", "holds"), CHANGES.values(), ids=CHANGES)
def test_verify_against_another_grounding(plan, domain, problem, holds, method):
    verdict = plan.verify(umop.loads(domain, problem), method=method)
    assert verdict.holds == holds
    assert holds or "(lies letter depot)" in verdict.trace[0]["state"]


def test_the_controller_answers_as_the_plan(plan):
    module = {"__name__": "controller"}
    exec(plan.export("python"), module)
    for place in ("depot", "bank", "farm"):
        for letter in ("(carrying letter)", "(LIES letter depot)", "(lies letter farm)"):
            state = [f"(at {place})", letter, "(road depot bank)"]
            assert module["actions"](state) == plan.actions(state)
            assert module["is_goal"](state) == plan.is_goal(state)
    with pytest.raises(ValueError, match=r"an atom is missing: one of \(at depot\)"):
        module["actions"](["(carrying letter)"])


def test_the_page_rejects_a_missing_atom(plan, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if not shutil.which("chromium"):
        pytest.skip("Chromium is not installed")
    (tmp_path / "plan.html").write_text(plan.export("html"), encoding="utf-8")
    with playwright.sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        tab.goto((tmp_path / "plan.html").as_uri())
        tab.wait_for_selector("#actions .action")  # the plan is unpacked after the page has loaded
        for atoms, shown in (
            ("(carrying letter)", "an atom is missing"),
            ("(AT farm) (carrying letter)", "(drop letter farm)"),
        ):
            tab.fill("textarea", atoms)
            tab.evaluate("document.getElementById('picker').requestSubmit()")
            assert shown in tab.inner_text("body")


def test_json_and_dot_speak_of_atoms(plan):
    rules = json.loads(plan.export("json"))["rules"]
    assert rules[0]["condition"] == ["(carrying letter)", "(at farm)"]
    assert all(rule["distance"] == plan.distance(rule["condition"]) for rule in rules)
    assert "(lies letter depot) (at depot)" in plan.export("dot")


def prp_step(text, true):
    """The action and the distance of the first rule that holds."""
    for literals, action, distance in re.findall(r"If holds: (.*)\nExecute: (.*) / SC / d=(\d+)\n\n", text):
        tests = [
            (literal.startswith("not("), literal.removeprefix("not("))
            for literal in literals.split("/")
            if literal
        ]
        if all((f"({' '.join(re.findall('[^(), ]+', call))})" in true) != negated for negated, call in tests):
            return f"({action})", int(distance)
    return None


@pytest.mark.parametrize("spelt", [True, False], ids=["rules", "states"])
def test_prp_text_can_be_executed(plan, spelt, monkeypatch):
    if not spelt:
        monkeypatch.setattr(umop.Plan, "rules", lambda plan, _, rules=umop.Plan.rules: rules(plan, 1))
    text, view, stepper = plan.export("prp"), plan.view, plan.view.stepper()
    assert re.fullmatch(r"Policy:\n\n(If holds: [^:\n]*\nExecute: [^:/\n]* / SC / d=\d+\n\n)+", text)
    numbers = {action.name: n for n, action in enumerate(plan.problem.system[0].actions)}

    def distance(state):
        return 0 if stepper.is_goal(state) else prp_step(text, view.state_data(state))[1]

    states = list(stepper.initial_states())
    for state in states:
        if not stepper.is_goal(state):
            action, steps = prp_step(text, view.state_data(state))
            ends = list(stepper.outcomes(state, (numbers[action],), ()))
            assert min(map(distance, ends)) < steps
            states += [end for end in ends if end not in states]
    assert len(states) == 5


@pytest.mark.parametrize("name", ["bank/2", "bank:2", "bank,2"])
def test_prp_refuses_a_name_that_would_be_split(name):
    plan = umop.solve(umop.loads(DOMAIN, PROBLEM.replace("bank", name)), algo="strong-cyclic").plan
    with pytest.raises(umop.UnsupportedError, match=name):
        plan.export("prp")


def test_unified_planning_accepts_the_sequence():
    io = pytest.importorskip("unified_planning.io", reason="unified-planning is not installed")
    from unified_planning.engines.plan_validator import SequentialPlanValidator

    text = umop.solve(umop.loads(CERTAIN, PROBLEM), algo="classical").plan.export("ipc")
    reader = io.PDDLReader()
    problem = reader.parse_problem_string(CERTAIN, PROBLEM)
    for sequence, status in ((text, "VALID"), (text.partition("\n")[2], "INVALID")):
        result = SequentialPlanValidator().validate(problem, reader.parse_plan_string(problem, sequence))
        assert result.status.name == status


def test_ipc_refuses_a_policy(saved):
    done = umop_run("export", saved, "--format", "ipc")
    assert done.returncode == 34
    assert "(lift letter depot) has several outcomes" in done.stderr


def test_translation_has_the_same_answer():
    nadl = umop.loads(umop_run("translate", *FILES).stdout)
    assert umop.solve(nadl, algo="optimistic").as_json()["steps"] == 4
    assert umop.solve(nadl, algo="strong").status == "unsolvable"


def test_runs_share_a_read_only_folder(tmp_path):
    names = [shutil.copy(path, tmp_path) for path in FILES]
    tmp_path.chmod(0o555)
    with ThreadPoolExecutor() as pool:
        reports = list(pool.map(lambda _: umop_json(*names, "--algo", "optimistic", cwd=tmp_path), range(3)))
    tmp_path.chmod(0o755)
    assert [report["steps"] for report in reports] == [4, 4, 4]
    assert len(list(tmp_path.iterdir())) == 2


def test_a_choice_is_made_for_each_object_even_if_it_names_none():
    problem = umop.loads(
        """(define (domain d) (:constants a b) (:predicates (heads) (tails))
            (:action toss :effect (forall (?coin) (oneof (heads) (tails)))))""",
        "(define (problem p) (:domain d) (:goal (and (heads) (tails))))",
    )
    assert umop.solve(problem, algo="optimistic").steps == 1
