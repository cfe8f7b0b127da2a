"""When shifts start and end, and how long they are paid, across midnight and clock changes."""

from __future__ import annotations

from datetime import date, datetime, time, timedelta, tzinfo
from functools import cache

from rosterdsl.model.problem import Problem, Shift
from rosterdsl.model.selectors import MINUTES_A_DAY, ClockRange


def clock_span(times: ClockRange) -> tuple[int, int]:
    """The start and end in clock minutes after the first midnight, so that the end is the later."""
    return times.start, times.end + MINUTES_A_DAY * (times.later + (times.end <= times.start))


def moment(problem: Problem, on: date, minutes: int) -> datetime:
    """When the clock reads that many minutes past a date's midnight; aware if there is a time zone."""
    zone = _zone(problem.timezone) if problem.timezone else None
    return datetime.combine(on, time(), zone) + timedelta(minutes=minutes)


@cache
def _zone(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo  # many problems have no time zone

    return ZoneInfo(name)


def minutes_between(start: datetime, end: datetime) -> int:
    """Real time. Plain subtraction of two times in one zone would miss a clock change."""
    change = (end.utcoffset() or timedelta()) - (start.utcoffset() or timedelta())
    return (end.replace(tzinfo=None) - start.replace(tzinfo=None) - change) // timedelta(minutes=1)


def shift_interval(problem: Problem, shift: Shift, on: date) -> tuple[datetime, datetime] | None:
    """The start and end of a shift on a date, or None if it has no clock times."""
    if shift.times is None:
        return None
    start, end = clock_span(shift.times)
    return moment(problem, on, start), moment(problem, on, end)


def paid_minutes(problem: Problem, shift: Shift, on: date) -> int:
    """A clock change during the shift moves its paid time too."""
    if shift.times is None:
        return shift.paid or 0
    start, end = clock_span(shift.times)
    paid = end - start if shift.paid is None else shift.paid
    if problem.timezone is None:
        return paid
    elapsed = minutes_between(moment(problem, on, start), moment(problem, on, end))
    return max(0, paid + elapsed - (end - start))
