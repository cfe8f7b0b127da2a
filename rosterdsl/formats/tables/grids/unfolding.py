"""Rewrites a sheet that spreads a day over several cells, or leaves its dates unsaid, as a plain one."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from attrs import evolve

from rosterdsl.formats.tables.cells import Cell, Row, Sheet
from rosterdsl.formats.tables.dates import any_weekday_of, dates_in, is_date
from rosterdsl.formats.tables.grids.strips import Sought, cells_of
from rosterdsl.formats.tables.languages import languages, plain
from rosterdsl.formats.tables.times import joined_times
from rosterdsl.formats.tables.vocabulary import is_a, mentions

_WEEK_NUMBER = re.compile(r"(?:(\d{4})-?(?=W))?([^\W\d]{1,12})?\.? ?(\d\d?)", re.IGNORECASE)
_SHORTEST_WEEK = 5


def unfolded(sheet: Sheet, sought: Sought) -> Sheet:
    paired = evolve(sheet, rows=list(_paired_times(sheet)))
    return evolve(sheet, rows=list(_dated_weeks(paired, sought)))


def _paired_times(sheet: Sheet) -> Iterator[Row]:
    """`Start` and `End` under each day become one cell. Their hours and breaks are left out."""
    starts: list[int] = []
    spare: list[int] = []
    for row in sheet.rows:
        texts = row.texts
        headed = [
            n
            for n in texts
            if len(texts[n]) < 12 and is_a(texts[n], "start") and is_a(texts.get(n + 1, ""), "end")
        ]
        if len(headed) > 1:
            starts, spare = headed, [n for n in texts if n > headed[0] and is_a(texts[n], "hours")]
            continue
        kept = {n: text for n, text in texts.items() if n not in spare and n - 1 not in starts}
        for place in starts:
            kept[place] = joined_times(row.cell(place), row.cell(place + 1))
        if kept := {n: text for n, text in sorted(kept.items()) if text}:
            yield evolve(row, texts=kept) if starts else row


def _weekdays_in(row: Row) -> dict[int, int]:
    """By place, if the row has a run of them and no figures."""
    if not _SHORTEST_WEEK <= len(row.texts) <= 12:
        return {}
    words = {n: plain(text) for n, text in row.texts.items() if not any(map(str.isdigit, text))}
    if len(set(words.values())) < _SHORTEST_WEEK or not any(map(_names_a_day, words.values())):
        return {}
    for language in languages():
        for first in range(7):
            named = {
                n: (first + n) % 7
                for n, word in words.items()
                if (first + n) % 7 in language.weekdays_of(word)
            }
            named = {n: day for n, day in named.items() if len(words[n]) > 1}
            if _SHORTEST_WEEK <= len(named) <= 7 and max(named) - min(named) < len(named):
                return named
    return {}


def _names_a_day(word: str) -> bool:
    return any_weekday_of(word) is not None


def _is_week_number(text: str) -> bool:
    return bool((match := _WEEK_NUMBER.fullmatch(text)) and match[2] and is_a(match[2], "week"))


def _is_week(cell: Cell, is_headed: bool) -> bool:
    match = _WEEK_NUMBER.fullmatch(cell.text)
    return bool(match and (is_a(match[2], "week") if match[2] else is_headed)) or (
        is_headed and is_date(cell.text)
    )


def _dated_weeks(sheet: Sheet, sought: Sought) -> Iterator[Row]:
    """Under bare weekdays, each week that a row names by its number or its first date gets a row of dates."""
    margin = (text for row in sheet.rows[:30] for text in list(row.texts.values())[:3])
    has_weeks = any(mentions(text, "week") or _is_week_number(text) for text in margin)
    top = next((n for n, row in enumerate(sheet.rows[:30]) if has_weeks and _weekdays_in(row)), None)
    if top is None:
        yield from sheet.rows
        return
    header, weekdays = sheet.rows[top], _weekdays_in(sheet.rows[top])
    sides = range(min(weekdays))
    headed = next(
        (n for n in sides if mentions(header.cell(n).text, "week") and not _is_week(header.cell(n), False)),
        None,
    )
    labels = {row: cell for row in sheet.rows for n in sides if _is_week(cell := row.cell(n), n == headed)}
    beside = sheet.rows[max(0, top - 1) : top + 2]
    is_dated = any(
        all(row.cell(n).text.isdigit() or is_date(row.cell(n).text) for n in weekdays) for row in beside
    )
    if not labels or is_dated:
        yield from sheet.rows
        return
    titles = [
        cell
        for row in sheet.rows[: top + 1]
        for cell in cells_of(row)
        if row not in labels or cell.index != labels[row].index
    ]
    firsts = _first_days(list(labels.values()), titles, weekdays[min(weekdays)], sought)
    has_names = any(
        n != headed and n in row.texts and not (row in labels and labels[row].index == n)
        for row in sheet.rows[top + 1 :]
        for n in sides
    )
    headings = {
        n: text
        for n, text in header.texts.items()
        if n in sides and n != headed and not _is_week(header.cell(n), False)
    }
    first = None
    for row in sheet.rows:
        if row in labels and firsts[labels[row].text] != first:
            first = firsts[labels[row].text]
            dates = {place: str(first + timedelta(place - min(weekdays))) for place in weekdays}
            yield evolve(row, texts=headings | dates, copies=set())
        texts = {n: text for n, text in row.texts.items() if row not in labels or n != labels[row].index}
        if first and texts and not has_names:
            texts = {0: "Duty"} | texts
        if texts and not _weekdays_in(row):
            yield evolve(row, texts=texts)


def _first_days(labels: list[Cell], titles: list[Cell], weekday: int, sought: Sought) -> Mapping[str, date]:
    """Numbers count from a date that is stated or in a title, and are otherwise those of ISO weeks."""
    dated = [cell for cell in labels if is_date(cell.text)]
    calendar = sought.calendar(dated)
    found = {cell.text: calendar.read(cell) for cell in dated}
    numbered = [(cell, match) for cell in labels if (match := _WEEK_NUMBER.fullmatch(cell.text))]
    said = [each for cell in titles for each in dates_in(cell)][:1]
    start = sought.stated.first or (sought.calendar(said).read(said[0]) if said and numbered else None)
    for order, (cell, match) in enumerate(numbered):
        number, year = int(match[3]), (start or sought.focus.first).year
        if not 1 <= number <= 53:
            raise cell.error("bad-date", f"a year has no week {number}", "correct it")
        if order == 0 and start is None:
            mondays = (
                _monday(int(match[1] or sought.stated.year or year + step), number) for step in (0, -1, 1)
            )
            start = min(mondays, key=lambda day: abs(day - sought.focus.first)) + timedelta(
                (weekday + 3) % 7 - 3
            )
        elif order and start:
            before = int(numbered[order - 1][1][3])
            start += timedelta(7 * (number - before if number >= before else number))
        assert start
        found[cell.text] = start
    for cell in labels:
        if found[cell.text].weekday() != weekday:
            message = (
                f"this week would start on {found[cell.text]:%A %Y-%m-%d}, which is not its first column"
            )
            raise cell.error(
                "bad-date", message, "correct the date, or put `#first=DATE` after the file's name"
            )
    return found


def _monday(year: int, week: int) -> date:
    return date.fromisocalendar(year, 1, 1) + timedelta(7 * (week - 1))
