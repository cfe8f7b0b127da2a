"""What each part of the search is worth: `python -m benchmarks.parts SECONDS FILE...`.

Each is switched off in turn. A run's *mean gap* is averaged over its time, and is 100% until it has a roster.
"""

from __future__ import annotations

import math
import sys
import time
from statistics import geometric_mean, mean

import rosterdsl
from rosterdsl.compiler.program import Program
from rosterdsl.rotation.any_problem import program_of
from rosterdsl.solving.running import Limits, Run, Standing

HEURISTICS = ("annealing", "auctions", "dives", "rebuilding", "levelling")
SWITCHES = ("arc_fixing", "day_bound", "restarts", "rough_root", "loose_root")


def measured(program: Program, seconds: float, without: tuple[str, ...]) -> tuple[float, float, float]:
    """The mean gap, the last gap, and the seconds taken."""
    began, gaps = time.monotonic(), []

    def note(now: Standing) -> bool:
        gaps.append(1.0 if now.cost is None else (now.cost - now.bound) / max(now.cost, 1))
        return False

    note(Run(program, Limits(began + seconds, math.inf, 2, 0, "auto", without=without)).watch(note))
    taken = time.monotonic() - began
    return mean(gaps) * min(1.0, taken / seconds), gaps[-1], taken


def main(seconds: float, files: list[str]) -> None:
    programs = [program_of(rosterdsl.load(file)) for file in files]
    for program in programs:
        measured(program, 0.5, ())  # loads the kernels, and makes the tables
    print("| Without | Mean gap | Last gap | Proven | Seconds |\n|---|--:|--:|--:|--:|")
    for part in ("", *HEURISTICS, *SWITCHES, ""):
        means, lasts, taken = zip(
            *(measured(one, seconds, (part,) * bool(part)) for one in programs), strict=True
        )
        figures = f"{mean(means):.1%} | {mean(lasts):.1%} | {lasts.count(0)} | {geometric_mean(taken):.1f}"
        print(f"| {part.replace('_', ' ') or 'nothing'} | {figures} |", flush=True)


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
