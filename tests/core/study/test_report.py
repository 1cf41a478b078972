"""Peak nodes, and what a study's report opens with."""

import base64
import re

import pytest

from commands import EXAMPLES, umop_json
from installing import install
from umop.study.page import as_html
from umop.study.rows import Row
from umop.study.summary import Summary
from umop.study.tables import as_json, terminal_lines

PLUGINS = """
import umop
from umop_algorithms.optimistic import Optimistic
from umop_backends import Autoref

def never_done(task):
    task.system
    while True:
        task.step()

class Raced(Optimistic):
    name = "raced"
    def plan(self, task):
        return task.race(never_done, [Optimistic().plan], 0)

class Plain(Autoref):
    name = "plain"
    def load(self):
        return type("Manager", (super().load(),), {"peak_nodes": umop.Manager.peak_nodes})

@umop.hookimpl
def umop_algorithms():
    return [Raced()]

@umop.hookimpl
def umop_backends():
    return [Plain()]
"""


def row(backend, size, seconds, status="solved", repeat=1):
    return Row(
        problem=f"<i>maze SIZE={size}",
        digest=str(size),
        constants={"SIZE": size},
        backend=backend,
        algorithm="strong",
        **dict.fromkeys(("cover", "partition", "order", "reorder"), "auto"),
        options={},
        repeat=repeat,
        time_limit=None,
        memory_limit=None,
        status=status,
        seconds={"total": seconds},
    )


STUDY = Summary(
    [
        *(row("<b>slow", 2, 2), row("<b>slow", 3, 16), row("<b>slow", 10, 60, "timeout")),
        *(row("quick", 2, 1), row("quick", 3, 2), row("quick", 10, 4, "unsolvable")),
        *(row("lucky", 2, 1), row("lucky", 2, 60, "timeout", repeat=2), row("lucky", 3, 1, "invalid")),
    ]
)


def test_peaks_are_those_of_the_search_that_won(tmp_path):
    command = ("compare", EXAMPLES / "movie.nadl", "--jobs", 2, "-o", tmp_path / "results")
    command += ("--backend", "oxidd,autoref,plain", "--algo", "optimistic,raced")
    environment = install(tmp_path, {"racing": PLUGINS})
    rows = umop_json(*command, env=environment)["rows"]
    assert {row["status"] for row in rows} == {"solved"}
    for alone, raced in (rows[0:2], rows[2:4]):
        assert raced["peak_nodes"] == alone["peak_nodes"] > alone["plan_nodes"]
    assert [row["peak_nodes"] for row in rows[4:]] == [None, None]
    assert umop_json(*command, env=environment)["rows"] == rows


def test_a_search_without_bdds_has_no_peak():
    (found,) = umop_json("compare", EXAMPLES / "movie.nadl", "--backend", "oxidd", "--algo", "guided")["rows"]
    assert (found["status"], found["peak_nodes"]) == ("solved", None)


def test_ratios_are_taken_on_what_both_decided():
    assert [list(standing.values()) for standing in as_json(STUDY)["coverage"]] == [
        ["quick", 3, 3, 2, 1, 1, 3],
        ["<b>slow", 3, 2, 2, 0, pytest.approx(4), 2],
        ["lucky", 2, 0, 0, 0, None, 0],
    ]


def test_the_terminal_opens_with_coverage_and_draws_the_sweep():
    lines = [" ".join(line.split()) for line in terminal_lines(STUDY)]
    assert lines[:4] == [
        "setup decided time ratio range problems in ratio solved unsolvable",
        "quick 3 / 3 1.00 3 2 1",
        "<b>slow 2 / 3 4.00 2.00 to 8.00 2 2 0",
        "lucky 0 / 2 - 0 0 0",
    ]
    assert lines[6].startswith("<i>maze: seconds against SIZE")
    assert lines[7:11] == [
        "<b>slow SIZE=2 2.000 ####",
        "SIZE=3 16.000 #############",
        "SIZE=10 timeout",
        "quick SIZE=2 1.000 #",
    ]


def test_the_page_opens_with_coverage_and_plots_the_sweep():
    page = as_html(STUDY).decode()
    assert re.findall("<h2>(.*)</h2>", page) == ["Coverage and time ratios", "Time", "Runs"]
    assert "&lt;b&gt;slow" in page.split("<h2>Time")[0] and "<b>slow" not in page and "<i>" not in page
    assert b"<!-- SIZE -->" in base64.b64decode(re.search(r'base64,([^"]*)', page)[1])


@pytest.mark.parametrize(("status", "words"), [("timeout", "no time ratios"), ("solved", "1.00")])
def test_a_study_with_no_times_or_times_of_zero(status, words):
    summary = Summary([row("only", size, 0, status) for size in (0, 1)])
    assert words in "\n".join(terminal_lines(summary))
    assert words in as_html(summary).decode()
