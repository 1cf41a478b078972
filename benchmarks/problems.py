"""Finding the problems in a benchmark folder, and what is known of their answers."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple


class Case(NamedTuple):
    name: str
    files: list[Path]
    algo: str
    expected: dict[str, Any]
    constants: tuple[str, ...] = ()
    """Each as `NAME=VALUE`."""
    target_seconds: float | None = None


def sized_cases(table: Path, algo: str) -> Iterator[Case]:
    """The rows of a sizes.tsv: a `model` beside it, its `constants`, and `target_seconds`."""
    for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t"):
        constants, target = tuple((row["constants"] or "").split()), row.get("target_seconds")
        name = " ".join([row["model"], *constants])
        yield Case(
            name, [table.parent / row["model"]], algo, {}, constants, float(target) if target else None
        )


def find_cases(folder: Path, algo: str | None) -> Iterator[Case]:
    listing = folder / "expected.json"
    answers = json.loads(listing.read_text()) if listing.exists() else {}
    known = _peer_answers(folder, algo or "auto")
    for path in sorted(folder.rglob("*"), key=_natural):
        name = path.relative_to(folder).as_posix()
        if path.suffix in (".nadl", ".ar"):
            for chosen in [algo] if algo else answers.get(name, ["auto"]):
                yield Case(f"{name} {chosen}", [path], chosen, answers.get(name, {}).get(chosen, {}))
        elif path.suffix == ".pddl" and not _is_domain(path):
            expected = answers.get(name, {}).get(algo) or known.get(name, {})
            yield Case(name, [_domain_of(path), path], algo or "auto", expected)


def _peer_answers(folder: Path, algo: str) -> dict[str, dict[str, Any]]:
    """From peers.tsv: shortest lengths, least costs, and which problems a peer found a strong cyclic plan for."""
    if not (folder / "peers.tsv").exists():
        return {}
    answers: dict[str, dict[str, Any]] = {}
    for row in csv.DictReader((folder / "peers.tsv").read_text().splitlines(), delimiter="\t"):
        if algo == "classical" and row.get("shortest", "-") != "-":
            answers[row["problem"]] = {"steps": int(row["shortest"])}
        elif algo == "classical" and row.get("cheapest", "-") != "-":
            answers[row["problem"]] = {"cheapest": int(row["cheapest"])}
        elif algo in ("auto", "guided", "strong-cyclic") and "solved" in row.values():
            answers[row["problem"]] = {"status": "solved"}
    return answers


def _is_domain(path: Path) -> bool:
    return (
        re.search(r"\(\s*define\s*\(\s*domain\b", path.read_text(errors="replace"), re.IGNORECASE) is not None
    )


def _domain_of(problem: Path) -> Path:
    """The folder's domain file or, where there are several, the one with the problem's numbers."""
    domains = [path for path in problem.parent.glob("*.pddl") if _is_domain(path)]
    numbers = re.findall(r"\d+", problem.stem)
    return max(
        domains, key=lambda path: (re.findall(r"\d+", path.stem) == numbers, problem.stem in path.stem)
    )


def _natural(path: Path) -> list[int | str]:
    return [int(part) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))]
