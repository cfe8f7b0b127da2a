"""Rosters in tables, as grids of people by dates or as a list of shifts worked."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date
from difflib import get_close_matches
from functools import partial

from attrs import Factory, define

from rosterdsl.files.text import record_account
from rosterdsl.formats.tables.book import Book
from rosterdsl.formats.tables.cells import Cell, fold, read_each
from rosterdsl.formats.tables.codes import Meaning, duty_text
from rosterdsl.formats.tables.dates import is_date
from rosterdsl.formats.tables.duties import Duties
from rosterdsl.formats.tables.grids.choosing import list_or_grids
from rosterdsl.formats.tables.grids.grid import Grid, Line
from rosterdsl.formats.tables.grids.strips import Sought
from rosterdsl.formats.tables.lists import Listed, listed_in
from rosterdsl.formats.tables.names import Names
from rosterdsl.formats.tables.reader import STAFF_HEADINGS, Layout, Table, heading_of
from rosterdsl.formats.tables.vocabulary import words_for
from rosterdsl.model.limits import MAX_DAYS
from rosterdsl.model.lookup import Lookup
from rosterdsl.model.problem import Period, Problem
from rosterdsl.model.roster import DayOfLeave, Duty, Roster
from rosterdsl.model.rules import Leave

_COLUMNS = {
    "staff": (*STAFF_HEADINGS, "employee name", "staff name", "full name", *words_for("person")),
    "date": (*words_for("date"), "shift date", "start date", "day"),
    "shift": words_for("duty"),
    "post": ("post", "skill"),
    "start": words_for("start"),
    "end": words_for("end"),
    "breaks": ("breaks",),
}
_NEEDS = (("staff",), ("date", "start"), ("shift", "start"))
ROSTER = Layout("roster", _COLUMNS, "staff,2027-03-01,2027-03-02", _NEEDS, may_be_grid=True)
HISTORY = Layout("history", _COLUMNS, "staff,2027-02-27,2027-02-28", _NEEDS, may_be_grid=True)


@define
class Entries:
    """What a roster table says. `dates` holds a cell that names each date; a list leaves out days off.

    `strangers` are the names that were passed over, as they are not on the staff.
    """

    is_grid: bool
    corner: Cell
    names_everyone: bool = False
    lines: dict[str, dict[date, Duty]] = Factory(dict)
    leave: dict[tuple[str, date], DayOfLeave] = Factory(dict)
    dates: dict[date, Cell] = Factory(dict)
    strangers: dict[str, str] = Factory(dict)


def read_entries(
    book: Book, layout: Layout, problem: Problem, focus: Period, expected: Period, *, leavers: bool
) -> Entries:
    """With `leavers`, the rows of people who are not on the staff are passed over with a warning."""
    people, duties = Names("person", (person.name for person in problem.staff)), Duties(problem)

    def is_entry(cell: Cell) -> bool:
        return duties.find(cell) is not None

    sought = Sought(layout, focus, expected, people.find_in_any_order, is_entry, book.stated)
    found = list_or_grids(
        book,
        sought,
        {"staff": people.find_in_any_order, "date": lambda cell: is_date(cell.text), "shift": is_entry},
    )
    if isinstance(found, Table):
        entries = Entries(False, found.header.cell(found.columns["staff"]))
        _Reader(entries, problem, people, leavers).read_list(found, sought)
    else:
        entries = Entries(True, found[0].corner, all(grid.names_everyone for grid in found))
        read_each(found, _Reader(entries, problem, people, leavers).read_grid)
    if not (dates := entries.dates):
        raise entries.corner.error(
            "bad-table", "the roster has no dates", f"a header looks like `{ROSTER.example}`"
        )
    if (max(dates) - min(dates)).days >= MAX_DAYS:
        message = f"from {min(dates)} to {max(dates)} is past the limit of {MAX_DAYS:,} days"
        raise dates[min(dates)].error("too-large", message, "check the years")
    return entries


def read_period(book: Book, problem: Problem, staff_may_differ: bool) -> Roster:
    """A roster of the problem's period. A grid that has all of its dates may have others as well."""
    period, dates = problem.period, problem.period.dates
    entries = read_entries(book, ROSTER, problem, period, period, leavers=staff_may_differ)
    missing = [day.isoformat() for day in dates if day not in entries.dates]
    if outside := [day for day in entries.dates if not period.first <= day <= period.last]:
        cell, message = (
            entries.dates[outside[0]],
            f"{outside[0]} is outside the period, {period.first} to {period.last}",
        )
        if missing or not entries.is_grid:
            raise cell.error("bad-date", message, "check that the roster and the rules are for one period")
        if any(line.get(day) for line in entries.lines.values() for day in outside):
            cell.warn(
                "outside-period",
                f"{message}; such days were not read",
                "those before it can serve as history",
            )
    if entries.is_grid and missing:
        hint = "give every date of the period a column"
        raise entries.corner.error("bad-table", f"the roster has no column for {_some(missing)}", hint)
    if entries.names_everyone:
        expected = (person.name for person in problem.staff if person.is_present_in(period))
        if people := [f"`{name}`" for name in expected if name not in entries.lines]:
            message = f"the roster has no row for {_some(people)}"
            if not staff_may_differ:
                raise entries.corner.error("bad-table", message, "add a row; leave it empty for all days off")
            entries.corner.warn("missing-person", f"{message}, who count as having had no shifts")
        for person in (person for person in problem.staff if person.name in entries.lines):
            line = entries.lines[person.name]
            if days := [str(day) for day in dates if day not in line and person.is_present(day)]:
                message = f"`{person.name}` has no cell for {_some(days)}, which count as days off"
                entries.corner.warn("missing-person", message, "give each person a row in every block")
    lines = {str(person.name): entries.lines.get(person.name, {}) for person in problem.staff}
    return Roster(
        period.first,
        {name: tuple(line.get(day, ()) for day in dates) for name, line in lines.items()},
        leave={key: kind for key, kind in entries.leave.items() if period.first <= key[1] <= period.last},
    )


def _some(items: Sequence[str]) -> str:
    return ", ".join(items[:5]) + (f" and {len(items) - 5} more" if len(items) > 5 else "")


class _Reader:
    def __init__(self, entries: Entries, problem: Problem, people: Names, leavers: bool) -> None:
        self._entries, self._problem, self._people, self._leavers = entries, problem, people, leavers
        self._duties = Duties(problem)
        self._named: dict[str, Cell] = {}
        self._has_warned_of_hours = False

    def read_grid(self, grid: Grid) -> None:
        self._duties = Duties(self._problem, grid.legend)
        self._entries.dates |= grid.dates
        read_each(grid.lines, self._read_line)
        absent = [person.name for person in self._problem.staff if person.name not in self._entries.lines]
        for cell in grid.headings:
            is_misspelt = get_close_matches(cell.text[:100], absent, 1, 0.7)
            if is_misspelt or (self._leavers and cell in grid.strays):
                self._person(cell)
        if inferred := self._duties.inferred:
            meant = (f"`{text}` as {_in_words(meaning)}" for text, meaning in inferred.items())
            record_account(f"codes: {grid.sheet.place}: read {', '.join(meant)}")

    def read_list(self, table: Table, sought: Sought) -> None:
        for heading in map(table.header.cell, table.others):
            if meant := get_close_matches(heading_of(heading.text), ["post", "shift"], 1, 0.75):
                raise heading.error(
                    "unknown-column", f"unknown column `{heading.text}`", f"head it `{meant[0]}`"
                )
        rows = listed_in(table, partial(sought.calendar, consecutive=False), has_posts=True)
        self._duties = Duties(self._problem, table.legend)
        read_each(rows, self._read_entry)
        self._entries.dates = {each.day: each.dated for each in rows}

    def _read_line(self, line: Line) -> None:
        if (person := self._person(line.name)) is None:
            return
        known = self._entries.lines.setdefault(person, {})
        meanings = dict(zip(line.days, read_each(line.days.values(), self._duties.read), strict=True))
        if not known.keys().isdisjoint(meanings):
            raise line.name.error("duplicate", f"`{person}` has two rows", "merge them", self._named[person])
        self._named[person] = line.name
        for day, meaning in meanings.items():
            known[day] = self._duty(person, day, meaning, line.days[day])

    def _read_entry(self, row: Listed) -> None:
        name, day, _, shift = row
        if (person := self._person(name)) is not None:
            duty = self._duty(person, day, self._duties.read(shift), shift)
            line = self._entries.lines.setdefault(person, {})
            if day in line and (not duty or not line[day] or set(duty) & set(line[day])):
                raise shift.error("duplicate", f"`{person}` has another row for {day}", "remove one")
            line[day] = line.get(day, ()) + duty

    def _duty(self, person: str, day: date, meaning: Meaning, cell: Cell) -> Duty:
        if not isinstance(meaning, DayOfLeave):
            return meaning
        self._entries.leave[person, day] = meaning
        is_bare = meaning == DayOfLeave() and not any(map(str.isdigit, cell.text))
        if (
            is_bare
            and self._duties.codes.counts_hours
            and not self._has_warned_of_hours
            and not self._has_rule(person, day)
        ):
            self._has_warned_of_hours = True
            hint = "write the hours, as in `leave 8h`, or declare `code leave = leave paid 8h`"
            cell.warn("unpaid-leave", f"`{cell.text}` gives no hours, so such days count for none", hint)
        return ()

    def _has_rule(self, person: str, day: date) -> bool:
        lookup = Lookup(self._problem)
        blocks = (block for block in self._problem.blocks if person in lookup.people(block.people))
        return any(
            isinstance(rule, Leave) and lookup.is_on(rule.on, day)
            for block in blocks
            for rule in block.clauses
        )

    def _person(self, cell: Cell) -> str | None:
        person = self._people.find_in_any_order(cell)
        if person is None and not (cell and self._leavers):
            raise self._people.unknown(cell)
        if person is None and fold(cell.text) not in self._entries.strangers:
            self._entries.strangers[fold(cell.text)] = cell.text
            message = f"`{cell.text}` is not on this period's staff, and was passed over"
            cell.warn("unknown-person", message, self._people.hint(cell.text))
        return person


def _in_words(meaning: Meaning) -> str:
    return "leave" if isinstance(meaning, DayOfLeave) else duty_text(meaning) or "off"
