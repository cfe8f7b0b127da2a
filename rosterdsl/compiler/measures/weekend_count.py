"""`count of weekends worked`: a pulse on the first worked day of each."""

from __future__ import annotations

from bisect import bisect_right

from rosterdsl.compiler.context import Row
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Pulses
from rosterdsl.compiler.windows import weekends
from rosterdsl.model.measures import WeekendCount

FREE, COUNTED, REACHED = range(3)  # the weekend under way; by the clock, a shift may reach the next one


def meter(line: Line, measure: WeekendCount, since: int | None = None) -> Pulses:
    """The days of a weekend before `since` are no part of it."""
    context, weekend, every = line.context, line.terms.weekend, weekends(line)
    spans = [(max(one.first, line.first if since is None else since), one.last) for one in every]
    goes_on = {day: int(day < last) for first, last in spans for day in range(first, last + 1)}
    works, firsts = context.works, [first for first, last in spans if first <= last]

    def reaching(day: int) -> Row:
        following = firsts[bisect_right(firsts, day) :][:1]
        return tuple(
            any(end > context.minute(first) for _, end in own for first in following)
            for own in context.spans(day, weekend.at)
        )

    reaches = context.table(("reaching", *firsts), reaching) if weekend.by_the_clock else None

    def step(state: int, day: int, duty: int) -> tuple[int, int]:
        pulse = 0
        if day in goes_on:
            pulse = int(state == REACHED or (state == FREE and works[duty]))
            state = goes_on[day] if state or pulse else FREE
        return REACHED if reaches and state == FREE and reaches[day][duty] else state, pulse

    shared = context.shared(("weekends", reaches, *goes_on.items()), lambda: step)
    return Pulses(
        shared, FREE, lambda day: int(goes_on.get(day) == 0), noun="worked", reach=14, weekends=every
    )
