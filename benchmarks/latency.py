"""How promptly umop starts, answers and stops. Run it on a quiet machine: python benchmarks/latency.py"""

from __future__ import annotations

import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import median

import umop

UMOP = [sys.executable, "-m", "umop"]
# The middle bits of a product have huge BDDs in any order, so this stays inside single CUDD calls.
ENDLESS = f"""variables nat({2**40}) x, y system agt: A go con: pre: true eff: true
initially true goal x * y = {3**45}"""
UNSUPERVISED = """
import os, sys, umop, umop.cli.app, umop.cli.report
umop.solve(umop.load(sys.argv[1]), algo="optimistic").plan.rules()
os._exit(0)
"""


def seconds(action: Callable[[], object], repeat: int = 1) -> float:
    times = []
    for _ in range(repeat):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return median(times)


def run(*args: object, command: list[str] = UMOP) -> str:
    return subprocess.run([*command, *map(str, args)], capture_output=True, text=True).stdout


def show(what: str, value: float, unit: str = "s") -> None:
    print(f"{what:58}{value:9.3f} {unit}", flush=True)


def start_up(folder: Path) -> None:
    (robot := folder / "robot.nadl").write_text(run("generate", "robot-baby"))
    show("umop --help", seconds(lambda: run("--help"), 21))
    show("robot-baby", seconds(lambda: run("--algo", "optimistic", robot), 21))
    bare = [sys.executable, "-c", UNSUPERVISED]
    show(
        "robot-baby with no child process and no option parsing",
        seconds(lambda: run(robot, command=bare), 21),
    )


def scaling(folder: Path) -> None:
    for positions in (4096, 40960):
        (walk := folder / "walk.nadl").write_text(run("generate", "beam-walk", positions))
        show(f"beam-walk {positions}", seconds(lambda walk=walk: run("--algo", "strong-cyclic", walk), 3))


def large_plan(folder: Path) -> None:
    (domain := folder / "obstacle.nadl").write_text(run("generate", "obstacle", 5))
    path = folder / "obstacle.plan"
    show("obstacle 5: plan and save", seconds(lambda: run("--algo", "optimistic", domain, "-o", path)))
    show("obstacle 5: load", seconds(lambda: umop.load_plan(path), 3))
    plan, rng = umop.load_plan(path), Random(0)
    states = [
        {variable.name: rng.randrange(variable.size) for variable in plan.problem.variables}
        for _ in range(2000)
    ]
    show(
        "obstacle 5: one look-up", 1000 * seconds(lambda: list(map(plan.actions, states))) / len(states), "ms"
    )
    show("obstacle 5: verify", seconds(lambda: run("verify", path)))


def stopping(folder: Path) -> None:
    (endless := folder / "endless.nadl").write_text(ENDLESS)
    show(
        "--time-limit 3, inside CUDD",
        seconds(lambda: run("--backend", "cudd", "--algo", "strong", "--time-limit", 3, endless)),
    )
    process = subprocess.Popen(
        [*UMOP, "--backend", "cudd", "--algo", "strong", endless], stderr=subprocess.DEVNULL
    )
    time.sleep(2)
    process.send_signal(signal.SIGINT)
    show("Ctrl-C, inside CUDD", seconds(process.wait))
    for name, text in (
        ("65 MB", " " * 65 * 2**20),
        ("nested 1,000,000 deep", ENDLESS + " /\\ " + "(" * 10**6),
    ):
        (refused := folder / "refused.nadl").write_text(text)
        show(f"refusing a file: {name}", seconds(lambda refused=refused: run(refused)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for measure in (start_up, scaling, large_plan, stopping):
            measure(Path(scratch))
