"""Dates as people and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

from attrs import frozen

from rosterdsl.formats.tables.cells import Cell

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = "january february march april may june july august september october november december".split()  # noqa: SIM905
_SERIAL_ZERO = date(1899, 12, 30)

_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}"
_MONTH = rf"(?P<month>(?:{'|'.join(month[:3] for month in _MONTHS)})[a-z]{{0,6}})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_MIDNIGHT = r"(?:[ t](?:0?0:00(?::00(?:\.0+)?)?z?|12:00(?::00)? ?am))?"
_FORMS = [
    re.compile(rf"(?:(?P<weekday>{_WEEKDAY})\.?,? )?{form}{_MIDNIGHT}", re.IGNORECASE | re.ASCII)
    for form in (
        r"(?P<year>\d{4})[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?)\.?",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<serial>[3-6]\d{4})(?:[.,]0+)?",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}?",
        rf"(?P<one>\d\d?)/(?P<other>\d\d?)(?:/{_YEAR})?",
        rf"(?P<one>\d\d?)-(?P<other>\d\d?)-{_YEAR}",
        rf"{_DAY}[ /-]?{_MONTH}(?:,?[ /-]?{_YEAR})?",
        rf"{_MONTH}[ -]{_DAY}(?:,?[ -]{_YEAR})?",
    )
]


def is_date(text: str) -> bool:
    """Whether it has the form of a date; there may still be no such day."""
    return _parts(text) is not None


def weekday_of(text: str) -> int | None:
    word = text.lower().removesuffix(".").removesuffix("s")
    found = [day for day, name in enumerate(_DAYS) if name.startswith(word)]
    return found[0] if len(found) == 1 and len(word) > 1 else None


def is_weekday(text: str) -> bool:
    return weekday_of(text) is not None or text.upper() in ("M", "T", "W", "F", "S")


@frozen
class Calendar:
    """Reads one table's dates, which are expected from `first` to `last`.

    `day_first` holds the orders of day and month that `03/04/2027` may still have in this table.
    """

    first: date
    last: date
    day_first: tuple[bool, ...] = (True, False)

    @classmethod
    def settled_by(
        cls, cells: Sequence[Cell], first: date, last: date, consecutive: bool = False
    ) -> Calendar:
        """A table keeps to one order, so all its dates together may settle what one of them cannot."""
        calendar = cls(first, last)
        doubtful = [parts for cell in cells if "one" in (parts := _parts(cell.text) or {})]
        readings = {order: [calendar._date(parts, order) for parts in doubtful] for order in (True, False)}
        real = {order: [day for day in days if day] for order, days in readings.items() if all(days)}
        if consecutive:
            real = {order: days for order, days in real.items() if _are_consecutive(days)} or real
        within = [order for order, days in real.items() if all(first <= day <= last for day in days)]
        return cls(first, last, tuple(within or real or readings))

    def read(self, cell: Cell) -> date:
        parts = _parts(cell.text)
        hint = f"write it as {self.first.isoformat()} or {self.first.day} {self.first:%b %Y}"
        if parts is None:
            message = f"`{cell.text}` is not a date" if cell else "the date is missing"
            raise cell.error("bad-date", message, hint)
        days = sorted({day for order in self.day_first if (day := self._date(parts, order))})
        if not days:
            lacks_year = "year" not in parts and "serial" not in parts
            reason = "needs its year" if lacks_year else "is not a date in the calendar"
            raise cell.error("bad-date", f"`{cell.text}` {reason}", hint)
        if len(days) > 1:
            one, other = (f"{day.day} {day:%B %Y}" for day in days)
            message = f"`{cell.text}` is ambiguous: it could be {one} or {other}"
            raise cell.error("ambiguous-date", message, f"write {days[0]} or {days[1]}")
        if "weekday" in parts and weekday_of(parts["weekday"]) != days[0].weekday():
            raise cell.error(
                "bad-date", f"`{cell.text}` is a {days[0]:%A}", "correct the weekday or the date"
            )
        return days[0]

    def _date(self, parts: dict[str, str], day_first: bool) -> date | None:
        if "serial" in parts:
            return _SERIAL_ZERO + timedelta(int(parts["serial"]))
        keys = ("day", "month") if "day" in parts else ("one", "other") if day_first else ("other", "one")
        day, month = int(parts[keys[0]]), _month_number(parts[keys[1]])
        if year := parts.get("year"):
            return _real_date(int(year) + (2000 if len(year) == 2 else 0), month, day)
        candidates = (_real_date(year, month, day) for year in range(self.first.year, self.last.year + 1))
        within = [each for each in candidates if each and self.first <= each <= self.last]
        return within[0] if len(within) == 1 else None


def _are_consecutive(days: Sequence[date]) -> bool:
    return all((later - earlier).days == 1 for earlier, later in pairwise(days))


def _parts(text: str) -> dict[str, str] | None:
    if any(map(str.isdigit, text[:40])):
        for form in _FORMS:
            if match := form.fullmatch(text):
                return {key: part for key, part in match.groupdict().items() if part}
    return None


def _month_number(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((number for number, name in enumerate(_MONTHS, 1) if name.startswith(text.lower())), 0)


def _real_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None
