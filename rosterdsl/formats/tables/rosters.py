"""Rosters in tables, as a grid of people by dates or as a list of shifts worked."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

from attrs import frozen

from rosterdsl.formats.tables.cells import Cell, Row, fold, read_each
from rosterdsl.formats.tables.dates import Calendar
from rosterdsl.formats.tables.duties import Duties
from rosterdsl.formats.tables.names import Names
from rosterdsl.formats.tables.reader import STAFF_HEADINGS, Layout, Table
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.roster import Duty, Roster

_COLUMNS = {"staff": STAFF_HEADINGS, "date": ("date", "day"), "shift": ("shift",), "post": ("post", "skill")}
ROSTER = Layout("roster", _COLUMNS, "staff,2027-03-01,2027-03-02", may_be_grid=True)
HISTORY = Layout("history", _COLUMNS, "staff,2027-02-27,2027-02-28", may_be_grid=True)


@frozen
class Entries:
    """What a roster table says. `dates` holds a cell that names each date; a list leaves out days off."""

    lines: Mapping[str, Mapping[date, Duty]]
    dates: Mapping[date, Cell]
    is_grid: bool
    corner: Cell


def read_entries(table: Table, problem: Problem, expected: Period, *, leavers: bool) -> Entries:
    """With `leavers`, the rows of people who are not on the staff are passed over with a warning."""
    table.require("staff")
    reader = _Reader(table, problem, leavers)
    dates = reader.read_grid(expected) if table.dated else reader.read_list(expected)
    corner = table.header.cell(table.columns["staff"])
    if not dates:
        raise corner.error("bad-table", "the roster has no dates", f"a header looks like `{ROSTER.example}`")
    if (max(dates) - min(dates)).days >= MAX_DAYS:
        message = f"from {min(dates)} to {max(dates)} is past the limit of {MAX_DAYS:,} days"
        raise dates[min(dates)].error("too-large", message, "check the years")
    return Entries(reader.lines, dates, bool(table.dated), corner)


def read_period(table: Table, problem: Problem, staff_may_differ: bool) -> Roster:
    """A roster of exactly the problem's period."""
    period = problem.period
    entries = read_entries(table, problem, period, leavers=staff_may_differ)
    for day, cell in entries.dates.items():
        if not period.first <= day <= period.last:
            message = f"{day} is outside the period, {period.first} to {period.last}"
            raise cell.error("bad-date", message, "check that the roster and the rules are for one period")
    if entries.is_grid:
        if days := [day.isoformat() for day in period.dates if day not in entries.dates]:
            hint = "give every date of the period a column"
            raise entries.corner.error("bad-table", f"the roster has no column for {_some(days)}", hint)
        if people := [f"`{person.name}`" for person in problem.staff if person.name not in entries.lines]:
            message = f"the roster has no row for {_some(people)}"
            if not staff_may_differ:
                raise entries.corner.error("bad-table", message, "add a row; leave it empty for all days off")
            entries.corner.warn("missing-person", f"{message}, who count as having had no shifts")
    dates = period.dates
    lines = {str(person.name): entries.lines.get(person.name, {}) for person in problem.staff}
    return Roster(
        period.first, {name: tuple(line.get(day, ()) for day in dates) for name, line in lines.items()}
    )


def _some(items: list[str]) -> str:
    return ", ".join(items[:5]) + (f" and {len(items) - 5} more" if len(items) > 5 else "")


class _Reader:
    def __init__(self, table: Table, problem: Problem, leavers: bool) -> None:
        self._table = table
        self._leavers = leavers
        self._people = Names("person", (person.name for person in problem.staff))
        self._duties = Duties(problem)
        self._named: dict[str, Cell] = {}
        self._passed_over: set[str] = set()
        self.lines: dict[str, dict[date, Duty]] = {}

    def read_grid(self, expected: Period) -> dict[date, Cell]:
        table = self._table
        dates = table.grid_dates(expected.first, expected.last)
        for index in (*table.others, *(index for name, index in table.columns.items() if name != "staff")):
            heading = table.header.cell(index)
            if min(dates) < index < max(dates):
                raise heading.error(
                    "bad-date", f"`{heading.text}` is not a date", f"write it as {expected.first}"
                )
            heading.warn("unused-column", f"the column `{heading.text}` is not a date, so it was not read")
        read_each(table.rows, lambda row: self._read_line(row, dates))
        return {day: table.header.cell(index) for index, day in dates.items()}

    def read_list(self, expected: Period) -> dict[date, Cell]:
        table = self._table
        table.require("date")
        table.require("shift")
        table.refuse_other_columns()
        cells = [table.cell(row, "date") for row in table.rows]
        calendar = Calendar.settled_by(cells, expected.first, expected.last)
        dates = read_each(cells, lambda cell: self._read_entry(cell.row, calendar.read(cell)))
        return dict(zip(dates, cells, strict=True))

    def _read_line(self, row: Row, dates: Mapping[int, date]) -> None:
        cell = self._table.cell(row, "staff")
        if (person := self._person(cell)) is None:
            return
        if self._named.setdefault(person, cell) is not cell:
            raise cell.error("duplicate", f"`{person}` has two rows", "merge them", self._named[person])
        duties = read_each(map(row.cell, dates), self._duties.read)
        self.lines[person] = dict(zip(dates.values(), duties, strict=True))

    def _read_entry(self, row: Row, day: date) -> date:
        if (person := self._person(self._table.cell(row, "staff"))) is not None:
            shift, post = self._table.cell(row, "shift"), self._table.cell(row, "post")
            duty = self._duties.read(shift.holding(f"{shift.text}/{post.text}") if post else shift)
            line = self.lines.setdefault(person, {})
            if day in line and (not duty or not line[day] or set(duty) & set(line[day])):
                raise shift.error("duplicate", f"`{person}` has another row for {day}", "remove one")
            line[day] = line.get(day, ()) + duty
        return day

    def _person(self, cell: Cell) -> str | None:
        person = self._people.find(cell)
        if person is None and not (cell and self._leavers):
            raise self._people.unknown(cell)
        if person is None and fold(cell.text) not in self._passed_over:
            self._passed_over.add(fold(cell.text))
            message = f"`{cell.text}` is not on this period's staff, and was passed over"
            cell.warn("unknown-person", message, self._people.hint(cell.text))
        return person
