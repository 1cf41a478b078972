"""Turn the results of run.py into a table by domain and a cactus plot.

python benchmarks/report.py RESULTS.json [--plot FILE.svg] [--best NAME=PEER,PEER]
"""

from __future__ import annotations

import argparse
import json
import os
import sys
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from run import DECIDED, Row, decided, report_faults

Results = dict[str, dict[str, Row]]


def take_best(results: Results, name: str, peers: list[str]) -> None:
    """Replace several settings of one peer by the best of them on each problem."""
    for runs in results.values():
        rows = [runs.pop(peer) for peer in peers]
        runs[name] = min(rows, key=lambda row: (not decided(row), row["seconds"]))


def table_row(label: str, group: list[dict[str, Row]], peer: str) -> str:
    cells = [label]
    for name in ("umop", peer):
        times = [runs[name]["seconds"] for runs in group if decided(runs[name])]
        cells += [f"{len(times)} of {len(group)}", f"{max(times):.2f}" if times else "-"]
    both = [runs for runs in group if all(decided(runs[name]) for name in ("umop", peer))]
    ratios = [runs["umop"]["seconds"] / runs[peer]["seconds"] for runs in both]
    return f"| {' | '.join(cells)} | {f'{geometric_mean(ratios):.2f}' if ratios else '-'} |"


def print_table(results: Results, peer: str) -> None:
    domains = defaultdict(list)
    for problem, runs in results.items():
        domains[problem.split("/")[0]].append(runs)
    print(f"| domain | umop decides | slowest, s | {peer} decides | slowest, s | time ratio |")
    print("| --- " * 6 + "|")
    for label, group in [*domains.items(), ("**all**", list(results.values()))]:
        print(table_row(label, group, peer))
    for problem, runs in results.items():
        if {row["status"] for row in runs.values()} >= set(DECIDED):
            print(f"verdicts differ on {problem}")


def plot_cactus(results: Results, path: Path) -> None:
    os.environ.pop("MPLBACKEND", None)  # a file needs no back end, and a bad one fails the import
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    for name in next(iter(results.values())):
        times = sorted(runs[name]["seconds"] for runs in results.values() if decided(runs[name]))
        axes.plot(range(1, len(times) + 1), times, marker=".", label=f"{name} ({len(times)})")
    axes.set(xlabel=f"problems decided, of {len(results)}", ylabel="seconds a problem", yscale="log")
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3, which="both")
    axes.legend()
    figure.savefig(path)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("results", type=Path)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--best", action="append", default=[], metavar="NAME=PEER,PEER")
    options = parser.parse_args()
    results = json.loads(options.results.read_text())
    for best in options.best:
        name, peers = best.split("=")
        take_best(results, name, peers.split(","))
    for peer in list(next(iter(results.values())))[1:]:
        print_table(results, peer)
    if options.plot:
        plot_cactus(results, options.plot)
    return report_faults(results)


if __name__ == "__main__":
    sys.exit(main())
