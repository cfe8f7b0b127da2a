"""Dates as people and spreadsheets write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise

from attrs import frozen

from rosterdsl.files.text import record_date
from rosterdsl.formats.tables.cells import Cell
from rosterdsl.formats.tables.languages import MONTHS, WEEKDAYS, languages, plain, words_in

_ENOUGH_TO_SETTLE = 3  # dates that all fall in the period in one order, and not in the other
_LEAST_MONTH = 28
_MOST_WORDS = 30
_OR_STATE = "; for a roster, you can put `#order=dmy` or `#order=mdy` after the file's name"
_SERIAL_ZERO = date(1899, 12, 30)

_WEEKDAY = r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}"
_MONTH = rf"(?P<month>(?:{'|'.join(month[:3] for month in MONTHS)})[a-z]{{0,6}})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_MIDNIGHT = r"(?:[ t](?:0?0:00(?::00(?:\.0+)?)?z?|12:00(?::00)? ?am))?"
_FORMS = [  # compiled as they are needed
    rf"(?ai)(?:(?P<weekday>{_WEEKDAY})\.?,? )?{form}{_MIDNIGHT}"
    for form in (
        r"(?P<year>\d{4})[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<day>\d\d?)\.?",
        r"(?:(?P<year>\d{4}) ?[年년] ?)?(?P<month>\d\d?) ?[月월] ?(?P<day>\d\d?) ?[日일]?",
        r"(?P<day>\d\d?)[ -](?P<month>\d\d?)[月월]",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<serial>[3-6]\d{4})(?:[.,]0+)?",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}?",
        r"(?P<day>[0-2]\d|3[01])\.(?P<month>0[1-9]|1[0-2])",
        r"(?P<one>[0-3]\d)-(?P<other>[0-3]\d)",
        rf"(?P<one>\d\d?)/(?P<other>\d\d?)(?:/{_YEAR})?",
        rf"(?P<one>\d\d?)-(?P<other>\d\d?)-{_YEAR}",
        rf"{_DAY}[ /-]?{_MONTH}(?:,?[ /-]?{_YEAR})?",
        rf"{_MONTH}[ -]{_DAY}(?:,?[ -]{_YEAR})?",
    )
]


# In other languages: a weekday before or after a date in figures, and a day's number among words.
_BESIDE_A_WORD = re.compile(
    r"(?P<before>[^\d,;]{1,14},? )?(?P<date>\d.{2,14}?)(?P<after> ?\(\D{1,14}\)| \D{1,14})?"
)
_AMONG_WORDS = re.compile(
    r"\D{0,30}?(?:(?P<early>\d{4})\D{1,20})?(?P<day>\d\d?)(?:\D{1,30}(?P<year>\d{4}|\d\d))?\D{0,30}"
)


def is_date(text: str, *, eager: bool = False) -> bool:
    """Whether it has the form of a date; there may still be no such day.

    Only if `eager` is the like of `3. März` looked up, since any word with a number has that form.
    """
    return _parts(text, eager) is not None


def weekday_of(text: str) -> int | None:
    word = text.lower().removesuffix(".").removesuffix("s")
    found = [day for day, name in enumerate(WEEKDAYS) if name.startswith(word)]
    return found[0] if len(found) == 1 and len(word) > 1 else None


def any_weekday_of(text: str) -> int | None:
    """In any language, as long as those that know the word agree on it."""
    if (day := weekday_of(text)) is not None or not 1 < len(word := plain(text)) < 20:
        return day
    days = {day for each in languages() for day, names in enumerate(each.weekdays) if word in names}
    return next(iter(days)) if len(days) == 1 else None


@frozen
class Calendar:
    """Reads one table's dates, which are expected from `first` to `last`.

    `day_first` holds the orders of day and month that `03/04/2027` may still have in this table.
    `by_period` says that nothing but the expected dates ruled the other order out. In a run of dates, one
    that has no year and is not expected takes the nearest.
    """

    first: date
    last: date
    day_first: tuple[bool, ...] = (True, False)
    by_period: bool = False
    is_run: bool = False

    @classmethod
    def settled_by(
        cls,
        cells: Sequence[Cell],
        first: date,
        last: date,
        consecutive: bool = False,
        orders: tuple[bool, ...] = (True, False),
        is_guess: bool = False,
    ) -> Calendar:
        """A table keeps to one order, so all its dates together may settle what one of them cannot."""
        calendar = cls(first, last, is_run=consecutive)
        doubtful = [parts for cell in cells if "one" in (parts := _parts(cell.text) or {})]
        readings = {order: [calendar._date(parts, order) for parts in doubtful] for order in orders}
        real = {order: [day for day in days if day] for order, days in readings.items() if all(days)}
        real = {order: days for order, days in real.items() if all(map(_suits, doubtful, days))} or real
        if consecutive:
            real = {order: days for order, days in real.items() if _are_consecutive(days)} or real
        within = [order for order, days in real.items() if all(first <= day <= last for day in days)]
        within = [] if is_guess else within
        by_period = len(within) == 1 and len(real) == 2 and len({*real[True]}) < _ENOUGH_TO_SETTLE
        return cls(first, last, tuple(within or real or readings), by_period, consecutive)

    def read(self, cell: Cell) -> date:
        parts = _parts(cell.sound().text, eager=True)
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
            one, other = map(_in_words, days)
            message = f"`{cell.text}` is ambiguous: it could be {one} or {other}"
            raise cell.error("ambiguous-date", message, f"write {days[0]} or {days[1]}{_OR_STATE}")
        other_day = self._date(parts, not self.day_first[0]) if self.by_period and "one" in parts else None
        if other_day and other_day != days[0]:
            message = f"`{cell.text}` was read as {_in_words(days[0])}, only because that is in the period"
            cell.warn("date-order", message, f"for {_in_words(other_day)}, write {other_day}")
        if not _suits(parts, days[0]):
            raise cell.error(
                "bad-date", f"`{cell.text}` is a {days[0]:%A}", "correct the weekday or the date"
            )
        if "one" in parts or not has_year(cell.text):
            record_date(cell.at, cell.text, days[0])
        return days[0]

    def _date(self, parts: dict[str, str], day_first: bool) -> date | None:
        if "serial" in parts:
            return _SERIAL_ZERO + timedelta(int(parts["serial"]))
        if "months" in parts:  # `listopad` is October in one language and November in another
            alike = {key: part for key, part in parts.items() if key != "months"}
            days = [self._date(alike | {"month": month}, True) for month in parts["months"].split()]
            days = [day for day in days if day and (len(days) == 1 or self.first <= day <= self.last)]
            return days[0] if len(days) == 1 else None
        keys = ("day", "month") if "day" in parts else ("one", "other") if day_first else ("other", "one")
        day, month = int(parts[keys[0]]), _month_number(parts[keys[1]])
        if year := parts.get("year"):
            return _real_date(int(year) + (2000 if len(year) == 2 else 0), month, day)
        candidates = (_real_date(year, month, day) for year in range(self.first.year, self.last.year + 1))
        within = [each for each in candidates if each and self.first <= each <= self.last]
        if not within and self.is_run:
            return min(
                filter(None, self._near(month, day)), key=lambda each: abs(each - self.first), default=None
            )
        return within[0] if len(within) == 1 else None

    def _near(self, month: int, day: int) -> list[date | None]:
        return [_real_date(self.first.year + step, month, day) for step in (-1, 0, 1)]


def _suits(parts: dict[str, str], day: date) -> bool:
    return str(day.weekday()) in parts.get("weekdays", "0123456")


def has_year(text: str) -> bool:
    return not {"year", "serial"}.isdisjoint(_parts(text, eager=True) or ())


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _are_consecutive(days: Sequence[date]) -> bool:
    """But for weekends and such gaps. With day and month the wrong way round, they are months apart."""
    return all((later - earlier).days < _LEAST_MONTH for earlier, later in pairwise(sorted(days)))


@lru_cache(maxsize=4096)
def _parts(text: str, eager: bool = False) -> dict[str, str] | None:
    if len(text) > 60 or not any(map(str.isdigit, text)):
        return None
    text = re.sub(r"\d", lambda digit: str(int(digit[0])), unicodedata.normalize("NFKC", text))
    if (parts := _plain_parts(text)) or re.search(r"[;|]|,\S", text):  # as in a line that is yet to be split
        return parts
    return _with_foreign_weekday(text) or _with_foreign_month(text, eager)


def _plain_parts(text: str) -> dict[str, str] | None:
    for form in _FORMS:
        if match := re.fullmatch(form, text):
            parts = {key: part for key, part in match.groupdict().items() if part}
            if "weekday" in parts:
                parts["weekdays"] = str(weekday_of(parts["weekday"]))
            # The like of `mars` and `Montag` only begins as an English word does.
            month = parts.get("month", "1")
            is_english = parts.get("weekdays") != "None" and (month.isdigit() or _month_number(month))
            return parts if is_english else None
    return None


def _with_foreign_weekday(text: str) -> dict[str, str] | None:
    match = _BESIDE_A_WORD.fullmatch(text)
    words = words_in(f"{match['before'] or ''} {match['after'] or ''}") if match else []
    if not (match and 0 < len(words) <= 2 and (parts := _plain_parts(match["date"]))):
        return None
    days = _weekdays_named(" ".join(words))
    return parts | {"weekdays": "".join(map(str, days))} if days else None


@lru_cache(maxsize=256)
def _weekdays_named(words: str) -> set[int]:
    weeks = (enumerate(language.weekdays) for language in languages())
    named = ((day, name) for week in weeks for day, names in week for name in names if name[:1] == words[:1])
    return {day for day, name in named if " ".join(words_in(name)).startswith(words)}


def _with_foreign_month(text: str, eager: bool) -> dict[str, str] | None:
    match, words = _AMONG_WORDS.fullmatch(text), words_in(text)
    year = match and (match["early"] or match["year"])
    if not (match and any(len(word) > 2 for word in words) and (eager or len(year or "") == 4)):
        return None
    months: set[int] = set()
    days: set[int] = set()
    exact: set[int] = set()  # `lun. 4 mai` is also short for an Irish date, but only loosely
    for language in languages():
        telling = [word for word in words if word not in language.fillers]
        for place, word in enumerate(telling):
            weekday = " ".join(telling[:place] + telling[place + 1 :])
            fitting = language.weekdays_of(weekday) or language.weekdays_of(weekday.replace(" ", "-"))
            bare = (word.removeprefix(filler) for filler in ("", *language.fillers))  # as `in` is in Hebrew
            if (named := {month for each in bare for month in language.months_of(each)}) and (
                fitting or not weekday
            ):
                months |= named
                exact |= named if any(weekday in names for names in language.weekdays) else set()
                days |= fitting or set(range(7))
    parts = {
        "day": match["day"],
        "months": " ".join(map(str, sorted(exact or months))),
        "weekdays": "".join(map(str, days)),
    }
    return parts | ({"year": year} if year else {}) if months else None


def _month_number(text: str) -> int:
    if text.isdigit():
        return int(text)
    return next((number for number, name in enumerate(MONTHS, 1) if name.startswith(text.lower())), 0)


def _real_date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def dates_in(cell: Cell) -> Iterator[Cell]:
    """The dates among other words, from left to right, each as long as it can be."""
    words = cell.text.split()[:_MOST_WORDS] if any(map(str.isdigit, cell.text)) else []
    start = 0
    while start < len(words):
        texts = ((stop, " ".join(words[start:stop]).strip(",:()")) for stop in range(start + 6, start, -1))
        start, text = next(
            (each for each in texts if is_date(each[1], eager=" " in each[1])), (start + 1, "")
        )
        if text:
            yield cell.holding(text)
