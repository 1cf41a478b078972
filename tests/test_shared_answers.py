import pytest

import umop
from commands import umop_run
from shared_cases import expectations, files

CASES = [case for folder in ("cases/nadl", "cases/games", "bench/nadl") for case in expectations(folder)]
CASES += expectations("cases/lasting") + expectations("bench/teams") + expectations("cases/richer")
CASES += [
    case for case in expectations("bench/circuits") if case[0].stem.startswith(("add", "mvs", "demo", "load"))
]


@pytest.mark.parametrize(
    ("path", "algo", "fields"), CASES, ids=[f"{path.name}-{algo}" for path, algo, _ in CASES]
)
def test_expected_answer(path, algo, fields):
    try:
        report = umop.solve(umop.load(*(sorted(path.glob("*.pddl")) or [path])), algo=algo).as_json()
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
