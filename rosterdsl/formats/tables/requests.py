"""The requests table, as a list or as a grid of people by dates."""

from __future__ import annotations

import re

from attrs import evolve

from rosterdsl.formats.tables.amounts import COST, clock_range_in, read_clock_range, read_cost, read_minutes
from rosterdsl.formats.tables.cells import Cell, Row, read_each
from rosterdsl.formats.tables.reader import STAFF_HEADINGS, Layout, Table
from rosterdsl.formats.tables.selectors import DATE_COLUMNS, RULE_COLUMNS, Selectors
from rosterdsl.model.diagnostics import Name
from rosterdsl.model.measures import Cost
from rosterdsl.model.problem import Block, Problem
from rosterdsl.model.rules import Absent, Avoid, Leave, PersonalRule, Prefer
from rosterdsl.model.selectors import DatedEntry, DateRange, Dates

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
    may_be_grid=True,
)
_GRID_COLUMNS = ("staff", "cost", "paid", "name")
_VERB = re.compile(r"(require|prefer|forbid|avoid|absent)\b ?(.*)", re.IGNORECASE)
_WITH_COST = re.compile(rf"(.+?)(?: cost ({COST})| ?\(({COST})\)|:? ({COST}))", re.IGNORECASE)


def add_requests(problem: Problem, table: Table) -> Problem:
    table.refuse_other_columns()
    table.require("staff")
    reader = _Requests(problem, table)
    clauses: dict[Name, list[PersonalRule]] = {}
    for person, rules in read_each(table.rows, reader.read_row):
        clauses.setdefault(person, []).extend(rules)
    blocks = [Block((person,), tuple(rules), at=person.at) for person, rules in clauses.items() if rules]
    return evolve(problem, blocks=(*problem.blocks, *blocks))


class _Requests:
    def __init__(self, problem: Problem, table: Table) -> None:
        self._table = table
        self._selectors = Selectors(problem, table)
        self._grid = table.grid_dates(problem.period.first, problem.period.last)
        if not self._grid:
            table.require("request", "shift")
            return
        for column in table.columns.keys() - _GRID_COLUMNS:
            cell = table.header.cell(table.columns[column])
            hint = f"beside its dates a grid may have {', '.join(_GRID_COLUMNS)} and notes"
            raise cell.error("unknown-column", f"a grid has no use for `{cell.text}`", hint)

    def read_row(self, row: Row) -> tuple[Name, list[PersonalRule]]:
        person = self._selectors.people.read(self._table.cell(row, "staff"))
        if not self._grid:
            return person, [self._listed(row)]
        cells = [row.cell(index) for index in self._grid if row.texts.get(index, "-") != "-"]
        return person, read_each(cells, self._gridded)

    def _listed(self, row: Row) -> PersonalRule:
        request, shift, cost, paid = (
            self._table.cell(row, each) for each in ("request", "shift", "cost", "paid")
        )
        cell = (request or shift).holding(f"{request.text} {shift.text}")
        dates = self._selectors.dates(row)
        if dates is None:  # more likely forgotten than meant for the whole period
            hint = "fill it in; for every day, write Mon..Sun"
            raise self._table.cell(row, "days").error("bad-date", "the date is missing", hint)
        rule = self._rule(cell, dates, read_cost(cost))
        if isinstance(rule, Leave) and cost.text.lower() not in ("", "hard"):
            raise cost.error("bad-table", "leave is always hard", "remove the cost, or ask for `off`")
        if paid and not isinstance(rule, Leave) and read_minutes(paid):
            raise paid.error("bad-table", "only leave is paid", "ask for `leave`, or empty this cell")
        start = self._table.cell(row, "start") or self._table.cell(row, "end")
        if start and not isinstance(rule, Absent):
            raise start.error(
                "bad-table", "only `absent` takes times", "ask for `absent`, or remove the times"
            )
        return rule

    def _gridded(self, cell: Cell) -> PersonalRule:
        day, cost = self._grid[cell.index], self._table.cell(cell.row, "cost")
        priced = None if self._selectors.shifts.find(cell) else _WITH_COST.fullmatch(cell.text)
        if priced and not self._ends_in_shift(cell):
            cell, cost = cell.holding(priced[1]), cell.holding(priced[2] or priced[3] or priced[4])
            if cell.text.lower() == "leave":
                raise cell.error("bad-table", "leave is always hard", "give its hours in a `paid` column")
        return self._rule(cell, Dates((DateRange(day, day, at=cell.at),), at=cell.at), read_cost(cost))

    def _ends_in_shift(self, cell: Cell) -> bool:
        """Whether the number in the like of `not Ward 2` or `avoid 3` belongs to a name."""
        match = re.fullmatch(
            r"(?:.* )?(?:not?|or|require|prefer|forbid|avoid) (.+)", cell.text, re.IGNORECASE
        )
        return bool(match and self._selectors.shifts.find(cell.holding(match[1])))

    def _rule(self, cell: Cell, dates: Dates, cost: Cost | None) -> PersonalRule:
        row, at = cell.row, cell.at
        name = self._table.cell(row, "name").text or None
        is_shift = self._selectors.shifts.find(cell) is not None and cell.text != "leave"
        if not is_shift and cell.text.lower() == "leave":
            paid = self._table.cell(row, "paid")
            return Leave(dates, read_minutes(paid) if paid else 0, name=name, at=at)
        match = None if is_shift else _VERB.fullmatch(cell.text)
        verb, rest = (match[1].lower(), cell.holding(match[2])) if match else ("", cell)
        if verb == "absent":
            start, end = self._table.cell(row, "start"), self._table.cell(row, "end")
            times = clock_range_in(rest) if rest else read_clock_range(start, end)
            if times is None:
                raise cell.error("bad-time", f"`{rest.text}` is not two times", "write `absent 09:00-12:00`")
            return Absent(times, dates, cost=cost, name=name, at=at)
        if verb in ("prefer", "avoid") and cost is None:
            raise cell.error(
                "bad-table", f"`{verb}` needs a cost", "give one, or write `require` or `forbid`"
            )
        if verb in ("require", "forbid") and cost is not None:
            if not self._grid:
                raise cell.error(
                    "bad-table", f"`{verb}` is hard, so it has no cost", "write `prefer` or `avoid`"
                )
            cost = None  # the row's cost is for its other cells
        wanted = DatedEntry(self._selectors.entry(rest), dates, at=at)
        if verb in ("forbid", "avoid"):
            return Avoid((wanted,), cost=cost, name=name, at=at)
        return Prefer(wanted, cost=cost, name=name, at=at)
