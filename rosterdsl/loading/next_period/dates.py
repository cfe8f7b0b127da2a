"""Which period comes next, what it is called, and which dates it leaves behind."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, timedelta

from rosterdsl.model.diagnostics import Diagnostic
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Period, Problem

_DAY = timedelta(1)


def following(period: Period) -> Period:
    """As many whole months again, or else as many days."""
    first = period.last + _DAY
    if period.first.day != 1 or first.day != 1:
        return Period(first, first + timedelta(period.length - 1))
    month = 2 * (12 * first.year + first.month - 1) - (12 * period.first.year + period.first.month - 1)
    return Period(first, date(month // 12, month % 12 + 1, 1) - _DAY)


def stale_dates(old: Problem, new: Problem) -> Iterator[Diagnostic]:
    """Holidays that are now all past, and dates that could not be rewritten and now read otherwise."""
    tenures = {person.name: (person.starts, person.ends) for person in old.staff}
    for person in new.staff:
        for was, now in zip(tenures.get(person.name, ()), (person.starts, person.ends), strict=False):
            if was != now:
                message = f"a date of {person.name} was read as {was}, and would now be read as {now}"
                yield Diagnostic("date-order", message, person.at, f"write it as {was}", "warning")
    before, after = Lookup(old), Lookup(new)
    for named in new.date_sets:
        if before.days(named.dates) and not after.days(named.dates, range(MAX_DAYS)):
            message = f"all the dates of `{named.name}` are before {new.period.first}"
            yield Diagnostic("stale-dates", message, named.at, "add any that this period has", "warning")


def period_name(period: Period) -> str:
    """For a folder: `2027-04` for whole months, and otherwise the first date."""
    is_months = period.first.day == 1 == (period.last + _DAY).day
    return f"{period.first:%Y-%m}" if is_months else str(period.first)
