"""The race that `auto` runs."""

import psutil
import pytest

import umop
from commands import umop_json
from models import parity_puzzle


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
