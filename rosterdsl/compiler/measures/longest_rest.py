"""`longest rest`: the longest unbroken time without work."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rosterdsl.compiler.allowance import Allowance
from rosterdsl.compiler.context import Context, Span
from rosterdsl.compiler.line import Line
from rosterdsl.compiler.measures.meters import Peak, Tracker, edges
from rosterdsl.compiler.windows import Window
from rosterdsl.model.measures import LongestRest
from rosterdsl.model.selectors import MINUTES_A_DAY

LONGEST_DAY = MINUTES_A_DAY + 120  # where clocks go back the furthest


def meter(line: Line, measure: LongestRest) -> Peak:
    context = line.context
    context.spans(0, measure.at)

    def tracker(window: Window) -> Tracker:
        """It holds the minute at which the present rest began, or will."""
        whole = window.whole
        opens, closes = window.minutes or (context.minute(whole.start), context.minute(whole.stop))

        def add(since: int, day: int, duty: int) -> tuple[int, int]:
            rests = rests_between(since, context.spans(day, measure.at)[duty], context.minute(day + 1))
            return rests[-1][0], max(min(end, closes) - start for start, end in rests)

        return Tracker(opens, add, lambda since, day: add(since, day, 0))

    def openings(day: int, length: int, side: Allowance | None) -> set[int]:
        """A rest stops serving a minimum as soon as too little of it is left in the window."""
        shifts, dawn = {span for own in context.spans(day, measure.at) for span in own}, context.minute(day)
        if side is not None and side.low is not None:
            return {dawn, *(start - side.low + 1 for start, _ in shifts)}
        return {dawn - 1, dawn, *edges(shifts, length, None)}

    def uncut(window: Window, duties: Sequence[int]) -> int:
        return longest_in(context, rests_until(line, measure, duties, line.days), window)

    lead = context.reach
    return Peak("longest rest", tracker, LONGEST_DAY, lead, openings, uncut, noun="of rest", reach=lead + 2)


def rests_until(line: Line, measure: LongestRest, duties: Sequence[int], stop: int) -> list[Span]:
    context = line.context
    shifts = (span for day in range(line.first, stop) for span in context.spans(day, measure.at)[duties[day]])
    return rests_between(context.minute(line.first), shifts, context.minute(stop))


def rests_between(since: int, shifts: Iterable[Span], until: int) -> list[Span]:
    """The last is the rest that is not over. It ends before it begins if a shift runs on past `until`."""
    rests = []
    for start, end in shifts:
        rests.append((since, start))
        since = max(since, end)
    return [*rests, (since, until)]


def longest_in(context: Context, rests: Iterable[Span], window: Window) -> int:
    """Of those that reach into a window's known days, each in full."""
    opens, closes = context.minute(window.first), context.minute(window.last + 1)
    return max([0, *(end - start for start, end in rests if start < closes and end > opens)])
