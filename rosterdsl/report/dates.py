"""Dates in reports: which ones are special, and how to name them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from datetime import date, timedelta

from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.selectors import DateRange

_MOST_SPANS = 6


def holidays_of(problem: Problem) -> dict[date, str]:
    """Each date in a `dates` set that has `holiday` in its name or lists single dates, with that name."""
    lookup, dates = Lookup(problem), problem.period.dates
    return {
        dates[day]: named.name
        for named in reversed(problem.date_sets)
        if "holiday" in named.name.lower()
        or all(isinstance(item, DateRange) and item.first == item.last for item in named.dates.items)
        for day in lookup.days(named.dates)
    }


def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def period_text(problem: Problem) -> str:
    if rotation := problem.rotation:
        return f"a rotation of {rotation.weeks} week{'s' * (rotation.weeks > 1)}"
    return _span_text(problem.period) + ", repeating" * problem.period.repeats


def _span_text(period: Period) -> str:
    first, last = period.first, period.last
    if first.day == 1 and (last + timedelta(1)).day == 1 and period.length <= 31:
        return f"{first:%B %Y}"
    return f"{day_text(first)} {first.year} to {day_text(last)} {last.year}"


def spans_of(dates: Iterable[date]) -> list[tuple[date, date]]:
    """The first and last of each run of dates."""
    spans: list[tuple[date, date]] = []
    for day in sorted(set(dates)):
        goes_on = spans and (day - spans[-1][1]).days == 1
        spans.append((spans.pop()[0] if goes_on else day, day))
    return spans


def dates_text(dates: Sequence[date]) -> str:
    """`2027-03-01..2027-03-04, 2027-03-09`, as a rule file has it."""
    texts = [str(first) if first == last else f"{first}..{last}" for first, last in spans_of(dates)]
    if len(texts) > _MOST_SPANS:
        texts[_MOST_SPANS - 2 : -1] = ["..."]
    return ", ".join(texts)


def week_blocks(dates: Sequence[date], most_days: int) -> list[range]:
    """Cuts the days into blocks of at most that many, or a week, each after the first from a Monday."""
    if len(dates) <= most_days:
        return [range(len(dates))]
    step = max(1, most_days // 7) * 7
    starts = range(-dates[0].weekday(), len(dates), step)
    return [range(max(start, 0), min(start + step, len(dates))) for start in starts]
