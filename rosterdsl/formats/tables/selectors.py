"""The shifts, people and dates that a row of cover or requests is about."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Literal, cast, get_args

from rosterdsl.formats.tables.cells import Cell, fold
from rosterdsl.formats.tables.dates import Calendar, any_weekday_of, is_date, weekday_of
from rosterdsl.formats.tables.duties import Duties
from rosterdsl.formats.tables.names import Names, split_list
from rosterdsl.formats.tables.times import CLOCK_RANGE
from rosterdsl.model.diagnostics import InputError, located
from rosterdsl.model.problem import Contract, NamedSet, Person, Problem, Shift
from rosterdsl.model.roster import DayOfLeave
from rosterdsl.model.rules import EVERYONE
from rosterdsl.model.selectors import (
    AllOf,
    AnyOf,
    DateItem,
    DateRange,
    Dates,
    DayKind,
    Entry,
    InPost,
    Not,
    Nth,
    Shifts,
    WeekdayOfMonth,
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
_PARTS_OF_THE_WEEK = {
    **dict.fromkeys(("weekdays", "weekday"), WeekdayRange(0, 4)),
    **dict.fromkeys(("weekend", "weekends"), WeekdayRange(5, 6)),
    **dict.fromkeys(("daily", "every day"), WeekdayRange(0, 6)),
}

Fields = Callable[[str], Cell]  # one entry's cell in each column; empty where the table has no such column


class Selectors:
    """Reads the cells of one table against one problem's names. `dated` are all the cells that hold dates."""

    def __init__(
        self, problem: Problem, dated: Iterable[Cell] = (), legend: Mapping[str, Cell] | None = None
    ) -> None:
        self.duties = Duties(problem, legend)
        teams: list[Person | NamedSet | Contract] = [*problem.staff, *problem.groups, *problem.contracts]
        shifts: list[Shift | NamedSet] = [*problem.shifts, *problem.shift_sets]
        self.people = Names("person or group", [*(each.name for each in teams), *problem.skills, EVERYONE])
        self.shifts = Names("shift", [each.name for each in shifts])
        self.skills = Names("skill", problem.skills)
        self._date_sets = Names("set of dates", [each.name for each in problem.date_sets])
        items = [item for cell in dated for part in _split_except(cell) for item in self._items(part)]
        ends = [end for item in items for end in _range_ends(item, abroad=False)]
        self._calendar = Calendar.settled_by(ends, problem.period.first, problem.period.last)

    def entry(self, cell: Cell) -> Entry:
        """`Early`, `Early/Lead`, `off`, `Early or Late`, `work and not Night`."""
        if self.shifts.find(cell) and cell.text not in _DAY_KINDS:
            return Shifts(self.shifts.read(cell), at=cell.at)
        if kind := _DAY_KINDS.get(fold(cell.text)):
            return DayKind(kind, at=cell.at)
        if coded := self._coded(cell):
            return coded
        for separator, join in ((" or |[,;|]", AnyOf), (" and ", AllOf)):
            if len(parts := split_list(cell, separator)) > 1:
                return join(tuple(map(self.entry, parts)), at=cell.at)
        if negated := re.fullmatch("not? (?!not? )(.+)", cell.text, re.IGNORECASE):
            return Not(self.entry(cell.holding(negated[1])), at=cell.at)
        shift, _, post = cell.text.rpartition("/")
        if not shift:
            raise self._unknown(cell)
        skill = self.skills.read(cell.holding(post))
        if fold(shift) == "work" and not self.shifts.find(cell.holding(shift)):
            return InPost(skill, at=cell.at)
        return Shifts(self.shifts.read(cell.holding(shift)), skill, at=cell.at)

    def is_entry(self, cell: Cell) -> bool:
        return _reads(self.entry, cell)

    def is_days(self, cell: Cell) -> bool:
        return bool(cell) and _reads(self.days, cell)

    def _coded(self, cell: Cell) -> Entry | None:
        meaning = self.duties.find(cell) if cell and not CLOCK_RANGE.fullmatch(cell.text) else None
        if meaning is None:
            return None
        if not meaning or isinstance(meaning, DayOfLeave):
            return DayKind("leave" if meaning else "off", at=cell.at)
        worked = tuple(
            Shifts(located(one.shift, cell.at), one.post, one.times, at=cell.at) for one in meaning
        )
        return worked[0] if len(worked) == 1 else AllOf(worked, at=cell.at)

    def _unknown(self, cell: Cell) -> InputError:
        if not cell:
            return self.shifts.unknown(cell)
        hint = f"{self.shifts.hint(cell.text)}; a ward's own code is declared as in `code AL = leave paid 8h`"
        return cell.error("unknown-name", f"unknown shift `{cell.text}`", hint)

    def dates(self, fields: Fields) -> Dates | None:
        """None if the entry gives none."""
        days, first, last = map(fields, DATE_COLUMNS)
        if days and (first or last):
            raise days.error("bad-table", "this row has both days and `from` or `to`", "keep one of the two")
        if first or last:
            return Dates((self._range(first, last or first),), at=first.at)
        return self.days(days) if days else None

    def days(self, days: Cell) -> Dates:
        wanted, *unwanted = _split_except(days)
        items = tuple(map(self._date_item, self._items(wanted))) or (WeekdayRange(0, 6),)
        excluded = tuple(self._date_item(item) for part in unwanted for item in self._items(part))
        return Dates(items, excluded, at=days.at)

    def _items(self, cell: Cell) -> list[Cell]:
        # `Wed, 3 Mar 2027` and `March 3, 2027` have commas of their own.
        begins_with_a_set = self._date_sets.find(cell.holding(cell.text.partition(",")[0]))
        if cell and (self._date_sets.find(cell) or (not begins_with_a_set and is_date(cell.text))):
            return [cell]
        return split_list(cell, r"[;|]|,(?! ?\d{4}(?![-/.\d]\d))")

    def _date_item(self, cell: Cell) -> DateItem:
        if self._date_sets.find(cell):
            return self._date_sets.read(cell)
        if part := _PARTS_OF_THE_WEEK.get(fold(cell.text)):
            return part
        nth, _, weekday = fold(cell.text).partition(" ")
        if nth in get_args(Nth) and (number := weekday_of(weekday)) is not None:
            return WeekdayOfMonth(cast(Nth, nth), number, at=cell.at)
        if ends := _range_ends(cell, abroad=False) or _range_ends(cell, abroad=True):
            return self._range(ends[0], ends[-1])
        hint = (
            "write a date such as 2027-03-03, a weekday, a range such as Mon..Fri, or a declared set of dates"
        )
        raise cell.error("bad-date", f"`{cell.text}` is not a date", hint)

    def _range(self, first: Cell, last: Cell) -> DateItem:
        start, end = (None if is_date(cell.text) else any_weekday_of(cell.text) for cell in (first, last))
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


def _reads(read: Callable[[Cell], object], cell: Cell) -> bool:
    try:
        read(cell)
    except InputError:
        return False
    return True


def _range_ends(cell: Cell, abroad: bool) -> list[Cell]:
    """The one or two dates or weekdays that the text is made of; none if it is something else."""
    weekday = any_weekday_of if abroad else weekday_of
    for ends in ([cell], *(split_list(cell, mark) for mark in _RANGE_MARKS)):
        if len(ends) <= 2 and all(
            is_date(end.text, eager=abroad) or weekday(end.text) is not None for end in ends
        ):
            return ends
    return []
