"""Rotating workforce instances, beside a CP-SAT model.

    python -m benchmarks.rotating FOLDER [--cpsat-every 10] [--cpsat-limit 2]

FOLDER has `instances/` and `known.csv`. Times run from the file to the result, in one process that has
already solved one. CP-SAT runs in a process of its own, since OR-Tools and CBC cannot share one.
"""

from __future__ import annotations

import argparse
import csv
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.cpsat.rotating import Instance

ANSWERS = {"optimal": "yes", "infeasible": "no"}
UNPROVEN: list[str] = []  # instances whose clash is not known to be minimal


def ours(path: Path, limit: float) -> tuple[str, float]:
    """The answer, and the seconds that it took with the clash if there is one. A rotation is checked."""
    import rosterdsl

    began = time.perf_counter()
    result = rosterdsl.solve(rosterdsl.load(path), time_limit=limit)
    seconds = time.perf_counter() - began
    UNPROVEN.extend([path.stem] * bool(result.clash and not result.clash.minimal))
    if result.roster:
        rows = [[duty[0].shift if duty else "-" for duty in row] for row in result.roster.lines.values()]
        if not Instance.read(path).allows(rows):
            return "wrong", seconds
    return ANSWERS.get(result.status, "undecided"), seconds


def report(label: str, known: dict[str, str], found: dict[str, tuple[str, float]]) -> int:
    """Prints a line, and returns how many answers are wrong."""
    right = sum(answer == known[name] for name, (answer, _) in found.items())
    undecided = sum(answer == "undecided" for answer, _ in found.values())
    times = [seconds for _, seconds in found.values()]
    slowest = max(found, key=lambda name: found[name][1])
    print(
        f"{label}: {right} of {len(found)} right, {undecided} open; mean {statistics.mean(times):.3f} s, "
        f"median {statistics.median(times):.3f} s, most {max(times):.2f} s ({slowest})"
    )
    return len(found) - right - undecided


def scaled(instance: Instance, people: int) -> str:
    """The same rules and shares of cover, for more people."""
    demand = [[need * people // instance.weeks for need in row] for row in instance.demand]
    lines = [instance.week, people, len(demand), *(" ".join(map(str, row)) for row in demand)]
    return "\n".join(map(str, [*lines, *instance.rules_text]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--cpsat-every", type=int, default=10, help="0 leaves CP-SAT out")
    parser.add_argument("--cpsat-limit", type=float, default=2)
    parser.add_argument("--only-sample", action="store_true", help="run ours on CP-SAT's sample alone")
    options = parser.parse_args()
    with (options.folder / "known.csv").open() as file:
        known = {row["instance"]: row["feasible"] for row in csv.DictReader(file)}
    paths = {name: options.folder / "instances" / f"{name}.txt" for name in known}
    sample, first = list(known)[:: options.cpsat_every or 1], next(iter(paths.values()))
    ours(first, options.time_limit)
    found = {
        name: ours(paths[name], options.time_limit) for name in (sample if options.only_sample else known)
    }
    wrong = report("rosterdsl", known, found)
    for answer in ("yes", "no"):
        report(f"  where the answer is {answer}", known, {n: found[n] for n in found if known[n] == answer})
    print(f"  clashes that are not known to be minimal: {len(UNPROVEN)}")
    with tempfile.TemporaryDirectory() as folder:
        large = Path(folder, "large.txt")
        large.write_text(scaled(Instance.read(first), 500))
        answer, seconds = ours(large, options.time_limit)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{first.stem} for 500 people: {answer} in {seconds:.2f} s; the whole run took {peak:.0f} MB at most"
    )
    if options.cpsat_every:
        command = [sys.executable, "-m", "benchmarks.cpsat.rotating", str(options.cpsat_limit)]
        run = subprocess.run(
            [*command, *(paths[n] for n in sample)], capture_output=True, text=True, check=True
        )
        report("rosterdsl on the sample", known, {name: found[name] for name in sample})
        wrong += report("CP-SAT on the sample", known, dict(zip(sample, json.loads(run.stdout), strict=True)))
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
