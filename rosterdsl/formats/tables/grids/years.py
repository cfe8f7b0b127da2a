"""Which year a sheet is of, when no period says. Today's date is the last resort, and never a silent one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from attrs import evolve

from rosterdsl.formats.tables.cells import Sheet
from rosterdsl.formats.tables.dates import has_year
from rosterdsl.formats.tables.grids.layouts import Reading
from rosterdsl.formats.tables.grids.readings import best_reading
from rosterdsl.formats.tables.grids.strips import Sought
from rosterdsl.formats.tables.grids.titles import months_named
from rosterdsl.formats.tables.times import CLOCK_RANGE
from rosterdsl.model.problem import Period

_YEAR = re.compile(r"(?<![\d:])20[0-6]\d(?![\d:])")
_TITLE_ROWS = 6
_HALF_A_YEAR = timedelta(182)
_YEARS_AWAY = (0, -1, 1, -2, 2, -3, -4, -5, -6, -7, -8, -9, -10)  # the weekdays come round within eleven


def dated_reading(sheet: Sheet, sought: Sought) -> Reading | None:
    """`sought.focus` is today. Of the years that could be meant, the first that the weekdays suit."""
    said = _anchors(sheet, sought)
    today, readings = sought.focus.first, []
    for anchor in said or [date(today.year + away, today.month, min(today.day, 28)) for away in _YEARS_AWAY]:
        near = Period(anchor - _HALF_A_YEAR, anchor + _HALF_A_YEAR)
        reading = best_reading(sheet, evolve(sought, focus=Period(anchor, anchor), expected=near), {})
        if reading is None:
            return None
        readings.append(reading)
        faults = [
            *(reading.error.diagnostics if reading.error else ()),
            *(reading.reads.warnings if reading.reads else ()),
        ]
        if not any(one.code in ("bad-date", "wrong-weekday") for one in faults):
            break
    else:
        reading = readings[0]
    if not said and reading.grid and reading.reads:
        first, cell = min(reading.grid.dates.items())
        if (
            not has_year(cell.row.texts.get(cell.index, ""))
            or cell.row not in sheet.rows
            and not _has_dates(sheet)
        ):
            message = f"nothing gives the year, so this was taken for {first}"
            hint = f"put the year in a title, or `#year={first.year}` after the file's name"
            reading.reads.warnings.append(
                evolve(cell.error("no-year", message, hint).diagnostics[0], severity="warning")
            )
    return reading


def _has_dates(sheet: Sheet) -> bool:
    return any(has_year(text) for row in sheet.rows[:_TITLE_ROWS] for text in row.texts.values())


def _anchors(sheet: Sheet, sought: Sought) -> list[date]:
    """The middle of what the titles name, which may be no more than a year."""
    if sought.stated.first:
        return [sought.stated.first]
    titles = list(_titles(sheet))
    months = months_named(text for text in titles if _YEAR.search(text)).months
    years = (
        [sought.stated.year]
        if sought.stated.year
        else [int(year) for text in titles for year in _YEAR.findall(text)]
    )
    days = [(month, 15) for month in sorted(months)] or [(7, 2)]
    return [date(year, *day) for year in dict.fromkeys(years) for day in days]


def _titles(sheet: Sheet) -> Iterator[str]:
    """The file's name comes last, as the least likely to have been kept up."""
    for row in sheet.rows[:_TITLE_ROWS]:
        texts = dict.fromkeys(row.texts.values())
        yield from (CLOCK_RANGE.sub("", text) for text in texts if len(texts) <= 4 or has_year(text))
    yield from (sheet.title, Path(sheet.source.name).stem)
