"""A first bundle from a ward's own roster: its period, staff, codes and cover."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path
from statistics import median_low

from attrs import frozen

from rosterdsl.formats.tables.amounts import read_minutes
from rosterdsl.formats.tables.book import open_book
from rosterdsl.formats.tables.cells import Cell, fold
from rosterdsl.formats.tables.codes import DAY_OFF, LEAVE
from rosterdsl.formats.tables.grids.choosing import latest_grid
from rosterdsl.formats.tables.grids.grid import Grid
from rosterdsl.formats.tables.grids.strangers import sought_among_strangers
from rosterdsl.formats.tables.rosters import ROSTER
from rosterdsl.formats.tables.times import CLOCK_RANGE, clock_range_in
from rosterdsl.formats.tables.workbooks.writing import Rows
from rosterdsl.language.text import printer
from rosterdsl.model.diagnostics import InputError
from rosterdsl.model.phrases import name, phrase, words
from rosterdsl.model.problem import Code, Period
from rosterdsl.model.roster import Assignment
from rosterdsl.model.selectors import WEEKDAYS, ClockRange

_IS_LEAVE = re.compile(r"\b(?:leave|holiday|vacation|sick(?:ness)?)\b", re.IGNORECASE)
_IS_OFF = re.compile(r"\b(?:off|rest day|free)\b", re.IGNORECASE)
_HOURS = re.compile(r"(\S+) (\d[\d.,]*h(?:\d+m)?|\d+m)")


@frozen
class Draft:
    """`doubts` are the codes that were taken for shifts with nothing to go by."""

    period: Period
    rules: str
    tables: Mapping[str, Rows]
    doubts: Sequence[str]


@frozen
class _Shift:
    name: str
    times: ClockRange | None = None
    is_explained: bool = False


def draft_from(path: Path, today: date) -> Draft:
    """Days with no year are taken to be near `today`."""
    near = Period(today - timedelta(180), today + timedelta(180))
    book = open_book(path, ROSTER.fit)
    grid = latest_grid(book, sought_among_strangers(book, ROSTER, Period(today, today), near))
    period = Period(min(grid.dates), max(grid.dates))
    people = list({fold(line.name.text): line.name.text for line in grid.lines}.values())
    if unnamed := next((line.name for line in grid.lines if not line.name), None):
        raise unnamed.error("bad-table", "the person is missing", "fill it in, or remove the row")
    reader = _Codes(grid)
    worked = Counter(
        (shift, day) for line in grid.lines for day, cell in line.days.items() for shift in reader.read(cell)
    )
    if not worked:
        raise grid.corner.error("bad-table", "the roster holds no shifts", "give one that is filled in")
    cover = {
        shift: [
            [worked[shift, day] for day in period.dates if day.weekday() == weekday] for weekday in range(7)
        ]
        for shift in reader.shifts
    }
    regular = {shift: counts for shift, counts in cover.items() if _is_regular(counts)}
    tables: dict[str, Rows] = {
        "staff": [["staff", "starts", "ends"], *([person] for person in people)],
        "cover": [
            ["shift", *WEEKDAYS, "cost"],
            *([shift, *map(_usual, counts), "100"] for shift, counts in regular.items()),
        ],
        "requests": [["staff", "cost", "paid", *period.dates], *([person] for person in people)],
    }
    if not regular:
        del tables["cover"]
    weekly = Counter(
        (line.name.text, day.isocalendar()[:2])
        for line in grid.lines
        for day, cell in line.days.items()
        for _ in reader.read(cell)
    )
    rules = printer.join(
        _paragraphs(reader, regular, Path(grid.sheet.source.name).name, max(weekly.values()))
    )
    return Draft(
        period, rules, tables, [each.name for each in reader.shifts.values() if not each.is_explained]
    )


def _is_regular(counts: Sequence[Sequence[int]]) -> bool:
    """Whether it is worked on some weekday in every week, as leave and study days seldom are."""
    return any(weekday and min(weekday) for weekday in counts) or median_low(sum(map(list, counts), [])) > 0


def _usual(counts: Sequence[int]) -> str:
    return str(median_low(counts)) if counts else ""


class _Codes:
    """Gathers shifts and codes from the cells, by the sheet's legend where it has one."""

    def __init__(self, grid: Grid) -> None:
        self._legend = {fold(code): cell for code, cell in grid.legend.items()}
        self._known: dict[str, tuple[str, ...]] = {}
        self.shifts: dict[str, _Shift] = {}
        self.codes: list[Code] = []
        self.doubles: dict[frozenset[str], tuple[str, ...]] = {}

    def read(self, cell: Cell) -> tuple[str, ...]:
        """The shifts that a cell holds."""
        key = fold(cell.sound().text)
        if key not in self._known:
            self._known[key] = self._shifts_in(cell)
        return self._known[key]

    def _shifts_in(self, cell: Cell) -> tuple[str, ...]:
        text, explanation = cell.text, self._legend.get(fold(cell.text))
        if not explanation and fold(text) in ("", *DAY_OFF, *map(fold, LEAVE)):
            return ()
        if (timed := _HOURS.fullmatch(text)) and not self.read(cell.holding(timed[1])):
            return ()
        if not explanation and len(parts := text.split("+")) == 2 and all(parts):
            double = tuple(shift for part in parts for shift in self.read(cell.holding(part)))
            return self.doubles.setdefault(frozenset(double), double) if len(set(double)) == 2 else double
        meaning = explanation or cell
        if _IS_LEAVE.search(meaning.text) or _IS_OFF.search(meaning.text):
            hours = _HOURS.search(meaning.text)
            paid = read_minutes(meaning.holding(hours[2])) if hours else 0
            self.codes.append(Code(text, "leave", paid) if _IS_LEAVE.search(meaning.text) else Code(text, ()))
            return ()
        return (self._shift(cell, meaning),)

    def _shift(self, cell: Cell, meaning: Cell) -> str:
        times = None
        if match := CLOCK_RANGE.search(meaning.text):
            with suppress(InputError):
                times = clock_range_in(meaning.holding(match[0]))
        title = (CLOCK_RANGE.sub("", meaning.text) if times else meaning.text).strip(" (),") or cell.text
        title = next((known for known in self.shifts if fold(known) == fold(title)), title)
        if title in self.shifts and times not in (None, self.shifts[title].times):
            title = cell.text
        self.shifts.setdefault(title, _Shift(title, times, meaning is not cell or times is not None))
        if fold(title) != fold(cell.text):
            self.codes.append(Code(cell.text, (Assignment(title),)))
        return title


def _paragraphs(
    codes: _Codes, regular: Mapping[str, object], file: str, most_a_week: int
) -> Iterator[list[str]]:
    yield printer.comments(
        [
            f"Drafted from {file}. Give each shift its times, as in `shift Early 07:00-15:00`.",
            "If one is no shift, put `code X = off` or `code AL = leave paid 8h` in its place, and take it "
            "out of the cover table. A `reserved` shift had no regular cover, and is only given on request.",
        ]
    )
    yield [
        words(
            "shift",
            name(each.name),
            each.times is not None and phrase(each.times),
            each.name not in regular and "reserved",
        )
        for each in codes.shifts.values()
    ] + [f"double {name(first)} + {name(second)}" for first, second in codes.doubles.values()]
    yield list(map(printer.code, codes.codes))
    yield [
        "# Rules to start from. One with no cost is hard.",
        "for everyone {",
        f'  count of work per week: at most {most_a_week} cost 20 as "shifts a week"',
        '  run of work: at most 5 cost 20 as "days in a row"',
        *['  rest: at least 11h cost 20 as "rest"'] * all(each.times for each in codes.shifts.values()),
        "}",
    ]
