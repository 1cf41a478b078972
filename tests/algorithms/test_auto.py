"""The race that `auto` runs."""

import multiprocessing

import pytest

import umop
from commands import umop_json


def parity_puzzle(lamps):
    """Lamps switch in pairs, so one alone can never be lit. Only exhaustion shows that to explicit search."""
    actions = "".join(
        f"a{n} con: x{n}, x{n + 1} pre: true eff: (x{n}' <=> ~x{n}) /\\ (x{n + 1}' <=> ~x{n + 1})\n"
        for n in range(lamps - 1)
    )
    dark = " /\\ ".join(f"~x{n}" for n in range(1, lamps))
    names = ", ".join(f"x{n}" for n in range(lamps))
    return f"variables bool {names} system agt: A {actions} initially ~x0 /\\ {dark} goal x0 /\\ {dark}"


def test_symbolic_search_wins_the_race_where_guided_is_lost(tmp_path):
    report = umop_json("-o", tmp_path / "p", stdin=parity_puzzle(40))
    assert (report["algorithm"], report["status"]) == ("strong-cyclic", "unsolvable")
    assert umop.load_plan(tmp_path / "p").algorithm == "strong-cyclic"


@pytest.mark.parametrize("platform", ["linux", "darwin"])
def test_the_race_leaves_no_process(platform, monkeypatch):
    monkeypatch.setattr("umop.race._CAN_FORK", platform == "linux")
    monkeypatch.setattr("umop.race._SECONDS_WITHOUT_FORK", 0)
    result = umop.solve(umop.loads(parity_puzzle(40)), options={"head-start": 0})
    assert (result.algorithm, result.status, result.plan.complete) == ("strong-cyclic", "unsolvable", False)
    assert not multiprocessing.active_children()
