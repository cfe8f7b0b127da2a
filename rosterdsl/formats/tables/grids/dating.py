"""Gives each place of a header its date, and checks the weekdays against it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from rosterdsl.formats.tables.cells import Cell, read_each
from rosterdsl.formats.tables.grids.headers import Header
from rosterdsl.formats.tables.grids.strips import Sought
from rosterdsl.formats.tables.grids.titles import Months
from rosterdsl.formats.tables.languages import Language, languages, plain, words_in

Dates = dict[int, date | None]  # None for the 30th of February, where a template has 31 columns
_NAME_THE_MONTH = "name the month and year in a title above the days, such as `March 2027`"
_LATE, _EARLY = 22, 7  # a new month begins where the numbers fall from the one or above to the other or below


def whole_dates(headers: Sequence[Header], sought: Sought) -> list[Dates]:
    """The blocks of a sheet keep to one order of day and month."""
    cells = list({cell.text: cell for header in headers for cell in header.days.values()}.values())
    calendar = sought.calendar(cells)
    dates = dict(zip((cell.text for cell in cells), read_each(cells, calendar.read), strict=True))
    return [{place: dates[cell.text] for place, cell in header.days.items()} for header in headers]


def numbered_dates(
    headers: Sequence[Header], named: Months, sought: Sought, after: date | None
) -> list[Dates]:
    """For blocks that follow on from each other, and perhaps from an earlier one that ended on `after`."""
    cells = [cell for header in headers for cell in header.days.values()]
    numbers = [number for header in headers for number in (header.numbers or {}).values()]
    steps = _months_on(cells, numbers)
    focus = sought.focus

    def starting(month: int) -> list[date | None]:
        return [_date(month + step, number) for step, number in zip(steps, numbers, strict=True)]

    def merit(month: int) -> tuple[int, ...]:
        dates = starting(month)
        real = [day for day in dates if day] or [date.min]
        has_ends = all(
            day and (day + timedelta(1)).day == 1
            for day, step, later in zip(dates, steps, steps[1:], strict=False)
            if step < later
        )
        is_next = after is not None and real[0] == after + timedelta(1)
        in_title = sum(map(named.holds, real))
        in_focus = sum(focus.first <= day <= focus.last for day in real)
        return bool(in_title), is_next, has_ends, in_title, in_focus, -abs((real[-1] - focus.last).days)

    years = named.years or {focus.first.year, focus.last.year}
    years = {sought.stated.year} if sought.stated.year else years
    months = {12 * (year + step) + month for year in years for step in (-1, 0, 1) for month in range(12)}
    dates = iter(starting(max(sorted(months), key=merit)))
    return [{place: next(dates) for place in header.days} for header in headers]


def _months_on(cells: Sequence[Cell], numbers: Sequence[int]) -> list[int]:
    steps = [0]
    for cell, before, number in zip(cells[1:], numbers, numbers[1:], strict=False):
        if number <= before and not (before >= _LATE and number <= _EARLY):
            raise cell.error("bad-date", f"day {number} comes after day {before}", "correct the day's number")
        steps.append(steps[-1] + (number <= before))
    return steps


def _date(month: int, number: int) -> date | None:
    try:
        return date(month // 12, month % 12 + 1, number)
    except ValueError:
        return None


def check_words(header: Header, dates: Dates, why: str) -> None:
    """Weekdays, and the words among the numbers of days, must suit the dates in some one language."""
    real = {place: day for place, day in dates.items() if day}
    if header.numbers:
        _check({place: header.days[place] for place in real}, real, why, are_labels=True)
    if strip := header.weekdays:
        _check(
            {place: strip.cell(place) for place in real if place in strip.texts}, real, why, are_labels=False
        )


def _check(cells: Mapping[int, Cell], dates: Mapping[int, date], why: str, are_labels: bool) -> None:
    def suits(language: Language, text: str, day: date) -> bool:
        if not are_labels:
            return day.weekday() in language.weekdays_of(plain(text).strip("()"))
        words = [
            word
            for word in words_in(text)
            if word not in language.fillers and day.month not in language.months_of(word)
        ]
        return not words or any(day.weekday() in language.weekdays_of(mark.join(words)) for mark in " -")

    fewest, is_slip = list(cells), False
    for language in languages() if cells else ():
        wrong = [place for place, cell in cells.items() if not suits(language, cell.text, dates[place])]
        if not wrong:
            return
        fewest = min(fewest, wrong, key=len)
        # A letter of the ward's own, such as `R` for Thursday, contradicts nothing.
        contrary = [place for place in wrong if are_labels or language.weekdays_of(plain(cells[place].text))]
        is_slip |= len(contrary) <= len(cells) / 10 and len(wrong) <= 0.3 * len(cells)
    if fewest:
        cell, day = cells[fewest[0]], dates[fewest[0]]
        message = f"`{cell.text}` does not go with {day:%A} {day.day} {day:%B %Y}{why}"
        # Whole dates, or most of the weekdays, leave no doubt of what is meant.
        if not why or is_slip:
            cell.warn("wrong-weekday", message, "the date was taken; correct the weekday or the date")
        else:
            raise cell.error("bad-date", message, f"correct the weekdays, or {_NAME_THE_MONTH}")


def warn_of_no_month(header: Header, dates: Dates) -> None:
    if (first := next((place for place, day in dates.items() if day), None)) is not None:
        message = f"nothing names the month, so this was taken for {dates[first]}"
        header.days[first].warn("no-month", message, _NAME_THE_MONTH)
