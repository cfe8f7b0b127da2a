"""`run of work`: the length of each unbroken run."""

from __future__ import annotations

from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import AWAY, OUTSIDE, SKIPPED, Runs
from rosterdsl.model.measures import Run


def meter(line: Line, measure: Run) -> Runs:
    context, inside = line.context, line.matching(measure.entry)

    def marks(day: int) -> Row:
        if not context.lookup.is_on(measure.on, context.date(day)):
            return (SKIPPED,) * len(inside[day])
        return tuple(1 if is_in else AWAY if day in line.away else OUTSIDE for is_in in inside[day])

    table = context.table(("runs", inside, measure.on, line.away), marks)
    return Runs(table, noun="in a row", on=measure.on)
