"""Time umop, and any peers, on a folder of problems. Each run is a whole process on one core.

    python benchmarks/run.py FOLDER [--algo A] [--verify] [--peer 'NAME=COMMAND {domain} {problem}']
    python benchmarks/run.py FOLDER/sizes.tsv

Linux only. docs/benchmarks.md has the method and the current figures.
"""

from __future__ import annotations

import argparse
import json
import os
import re
import resource
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from problems import Case, find_cases, sized_cases

UMOP = [sys.executable, "-m", "umop"]
DECIDED = ("solved", "unsolvable")
Row = dict[str, Any]


class Finished(NamedTuple):
    code: int
    output: str
    seconds: float
    megabytes: int


def execute(
    command: list[str],
    folder: str,
    seconds: float,
    options: argparse.Namespace,
    errors: int = subprocess.DEVNULL,
) -> Finished:
    def confine() -> None:
        os.sched_setaffinity(0, options.cores)
        resource.setrlimit(resource.RLIMIT_AS, (options.memory << 20,) * 2)

    def kill() -> None:
        with suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)

    with tempfile.TemporaryFile("w+", errors="replace") as output:
        started = time.perf_counter()
        child = subprocess.Popen(
            command,
            cwd=folder,
            stdout=output,
            stderr=errors,
            preexec_fn=confine,
            start_new_session=True,
        )
        timer = threading.Timer(seconds, kill)
        timer.start()
        _, status, usage = os.wait4(child.pid, 0)
        spent = time.perf_counter() - started
        timer.cancel()
        kill()
        child.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Finished(child.returncode, output.read(), round(spent, 3), usage.ru_maxrss >> 10)


def run_umop(case: Case, options: argparse.Namespace) -> Row:
    command = [*UMOP, "--json", "--algo", case.algo, *map(str, case.files), *shlex.split(options.umop)]
    command += [f"-D{constant}" for constant in case.constants]
    with tempfile.TemporaryDirectory() as folder:
        runs = [execute(command, folder, options.limit, options) for _ in range(options.repeat)]
        done = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
        report = json.loads(done.output) if done.code >= 0 and done.output else {}
        status = report.get("status", "timeout" if done.seconds >= options.limit else "crashed")
        row = {"status": status, "seconds": done.seconds, "megabytes": done.megabytes}
        row |= {"algorithm": report.get("algorithm"), "phases": report.get("seconds")}
        if case.target_seconds is not None:
            row["target_seconds"] = case.target_seconds
        if "sequence" in report:
            row["length"] = len(report["sequence"])
            row["cost"] = report["cheapest"] = report.get("cost", row["length"])
        if status in DECIDED and any(report.get(name) != value for name, value in case.expected.items()):
            row["wrong"] = f"expected {case.expected}"
        if options.verify is not None and status == "solved":
            row |= verify(command, folder, options)
    return row


def verify(command: list[str], folder: str, options: argparse.Namespace) -> Row:
    """Plan again to save the plan, and check it. `verified` is true only if the check ends, and passes."""
    if execute([*command, "-o", "plan"], folder, options.verify, options).code != 0:
        return {"verified": False}
    check = execute([*UMOP, "verify", "plan", "--json"], folder, options.verify, options)
    row = {"verified": check.code == 0, "verify_seconds": check.seconds}
    if check.code == 1 and check.output:  # Python too exits 1, if it cannot start
        row["wrong"] = "verify found a violation"
    return row


def fault(row: Row) -> str | None:
    """Why the run's answer does not count."""
    return row.get("wrong") or ("the check did not finish" if row.get("verified") is False else None)


def decided(row: Row) -> bool:
    return row["status"] in DECIDED and not fault(row)


def report_faults(results: dict[str, dict[str, Row]]) -> int:
    """Name the answers of umop that do not count, and give the exit code."""
    faults = {problem: why for problem, runs in results.items() if (why := fault(runs["umop"]))}
    for problem, why in faults.items():
        print(f"not counted: {problem}: {why}")
    return 1 if faults else 0


def run_peer(template: str, case: Case, options: argparse.Namespace) -> Row:
    command = [word.format(domain=case.files[0], problem=case.files[-1]) for word in shlex.split(template)]
    with tempfile.TemporaryDirectory() as folder:
        done = execute(command, folder, options.limit, options, errors=subprocess.STDOUT)
    if re.search(options.solved, done.output):
        status = "solved"
    elif re.search(options.unsolvable, done.output):
        status = "unsolvable"
    else:
        status = "crashed"
    row = {"status": "timeout" if done.seconds >= options.limit else status, "seconds": done.seconds}
    if length := re.search(r"Plan length: (\d+)", done.output):
        row["length"] = int(length[1])
    if cost := re.search(r"Plan cost: (\d+)", done.output):
        row["cost"] = int(cost[1])
    return row


def show(name: str, row: Row) -> str:
    shown = ("length", "cost", "megabytes", "algorithm", "verified", "verify_seconds", "wrong")
    details = " ".join(f"{key}={row[key]}" for key in shown if row.get(key) is not None)
    target = f" (target {row['target_seconds']:g}s)" if "target_seconds" in row else ""
    return f"{name} {row['status']} {row['seconds']:.2f}s{target} {details}".strip()


def summarise(results: dict[str, dict[str, Row]]) -> None:
    for name in next(iter(results.values())):
        counted = [runs for runs in results.values() if decided(runs[name])]
        print(f"{name}: decided {len(counted)} of {len(results)}")
        both = [runs for runs in counted if decided(runs["umop"])]
        if name != "umop" and both:
            ratio = geometric_mean(runs["umop"]["seconds"] / runs[name]["seconds"] for runs in both)
            print(f"  umop / {name}, geometric mean over the {len(both)} that both decide: {ratio:.2f}")
            if costs := [
                r["umop"]["cost"] / r[name]["cost"]
                for r in both
                if r["umop"].get("cost") and r[name].get("cost")
            ]:
                print(f"  the same for the sequences' costs: {geometric_mean(costs):.2f}")
    if aimed := [runs["umop"] for runs in results.values() if "target_seconds" in runs["umop"]]:
        met = sum(decided(row) and row["seconds"] <= row["target_seconds"] for row in aimed)
        print(f"umop: decided {met} of {len(aimed)} within their targets")
    if checks := [runs["umop"]["verified"] for runs in results.values() if "verified" in runs["umop"]]:
        print(f"umop: verified {sum(checks)} of {len(checks)} plans")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", type=Path, help="of problems; or a sizes.tsv, to run its rows")
    add("--algo", help="by default those in expected.json for NADL, and auto for the rest")
    add("--only", default="", help="a regular expression for the problems to run")
    add("--umop", default="", help="more options for umop")
    add("--limit", type=float, default=20, help="seconds a run")
    add("--memory", type=int, default=4096, help="megabytes of address space a process")
    add("--cores", type=int, nargs="+", default=[max(os.sched_getaffinity(0))])
    add("--repeat", type=int, default=1, help="report the median of this many runs of umop")
    add(
        "--verify", type=float, nargs="?", const=120, metavar="SECONDS", help="plan again untimed, and verify"
    )
    add("--peer", action="append", default=[], metavar="NAME=COMMAND")
    add("--solved", default=r"Solution found|Strong cyclic solution found", help="what a peer prints")
    add(
        "--unsolvable",
        default=r"No strong \(a\)cyclic solution|provably unsolvable|Generating unsolvable task",
        help="what a peer prints",
    )
    add("--out", type=Path, help="write the results as JSON")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    peers = dict(peer.split("=", 1) for peer in options.peer)
    results: dict[str, dict[str, Row]] = {}
    path = options.folder.resolve()
    for case in (
        sized_cases(path, options.algo or "auto") if path.is_file() else find_cases(path, options.algo)
    ):
        if re.search(options.only, case.name):
            runs = {"umop": run_umop(case, options)}
            runs |= {name: run_peer(template, case, options) for name, template in peers.items()}
            results[case.name] = runs
            print(f"{case.name:40}", " | ".join(show(*run) for run in runs.items()), flush=True)
    if not results:
        sys.exit("no problems found")
    summarise(results)
    if options.out:
        options.out.write_text(json.dumps(results, indent=1))
    return report_faults(results)


if __name__ == "__main__":
    sys.exit(main())
