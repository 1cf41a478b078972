import pytest

import umop
from commands import umop_run
from shared_cases import expectations, files

CASES = [case for folder in ("cases/nadl", "cases/games", "bench/nadl") for case in expectations(folder)]
# Of the lasting cases: those with a goal, no past operator and no costs.
WITH_A_GOAL = ("cliff", "crossing", "map", "old-words", "one-coin", "couriers", "warehouse")
LASTING = expectations("cases/lasting") + expectations("bench/teams")
CASES += [case for case in LASTING if case[0].stem in WITH_A_GOAL]


@pytest.mark.parametrize(
    ("path", "algo", "fields"), CASES, ids=[f"{path.name}-{algo}" for path, algo, _ in CASES]
)
def test_expected_answer(path, algo, fields):
    try:
        report = umop.solve(umop.load(path), algo=algo).as_json()
    except umop.UnsupportedError:
        report = {"status": "error"}
    assert {name: report.get(name) for name in fields} == fields


@pytest.mark.parametrize("path", files("cases/bad/*.nadl"), ids=lambda path: path.name)
def test_bad_case_shows_its_place(path):
    done = umop_run(path)
    head, source_line, caret, *_ = done.stderr.splitlines()
    line = int(head.removeprefix(f"{path}:").split(":")[0])
    assert done.returncode == 33
    assert source_line.strip() == [*path.read_text().splitlines(), ""][line - 1].strip()
    assert set(caret.strip()) == {"^"}
