"""Rotating workforce instances in CP-SAT, a Boolean for each day and shift, and a checker of schedules.

Neither uses any of rosterdsl. `python -m benchmarks.cpsat.rotating SECONDS FILE...` prints the answers.
"""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple


class Instance(NamedTuple):
    """`runs` holds the marks of each kind of run, with its least and greatest length."""

    week: int
    weeks: int
    shifts: list[str]
    demand: list[list[int]]
    runs: list[tuple[set[str], int, int]]
    forbidden: list[list[str]]
    rules_text: list[str]

    @classmethod
    def read(cls, path: Path) -> Instance:
        lines = [line for line in map(str.strip, path.read_text().splitlines()) if line and line[0] != "#"]
        week, weeks, count = map(int, lines[:3])
        demand = [list(map(int, line.split())) for line in lines[3 : 3 + count]]
        rest = [line.split() for line in lines[3 + count :]]
        shifts = [words[0] for words in rest[:count]]
        marks = [*({shift} for shift in shifts), {"-"}, set(shifts)]
        runs = [(held, int(words[-2]), int(words[-1])) for held, words in zip(marks, rest, strict=False)]
        return cls(week, weeks, shifts, demand, runs, rest[count + 3 :], lines[3 + count :])

    def allows(self, rows: Sequence[Sequence[str]]) -> bool:
        ring = [mark for row in rows for mark in row]
        for held, least, most in self.runs:
            inside = [mark in held for mark in ring]
            if all(inside):
                return False
            turned = inside[inside.index(False) :] + inside[: inside.index(False)]
            if any(is_in and not least <= len(list(run)) <= most for is_in, run in groupby(turned)):
                return False
        counts = [
            [sum(row[day] == shift for row in rows) for day in range(self.week)] for shift in self.shifts
        ]
        return (len(rows), counts) == (self.weeks, self.demand) and not any(
            all(ring[(first + n) % len(ring)] == mark for n, mark in enumerate(marks))
            for marks in self.forbidden
            for first in range(len(ring))
        )


def decide(path: Path, limit: float) -> tuple[str, float]:
    from ortools.sat.python import cp_model

    began, instance, model = time.perf_counter(), Instance.read(path), cp_model.CpModel()
    days = instance.week * instance.weeks
    has = {mark: [model.new_bool_var("") for _ in range(days)] for mark in ("-", *instance.shifts)}
    for day in range(days):
        model.add_exactly_one(line[day] for line in has.values())
    for shift, row in zip(instance.shifts, instance.demand, strict=True):
        for day, need in enumerate(row):
            model.add(sum(has[shift][day :: instance.week]) == need)
    for held, least, most in instance.runs:
        inside = has[min(held)] if len(held) == 1 else [~off for off in has["-"]]
        for first in range(days):
            model.add_bool_or([~inside[(first + n) % days] for n in range(most + 1)])
            for n in range(1, least):
                model.add_bool_or([inside[first - 1], ~inside[first], inside[(first + n) % days]])
    for marks in instance.forbidden:
        for first in range(days):
            model.add_bool_or([~has[mark][(first + n) % days] for n, mark in enumerate(marks)])
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 2
    answer = {cp_model.OPTIMAL: "yes", cp_model.INFEASIBLE: "no"}.get(solver.solve(model), "undecided")
    return answer, time.perf_counter() - began


if __name__ == "__main__":
    print(json.dumps([decide(Path(name), float(sys.argv[1])) for name in sys.argv[2:]]))
