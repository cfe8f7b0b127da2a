"""`run of weekends worked` and `off`. A weekend is marked on the day that settles it."""

from __future__ import annotations

from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures import weekend_count
from rosterdsl.compiler.measures.meters import AWAY, OUTSIDE, SKIPPED, Runs
from rosterdsl.compiler.windows import weekends
from rosterdsl.model.measures import WeekendCount, WeekendRun


def meter(line: Line, measure: WeekendRun) -> Runs:
    every, counting = weekends(line), weekend_count.meter(line, WeekendCount()).step
    of_work = measure.kind == "worked"
    if_worked = 1 if of_work else OUTSIDE
    if_free = {
        one.last: OUTSIDE if of_work else 1 if line.away.isdisjoint(one.days) else AWAY for one in every
    }

    def step(before: int, day: int, duty: int) -> tuple[int, int]:
        state, pulse = counting(before, day, duty)
        if pulse:
            return state, if_worked
        return state, SKIPPED if before == weekend_count.COUNTED else if_free.get(day, SKIPPED)

    shared = line.context.shared((counting, if_worked, *if_free.items()), lambda: step)
    return Runs((shared, weekend_count.FREE), noun="in a row", weekends=every)
