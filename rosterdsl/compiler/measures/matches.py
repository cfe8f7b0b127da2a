"""`matches of NAME`: a pulse on the last day of each."""

from __future__ import annotations

from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Pulses
from rosterdsl.compiler.personal.patterns import patterns_named, tracker
from rosterdsl.model.measures import Matches


def meter(line: Line, measure: Matches) -> Pulses:
    context, patterns = line.context, patterns_named(line, measure.pattern)

    def possible(day: int) -> int:
        return sum(context.lookup.is_on(entries[-1].on, context.date(day)) for entries in patterns)

    return Pulses(
        tracker(line, patterns), 0, possible, noun="found", reach=max(map(len, patterns), default=0)
    )
