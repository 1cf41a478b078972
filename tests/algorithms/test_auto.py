"""The race that `auto` runs."""

import time

import psutil
import pytest

import umop
from commands import umop_json
from models import parity_puzzle
from umop.planning.registry import Registry
from umop_algorithms.strong_cyclic import hand_over


def test_symbolic_search_wins_the_race_where_guided_is_lost(tmp_path):
    report = umop_json("-o", tmp_path / "p", stdin=parity_puzzle(40))
    assert (report["algorithm"], report["status"]) == ("strong-cyclic", "unsolvable")
    assert umop.load_plan(tmp_path / "p").algorithm == "strong-cyclic"


@pytest.mark.parametrize("has_interpreter", [True, False])
def test_the_race_leaves_no_process(has_interpreter, monkeypatch):
    monkeypatch.setattr("sys.frozen", not has_interpreter, raising=False)
    monkeypatch.setattr("umop.planning.race._SECONDS_WITHOUT_RIVALS", 0)
    before = psutil.Process().children()
    result = umop.solve(umop.loads(parity_puzzle(40)), options={"head-start": 0})
    assert (result.algorithm, result.status, result.plan.complete) == ("strong-cyclic", "unsolvable", False)
    assert psutil.Process().children() == before


@pytest.mark.parametrize(
    ("lamps", "cores", "rivals", "long_shots"), [(9, 2, 1, 0), (9, 3, 2, 0), (99, 1, 1, 1), (99, 2, 2, 1)]
)
def test_the_rivals_depend_on_the_size_and_the_cores(lamps, cores, rivals, long_shots, monkeypatch):
    asked = []

    def race(task, first, others, head_start, long_shots):
        asked.append((len(others), len(long_shots)))
        return others[-1](task)

    monkeypatch.setattr(umop.Task, "cores", cores)
    monkeypatch.setattr(umop.Task, "race", race)
    result = umop.solve(umop.loads(parity_puzzle(lamps).replace("goal x0 /\\ ~x1", "goal x0 /\\ x1")))
    assert asked == [(rivals, long_shots)]
    assert (result.algorithm, result.status) == ("guided" if rivals == 2 else "strong-cyclic", "solved")
    assert result.plan.verify()


def test_a_rival_that_gives_up_leaves_the_race_to_the_others(monkeypatch):
    class Racing(umop.Planner):
        name, guarantee = "racing", "strong-cyclic"

        def plan(self, task):
            def stalls(task):
                while True:
                    task.step()

            def gives_up(task):
                return None

            def wins_later(task):
                time.sleep(0.5)
                return hand_over(task)

            return task.race(stalls, [wins_later, gives_up], 0, long_shots=[wins_later])

    monkeypatch.setattr("umop.planning.registry._registry", Registry())
    umop.register(Racing())
    assert umop.solve(umop.loads(parity_puzzle(4)), algo="racing").status == "unsolvable"
