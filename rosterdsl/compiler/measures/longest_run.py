"""`longest run of off`."""

from __future__ import annotations

from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Peak, Tracker
from rosterdsl.model.measures import LongestRun


def meter(line: Line, measure: LongestRun) -> Peak:
    table = line.matching(measure.entry)

    def add(length: int, day: int, duty: int) -> tuple[int, int]:
        length = length + 1 if table[day][duty] else 0
        return length, length

    tracker = Tracker(0, add, lambda length, _: (length + 1, length + 1))
    return Peak(("longest run", table), lambda _: tracker, 1, noun="in a row")
