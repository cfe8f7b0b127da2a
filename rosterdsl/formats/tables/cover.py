"""The cover table: one cover rule a row."""

from __future__ import annotations

from attrs import evolve

from rosterdsl.formats.tables.amounts import clock_range_in, read_clock_range, read_cost, read_count
from rosterdsl.formats.tables.cells import Row, read_each
from rosterdsl.formats.tables.reader import Layout, Table
from rosterdsl.formats.tables.selectors import DATE_COLUMNS, RULE_COLUMNS, Selectors
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import Bound
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Cover
from rosterdsl.model.selectors import ClockRange, Entry

COVER = Layout(
    "cover",
    {
        "shift": ("shift", "shifts"),
        "by": ("by", "skill"),
        "min": ("min", "minimum", "at least"),
        "max": ("max", "maximum", "at most"),
        "exactly": ("exactly",),
        **DATE_COLUMNS,
        **RULE_COLUMNS,
    },
    "shift,days,min,max,cost",
)


def add_cover(problem: Problem, table: Table) -> Problem:
    table.refuse_other_columns()
    table.require("shift", "start")
    table.require("min", "max", "exactly")
    selectors = Selectors(problem, table)
    rules = read_each(table.rows, lambda row: _cover(table, row, selectors))
    return evolve(problem, team_rules=(*problem.team_rules, *rules))


def _cover(table: Table, row: Row, selectors: Selectors) -> Cover:
    what, each = _subject(table, row, selectors)
    return Cover(
        what,
        _bound(table, row),
        selectors.people.read_list(table.cell(row, "by")),
        selectors.dates(row),
        each,
        cost=read_cost(table.cell(row, "cost")),
        name=table.cell(row, "name").text or None,
        at=what.at,
    )


def _subject(table: Table, row: Row, selectors: Selectors) -> tuple[Entry | ClockRange, bool]:
    shift, start, end = (table.cell(row, column) for column in ("shift", "start", "end"))
    if start or end:
        if shift:
            raise shift.error("bad-table", "this row has both a shift and times", "keep one of the two")
        return read_clock_range(start, end), False
    if not selectors.shifts.find(shift):
        if shift.text.lower().startswith("each "):
            return selectors.entry(shift.holding(shift.text[5:])), True
        if times := clock_range_in(shift):
            return times, False
    return selectors.entry(shift), False


def _bound(table: Table, row: Row) -> Bound:
    low, high, exactly = (table.cell(row, column) for column in ("min", "max", "exactly"))
    if exactly and (low or high):
        raise exactly.error("bad-table", "this row has `exactly` as well as `min` or `max`", "keep one kind")
    if not (low or high or exactly):
        raise low.error("bad-table", "this row asks for no number of people", "fill in min, max or exactly")
    least, most = (
        Number(read_count(cell), at=cell.at) if cell else None for cell in (exactly or low, exactly or high)
    )
    if least and most and most.value < least.value:
        raise high.error(
            "bad-number", f"the maximum {most.value} is below the minimum {least.value}", "swap them"
        )
    return Bound(least, most, at=(exactly or low or high).at)
