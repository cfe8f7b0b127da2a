"""What each part of the search is worth: `python -m benchmarks.parts WORK FILE...`.

Each is switched off in turn. Runs have one thread, and are limited and timed by their work, of which a unit
is about a second. So they repeat exactly, and only the seed is noise. The *mean gap* is averaged over the
work allowed, and is 100% until there is a roster.
"""

from __future__ import annotations

import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from statistics import geometric_mean, mean

import numpy as np

import rosterdsl
from rosterdsl.engine.clock import SECOND, Clock, Stopped
from rosterdsl.engine.formulation.assembly import build_instance
from rosterdsl.engine.formulation.instance import Instance
from rosterdsl.engine.search.board import Blackboard
from rosterdsl.engine.search.scheduler import Searcher
from rosterdsl.engine.search.subtree import Subtree
from rosterdsl.engine.search.tuning import Tuning
from rosterdsl.rotation.any_problem import program_of

HEURISTICS = ("annealing", "auctions", "dives", "rebuilding")
SWITCHES = ("arc_fixing", "day_bound", "rough_root", "loose_root")
RUNS = [((), 0), ((), 1), *(((part,), 0) for part in (*HEURISTICS, *SWITCHES))]  # what is off, and the seed
Figures = tuple[float, float, float]  # the mean gap, the last gap, and the work done


def measured(instance: Instance, tuning: Tuning, work: float, seed: int) -> Figures:
    board, clock = Blackboard(instance, [Subtree()], tuning), Clock(work_limit=work * SECOND)
    searcher = Searcher(instance, board, clock, np.random.default_rng(seed), "alone")
    gap, area, done = 1.0, 0.0, 0.0
    while gap and done < work:
        with suppress(Stopped):
            searcher.take_turn()
        before, done = done, min(work, clock.work / SECOND)
        area += gap * (done - before)
        gap = 1.0 if board.incumbent is None else (board.cost - board.bound) / max(board.cost, 1)
    return area / work, gap, done


def of_file(work: float, file: str) -> list[Figures]:
    instance, _ = build_instance(program_of(rosterdsl.load(file)))
    return [measured(instance, Tuning(**dict.fromkeys(without)), work, seed) for without, seed in RUNS]


def main(work: float, files: list[str]) -> None:
    with ProcessPoolExecutor() as pool:
        by_file = list(pool.map(partial(of_file, work), files))
    print("| Without | Mean gap | Last gap | Proven | Work |\n|---|--:|--:|--:|--:|")
    for (without, seed), figures in zip(RUNS, zip(*by_file, strict=True), strict=True):
        means, lasts, done = zip(*figures, strict=True)
        name = "".join(without).replace("_", " ") or f"nothing, seed {seed}"
        gaps = f"{mean(means):.1%} | {mean(lasts):.1%}"
        print(f"| {name} | {gaps} | {lasts.count(0)} | {geometric_mean(done):.2f} |")


if __name__ == "__main__":
    main(float(sys.argv[1]), sys.argv[2:])
