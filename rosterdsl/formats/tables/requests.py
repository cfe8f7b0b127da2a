"""The requests table, as a list or as a grid of people by dates."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from functools import partial

from attrs import evolve

from rosterdsl.formats.tables.amounts import COST, read_cost, read_minutes
from rosterdsl.formats.tables.book import Book
from rosterdsl.formats.tables.cells import Cell, read_each
from rosterdsl.formats.tables.grids.choosing import list_or_grids
from rosterdsl.formats.tables.grids.grid import Grid, Line
from rosterdsl.formats.tables.grids.strips import Sought
from rosterdsl.formats.tables.reader import STAFF_HEADINGS, Layout, Table
from rosterdsl.formats.tables.selectors import DATE_COLUMNS, RULE_COLUMNS, Fields, Selectors
from rosterdsl.formats.tables.times import clock_range_in, read_clock_range
from rosterdsl.formats.tables.vocabulary import is_word_for
from rosterdsl.model.diagnostics import InputError, Name, located
from rosterdsl.model.measures import Cost
from rosterdsl.model.problem import Block, Problem
from rosterdsl.model.roster import DayOfLeave
from rosterdsl.model.rules import Absent, Avoid, Leave, PersonalRule, Prefer
from rosterdsl.model.selectors import DatedEntry, DateRange, Dates, DayKind

REQUESTS = Layout(
    "requests",
    {
        "staff": STAFF_HEADINGS,
        "request": ("request", "wish", "kind", "type"),
        "shift": ("shift",),
        "paid": ("paid", "paid (h)", "paid hours"),
        **DATE_COLUMNS,
        **RULE_COLUMNS,
    },
    "staff,date,request,cost",
    (("staff",), ("request", "shift"), ("days", "from", "to")),
    may_be_grid=True,
)
_NO_REQUEST = ("", "-", ".", "–", "—", "·")
_VERB = re.compile(r"(require|prefer|forbid|avoid|absent)\b ?(.*)", re.IGNORECASE)
_WITH_COST = re.compile(rf"(.+?)(?: cost ({COST})| ?\(({COST})\)|:? ({COST}))", re.IGNORECASE)


Asked = tuple[Name, list[PersonalRule]]


def add_requests(problem: Problem, book: Book) -> Problem:
    plain = _Requests(Selectors(problem), is_grid=True)
    is_person = plain.selectors.people.find_in_any_order
    found = list_or_grids(
        book,
        Sought(REQUESTS, problem.period, problem.period, is_person, plain.is_request),
        {"staff": is_person, "days": plain.selectors.is_days, "request": plain.is_request},
    )
    clauses: dict[Name, list[PersonalRule]] = {}
    for person, rules in _in_list(problem, found) if isinstance(found, Table) else _in_grids(problem, found):
        clauses.setdefault(person, []).extend(rules)
    blocks = [Block((person,), tuple(rules), at=person.at) for person, rules in clauses.items() if rules]
    return evolve(problem, blocks=(*problem.blocks, *blocks))


def _in_list(problem: Problem, table: Table) -> list[Asked]:
    table.refuse_other_columns()
    dated = [table.cell(row, column) for row in table.rows for column in DATE_COLUMNS]
    reader = _Requests(Selectors(problem, dated), is_grid=False)
    return read_each(table.rows, lambda row: reader.read_entry(partial(table.cell, row)))


def _in_grids(problem: Problem, grids: Sequence[Grid]) -> list[Asked]:
    readers = {grid.sheet: _Requests(Selectors(problem, legend=grid.legend), is_grid=True) for grid in grids}
    lines = [line for grid in grids for line in grid.lines]
    return read_each(lines, lambda line: readers[line.name.row.sheet].read_line(line))


class _Requests:
    def __init__(self, selectors: Selectors, is_grid: bool) -> None:
        self.selectors = selectors
        self._is_grid = is_grid

    def is_request(self, cell: Cell) -> bool:
        try:
            self._gridded(cell, date.min, lambda column: cell.holding("1" if column == "cost" else ""))
        except InputError:
            return False
        return True

    def read_entry(self, fields: Fields) -> Asked:
        return self._person(fields("staff")), [self._listed(fields)]

    def read_line(self, line: Line) -> Asked:
        def fields(column: str) -> Cell:
            return line.beside.get(column, line.name.holding(""))

        codes = self.selectors.duties.codes
        named = {*codes.shifts, *codes.declared}
        asked = [day for day, cell in line.days.items() if cell.text in named or cell.text not in _NO_REQUEST]
        return self._person(line.name), read_each(
            asked, lambda day: self._gridded(line.days[day].sound(), day, fields)
        )

    def _person(self, cell: Cell) -> Name:
        people = self.selectors.people
        return located(people.find_in_any_order(cell) or people.read(cell), cell.at)

    def _listed(self, fields: Fields) -> PersonalRule:
        request, shift, cost, paid = map(fields, ("request", "shift", "cost", "paid"))
        cell = (request or shift).holding(f"{request.text} {shift.text}")
        dates = self.selectors.dates(fields)
        if dates is None:  # more likely forgotten than meant for the whole period
            hint = "fill it in; for every day, write Mon..Sun"
            raise fields("days").error("bad-date", "the date is missing", hint)
        rule = self._rule(cell, dates, read_cost(cost), fields)
        if isinstance(rule, Leave) and cost.text.lower() not in ("", "hard"):
            raise cost.error("bad-table", "leave is always hard", "remove the cost, or ask for `off`")
        if paid and not isinstance(rule, Leave) and (minutes := read_minutes(paid)):
            if not (
                isinstance(rule, Absent)
                or (isinstance(rule, Prefer) and rule.wanted.entry == DayKind("leave"))
            ):
                raise paid.error("bad-table", "only leave is paid", "ask for `leave`, or empty this cell")
            rule = evolve(rule, paid=minutes)
        start = fields("start") or fields("end")
        if start and not isinstance(rule, Absent):
            raise start.error(
                "bad-table", "only `absent` takes times", "ask for `absent`, or remove the times"
            )
        return rule

    def _gridded(self, cell: Cell, day: date, fields: Fields) -> PersonalRule:
        cost = fields("cost")
        priced = None if self._is_whole(cell) else _WITH_COST.fullmatch(cell.text)
        if priced and not self._ends_in_shift(cell):
            cell, cost = cell.holding(priced[1]), cell.holding(priced[2] or priced[3] or priced[4])
            if self._leave(cell):
                hint = f"for its hours write `{cell.text} 8h`, or give them in a `paid` column"
                raise cell.error("bad-table", "leave is always hard", hint)
        dates = Dates((DateRange(day, day, at=cell.at),), at=cell.at)
        return self._rule(cell, dates, read_cost(cost), fields)

    def _is_whole(self, cell: Cell) -> bool:
        return bool(self.selectors.shifts.find(cell)) or self.selectors.duties.find(cell) is not None

    def _leave(self, cell: Cell) -> DayOfLeave | None:
        meaning = self.selectors.duties.find(cell)
        if isinstance(meaning, DayOfLeave) and not self.selectors.shifts.find(cell):
            return meaning
        is_leave = cell.text == "leave" or (meaning is None and is_word_for(cell.text, "holiday", "sick"))
        return DayOfLeave() if is_leave else None

    def _ends_in_shift(self, cell: Cell) -> bool:
        """Whether the number in the like of `not Ward 2` or `avoid 3` belongs to a name."""
        match = re.fullmatch(
            r"(?:.* )?(?:not?|or|require|prefer|forbid|avoid) (.+)", cell.text, re.IGNORECASE
        )
        return bool(match and self._is_whole(cell.holding(match[1])))

    def _rule(self, cell: Cell, dates: Dates, cost: Cost | None, fields: Fields) -> PersonalRule:
        at, name = cell.at, fields("name").text or None
        if leave := self._leave(cell):
            # In a grid, `paid` is for those cells of the row that do not give their own hours.
            has_own = self._is_grid and (leave.code or any(map(str.isdigit, cell.text)))
            paid = read_minutes(fields("paid")) if fields("paid") and not has_own else leave.paid
            return Leave(dates, paid, name=name or leave.code, at=at)
        match = None if self._is_whole(cell) else _VERB.fullmatch(cell.text)
        verb, rest = (match[1].lower(), cell.holding(match[2])) if match else ("", cell)
        if verb == "absent":
            start, end = fields("start"), fields("end")
            times = clock_range_in(rest) if rest else read_clock_range(start, end)
            if times is None:
                raise cell.error("bad-time", f"`{rest.text}` is not two times", "write `absent 09:00-12:00`")
            return Absent(times, dates, cost=cost, name=name, at=at)
        if verb in ("prefer", "avoid") and cost is None:
            raise cell.error(
                "bad-table", f"`{verb}` needs a cost", "give one, or write `require` or `forbid`"
            )
        if verb in ("require", "forbid") and cost is not None:
            if not self._is_grid:
                raise cell.error(
                    "bad-table", f"`{verb}` is hard, so it has no cost", "write `prefer` or `avoid`"
                )
            cost = None  # the row's cost is for its other cells
        wanted = DatedEntry(self.selectors.entry(rest), dates, at=at)
        if verb in ("forbid", "avoid"):
            return Avoid((wanted,), cost=cost, name=name, at=at)
        return Prefer(wanted, cost=cost, name=name, at=at)
