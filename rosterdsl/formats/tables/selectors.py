"""The shifts, people and dates that a row of cover or requests is about."""

from __future__ import annotations

import re
from typing import Literal

from rosterdsl.formats.tables.cells import Cell, Row, fold
from rosterdsl.formats.tables.dates import Calendar, is_date, weekday_of
from rosterdsl.formats.tables.names import Names, split_list
from rosterdsl.formats.tables.reader import Table
from rosterdsl.model.problem import Contract, NamedSet, Person, Problem, Shift
from rosterdsl.model.rules import EVERYONE
from rosterdsl.model.selectors import (
    AllOf,
    AnyOf,
    DateItem,
    DateRange,
    Dates,
    DayKind,
    Entry,
    Not,
    Shifts,
    WeekdayRange,
)

DATE_COLUMNS = {
    "days": ("days", "dates", "date", "day", "weekday", "on"),
    "from": ("from", "first day", "start date"),
    "to": ("to", "until", "last day", "end date"),
}
RULE_COLUMNS = {
    "start": ("start", "start time"),
    "end": ("end", "end time"),
    "cost": ("cost", "weight", "penalty"),
    "name": ("name", "rule"),
}
_DAY_KINDS: dict[str, Literal["work", "off", "any", "leave"]] = {
    "work": "work",
    "off": "off",
    "day off": "off",
    "any": "any",
    "leave": "leave",
}
_RANGE_MARKS = (r"\.\.(?!\.)", r" to | - |[–—]", "-")


class Selectors:
    """Reads the cells of one table against one problem's names."""

    def __init__(self, problem: Problem, table: Table) -> None:
        self.table = table
        teams: list[Person | NamedSet | Contract] = [*problem.staff, *problem.groups, *problem.contracts]
        shifts: list[Shift | NamedSet] = [*problem.shifts, *problem.shift_sets]
        self.people = Names("person or group", [*(each.name for each in teams), *problem.skills, EVERYONE])
        self.shifts = Names("shift", [each.name for each in shifts])
        self._skills = Names("skill", problem.skills)
        self._date_sets = Names("set of dates", [each.name for each in problem.date_sets])
        cells = [table.cell(row, column) for row in table.rows for column in DATE_COLUMNS]
        items = [item for cell in cells for part in _split_except(cell) for item in self._items(part)]
        ends = [end for item in items for end in _range_ends(item)]
        self._calendar = Calendar.settled_by(ends, problem.period.first, problem.period.last)

    def entry(self, cell: Cell) -> Entry:
        """`Early`, `Early/Lead`, `off`, `Early or Late`, `work and not Night`."""
        if self.shifts.find(cell) and cell.text not in _DAY_KINDS:
            return Shifts(self.shifts.read(cell), at=cell.at)
        if kind := _DAY_KINDS.get(fold(cell.text)):
            return DayKind(kind, at=cell.at)
        for separator, join in ((" or |[,;|]", AnyOf), (" and ", AllOf)):
            if len(parts := split_list(cell, separator)) > 1:
                return join(tuple(map(self.entry, parts)), at=cell.at)
        if negated := re.fullmatch("not? (?!not? )(.+)", cell.text, re.IGNORECASE):
            return Not(self.entry(cell.holding(negated[1])), at=cell.at)
        shift, _, post = cell.text.rpartition("/")
        if not shift:
            return Shifts(self.shifts.read(cell), at=cell.at)
        return Shifts(
            self.shifts.read(cell.holding(shift)), self._skills.read(cell.holding(post)), at=cell.at
        )

    def dates(self, row: Row) -> Dates | None:
        """None if the row gives none."""
        days, first, last = (self.table.cell(row, column) for column in DATE_COLUMNS)
        if days and (first or last):
            raise days.error("bad-table", "this row has both days and `from` or `to`", "keep one of the two")
        if first or last:
            return Dates((self._range(first, last or first),), at=first.at)
        if not days:
            return None
        wanted, *unwanted = _split_except(days)
        items = tuple(map(self._date_item, self._items(wanted))) or (WeekdayRange(0, 6),)
        excluded = tuple(self._date_item(item) for part in unwanted for item in self._items(part))
        return Dates(items, excluded, at=days.at)

    def _items(self, cell: Cell) -> list[Cell]:
        # `Wed, 3 Mar 2027` and `March 3, 2027` have commas of their own.
        if cell and (is_date(cell.text) or self._date_sets.find(cell)):
            return [cell]
        return split_list(cell, r"[;|]|,(?! ?\d{4}(?![-/.\d]\d))")

    def _date_item(self, cell: Cell) -> DateItem:
        if self._date_sets.find(cell):
            return self._date_sets.read(cell)
        if ends := _range_ends(cell):
            return self._range(ends[0], ends[-1])
        hint = (
            "write a date such as 2027-03-03, a weekday, a range such as Mon..Fri, or a declared set of dates"
        )
        raise cell.error("bad-date", f"`{cell.text}` is not a date", hint)

    def _range(self, first: Cell, last: Cell) -> DateItem:
        start, end = weekday_of(first.text), weekday_of(last.text)
        if start is not None and end is not None:
            return WeekdayRange(start, end, at=first.at)
        found = DateRange(self._calendar.read(first), self._calendar.read(last), at=first.at)
        if found.last < found.first:
            raise last.error(
                "bad-date", f"{found.last} is before {found.first}", "put the earlier date first"
            )
        return found


def _split_except(cell: Cell) -> list[Cell]:
    return [cell.holding(part) for part in re.split(r"(?:^| )except ", cell.text, flags=re.IGNORECASE)]


def _range_ends(cell: Cell) -> list[Cell]:
    """The one or two dates or weekdays that the text is made of; none if it is something else."""
    for ends in ([cell], *(split_list(cell, mark) for mark in _RANGE_MARKS)):
        if len(ends) <= 2 and all(is_date(end.text) or weekday_of(end.text) is not None for end in ends):
            return ends
    return []
