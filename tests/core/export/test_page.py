"""The page as a person uses it."""

from collections import Counter

import pytest

import umop
from commands import EXAMPLES
from exported import (
    HOSTILE,
    adversarial,
    atoms,
    counter,
    hostile,
    memory_plans,
    random_runs,
    robot,
    rovers,
    solved,
)
from umop.export.labels import label
from umop.export.page import render_run
from umop.formula import eq, var

SWITCHES = r"""constants N = 40
variables bool on[N], seen[2][3], done
system agt: A look con: seen[1][2], done pre: true eff: seen[1][2]' /\ (done' <=> seen[1][2])
environment agt: E[i in 0..N - 1]
  leave con: pre: true eff: true
  shake con: on[i] pre: true eff: true
initially ~done /\ forall(i in 0..N - 1: ~on[i]) /\ forall(r in 0..1, c in 0..2: ~seen[r][c])
goal done"""


def plan_of(text, algo="strong"):
    return umop.solve(umop.loads(text), algo=algo).plan


def with_environment(variables, agents, initially):
    return plan_of(
        rf"""variables bool done {variables} system agt: A go con: done pre: true eff: done'
        environment {agents} initially ~done /\ {initially} goal done"""
    )


def texts(tab, selector):
    return tab.locator(selector).all_text_contents()


def now(tab):
    return texts(tab, ".node.now .cell")


def actions_on(tab):
    return texts(tab, "#joint option") or texts(tab, "#actions .does")


def type_in(tab, field, text):
    tab.fill(field, text)
    tab.press(field if "textarea" not in field else "#look", "Enter")


def test_a_person_steps_to_the_goal_and_back(visit):
    tab = visit(robot())
    assert (actions_on(tab), now(tab)) == (["Lift-Block"], ["0", "true"])
    for _ in range(3):
        tab.click("#step")
    assert "Goal reached" in tab.inner_text("#verdict")
    assert tab.is_disabled("#step")
    assert texts(tab, "#timeline .values:has(th:text-is('pos')) td") == ["0", "1", "2", "3"]
    tab.click("#back")
    tab.keyboard.press("ArrowLeft")
    assert (tab.inner_text("#position"), now(tab)) == ("Step 1 of 3", ["1", "true"])
    tab.click("#step")
    assert tab.inner_text("#position") == "Step 2 of 3"
    tab.click("#step-0")
    tab.click(".node.uncovered >> nth=0")
    assert "Not covered" in tab.inner_text("#verdict")
    assert tab.inner_text("#position") == "Step 1 of 1"
    type_in(tab, "#fields input", "4")
    assert "pos is a whole number from 0 to 3" in tab.inner_text("#error")


def test_a_plan_of_any_size_has_a_picture_also_in_a_narrow_window(visit):
    tab = visit(solved(counter(eq(var("x"), 1200), 2**64)), width=390)
    type_in(tab, "#fields input", "700")
    assert {"x=701"} <= set(texts(tab, ".node .fact"))
    assert tab.locator(".edge").count() == tab.locator(".node").count() - 1 > 0
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390
    tab.click(".node.chosen")
    assert now(tab) == ["701"]
    type_in(tab, "#fields input", str(2**64 - 1))
    assert "Not covered" in tab.inner_text("#verdict")


def test_a_long_run_shows_a_window_of_its_time_line(visit):
    tab = visit(solved(counter(eq(var("x"), 100), 128)))
    tab.evaluate("for (let n = 0; n < 11; n++) $('random-ten').click()")
    assert (tab.inner_text("#position"), tab.locator("#timeline thead td").count()) == ("Step 100 of 100", 60)
    assert "Only steps 41 to 100" in tab.inner_text("#timeline-note")


def test_forty_agents_are_played_one_by_one_and_arrays_are_rows_and_grids(visit):
    tab = visit(plan_of(SWITCHES))
    assert "of at least" in tab.inner_text("#picture")
    assert tab.locator(".node").count() < 20
    for agent in (3, 39):
        tab.click(f"#agent-{agent}-1")
        tab.click(f"#outcome-{agent}-1")
    tab.click("#step")
    cells = "#timeline .current .cell.on"
    assert [cell.get_attribute("title") for cell in tab.locator(cells).all()] == [
        f"{name} = true" for name in ("on[3]", "on[39]", "seen[1][2]")
    ]
    assert texts(tab, "#timeline .current .grid tr") == ["···", "··●"]
    assert tab.locator("#timeline .current .row td").count() == 40
    assert texts(tab, "#timeline .environment td").count("shake") == 2


def test_agents_give_way_to_a_pick_or_it_is_refused(visit):
    agents = """agt: E grab con: x pre: true eff: x' = 1  rest con: pre: true eff: true
                   dream con: pre: true eff: does(F, grab) /\\ does(F, rest)
                agt: F grab con: x pre: true eff: x' = 2  rest con: pre: true eff: true"""
    tab = visit(with_environment("nat(3) x", agents, "x = 0"))
    assert texts(tab, "[aria-pressed=true]") == ["grab", "rest"]
    tab.click("#agent-1-0")
    assert texts(tab, "[aria-pressed=true]") == ["rest", "grab"]
    tab.click("#agent-0-2")
    assert "has no outcome" in tab.inner_text("#refusal")
    tab.click("#step")
    assert now(tab) == ["true", "2"]


def test_among_many_outcomes_a_value_is_typed(visit):
    agents = "agt: E split con: x, y pre: true eff: x' + y' = 1000000"
    tab = visit(with_environment("nat(2000000) x, y", agents, r"x = 0 /\ y = 0"))
    type_in(tab, "#outcome-2", "1000001")
    assert "No outcome" in tab.inner_text("#refusal")
    type_in(tab, "#outcome-2", "many")
    assert "y is a whole number" in tab.inner_text("#refusal")
    type_in(tab, "#outcome-2", "123")
    tab.click("#step")
    assert now(tab) == ["true", "999877", "123"]


def test_a_step_that_is_too_hard_says_so(visit):
    agents = "agt: E seek con: x pre: true eff: x' mod 4294967296 = 4294967295"
    tab = visit(with_environment("nat(17179869184) x", agents, "x = 0"))
    assert "takes too long" in tab.inner_text("#refusal")
    assert (actions_on(tab), tab.is_disabled("#step")) == (["go"], True)


def test_the_page_takes_negative_numbers_and_knows_always(visit):
    tab = visit(rovers())
    first = "#fields input >> nth=0"
    assert tab.input_value(first) == "-1"
    tab.select_option("#fields select", label="true")
    tab.click("#look")
    assert "only keep always" in tab.inner_text("#verdict")
    assert "Rover[0]: wait, Rover[1]: dash[right]" in actions_on(tab)
    type_in(tab, first, "0")
    assert ("breaks always" in tab.inner_text("#verdict"), actions_on(tab)) == (True, [])
    assert "x[0]" in tab.inner_text(".condition.broken")
    type_in(tab, first, "-2")
    assert "x[0] is a whole number from -1 to 2" in tab.inner_text("#error")


def test_each_repeatedly_is_marked_where_it_is_met(visit):
    text = r"""variables nat(3) x system agt: A turn con: x pre: true eff: x' = (x + 1) mod 3
    initially x = 0 repeatedly x = 1 repeatedly x = 2"""
    tab = visit(plan_of(text))
    for _ in range(4):
        tab.click("#step")
    assert texts(tab, "#timeline .marks") == ["repeatedly x = 1·✓··✓", "repeatedly x = 2··✓··"]
    assert texts(tab, ".condition") == [
        "✓repeatedly x = 1met 2 times",
        "→repeatedly x = 2pursued, met 1 time",
    ]


def test_names_stay_text(visit):
    tab = visit(hostile())
    for name in HOSTILE[:-1]:
        assert (actions_on(tab), now(tab)) == ([name], [name])
        tab.click(".node.chosen")
    assert texts(tab, "#timeline tbody th") == [HOSTILE[3], HOSTILE[2]]
    assert (tab.locator("img").count(), tab.locator("script").count()) == (0, 2)


def test_the_page_takes_atoms(visit):
    tab = visit(atoms())
    assert (tab.input_value("textarea"), actions_on(tab)) == ("(at a)", ["(light)"])
    type_in(tab, "textarea", "(AT  a), (lit) (road a b)")
    assert actions_on(tab) == ["(go)"]
    assert texts(tab, ".node.chosen .fact") == ["(at b)", "not (at a)"]
    assert texts(tab, "#timeline .values") == ["(lit)·●"]
    assert "secret" not in tab.evaluate("async () => JSON.stringify(await unpack($('data').textContent))")
    type_in(tab, "textarea", "(at a) (at b)")
    assert "cannot both" in tab.inner_text("#error")


def test_an_adversarial_action_is_drawn_afresh(visit):
    script = "Array.from({length: 900}, () => (page.enter(), page.choice.joint.join()))"
    tab = visit(adversarial())
    assert "drawn at random" in tab.inner_text("#actions")
    draws = Counter(tab.evaluate(script))
    assert len(draws) == 9
    assert all(40 < count < 170 for count in draws.values())  # six standard deviations


def test_typed_states_keep_the_memory(visit):
    plan = memory_plans()["junction"]()
    tab, run, ((_, *states),) = visit(plan), plan.controller(), random_runs(plan, runs=1, steps=25)
    answers, differs = [run.actions(plan.view.state_data((0,) * 9))], False
    script = """(values) => {
        $("fields").querySelectorAll("select").forEach((field, n) => {
            field.selectedIndex = [...field.options].findIndex(({ text }) => text === values[n]);
        });
        $("look").click();
        return page.choice.joints;
    }"""
    for state in states:
        joints = tab.evaluate(script, [str(value).lower() for value in state.values()])
        answers.append(run.actions(state))
        assert list(map(plan.view.action_data, joints)) == answers[-1]
        differs |= answers[-1] != plan.actions(state)
    assert differs
    assert "#" not in tab.inner_text("main")


def test_a_given_run_is_stepped_through_and_its_words_stay_text(visit):
    text = r"""variables nat(3) x bool wet[2] system agt: A up con: x pre: true eff: x' = x + 1
    environment agt: Sky rain con: wet[1] pre: true eff: wet[1]'  shine con: pre: true eff: true
    initially x = 0 always ~previously(wet[1]) goal x = 2"""
    states = [{"x": x, "wet[0]": False, "wet[1]": x > 0} for x in range(3)]
    steps = [
        {"state": state, "action": {"A": "up"}, "environment": {"Sky": HOSTILE[3]}} for state in states[:2]
    ]
    tab = visit(render_run(umop.loads(text), [*steps, {"state": states[2]}], HOSTILE[2], HOSTILE))
    assert texts(tab, "#findings p") == [*HOSTILE, HOSTILE[2]]
    assert (actions_on(tab), tab.locator("#step, #picker, img").count()) == (["up", HOSTILE[3]], 0)
    tab.click("#forward")
    assert (now(tab), tab.locator(".condition.broken").count()) == (["1", "·", "●"], 0)
    tab.click("#last")
    assert texts(tab, ".condition.broken code") == ["always ~previously(wet[1])"]
    assert texts(tab, "#timeline thead td") == ["0", "1", "2breaks always"]
    tab.click("#first")
    assert now(tab) == ["0", "·", "·"]


def test_a_given_run_of_pddl_speaks_of_atoms(visit):
    problem = umop.load(EXAMPLES / "courier-domain.pddl", EXAMPLES / "courier-problem.pddl")
    view = umop.View(problem)
    tab = visit(
        render_run(problem, [{"state": view.state_data(next(view.stepper().initial_states()))}], "Stuck.")
    )
    assert sorted(texts(tab, ".node.now .fact")) == ["(at depot)", "(lies letter depot)"]


@pytest.mark.parametrize(
    ("steps", "cause"), [([], "at least one state"), ([{"state": {"x": 9}}], "from 0 to 7")]
)
def test_a_bad_run_is_refused(steps, cause):
    with pytest.raises(umop.InputError, match=cause):
        render_run(counter(eq(var("x"), 7)), steps, "Lost.")


def test_a_label_has_its_brackets_and_trails_off():
    x, on = var("x"), var("on")
    assert (
        label(~(eq((x - 1) * 2, 4) & (on | (x > 2))), lambda _: None)
        == r"~((x - 1) * 2 = 4 /\ (on \/ x > 2))"
    )
    for _ in range(5000):
        x = x * x
    text = label(x > 0, lambda _: None)
    assert text.endswith("…")
    assert len(text) < 70
