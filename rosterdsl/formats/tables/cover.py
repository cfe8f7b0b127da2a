"""The cover table: one cover rule a row, or a grid of shifts by weekdays."""

from __future__ import annotations

from functools import partial

from attrs import evolve

from rosterdsl.files.text import on_trial
from rosterdsl.formats.tables.amounts import read_cost, read_count
from rosterdsl.formats.tables.book import Book
from rosterdsl.formats.tables.cells import Sheet, read_each
from rosterdsl.formats.tables.cover_grid import CoverGrid, cover_subject, find_cover_grid, slots_from
from rosterdsl.formats.tables.reader import Layout, Table, choose_table, refusal, whole_table
from rosterdsl.formats.tables.selectors import DATE_COLUMNS, RULE_COLUMNS, Fields, Selectors
from rosterdsl.formats.tables.times import read_clock_range
from rosterdsl.model.expressions import Number
from rosterdsl.model.measures import Bound
from rosterdsl.model.problem import Problem
from rosterdsl.model.rules import Cover
from rosterdsl.model.selectors import ClockRange, Entry

COVER = Layout(
    "cover",
    {
        "shift": ("shift", "shifts", "time", "interval"),
        "post": ("post",),
        "by": ("by", "skill"),
        "min": ("min", "minimum", "at least", "required", "needed", "demand", "agents"),
        "max": ("max", "maximum", "at most"),
        "exactly": ("exactly",),
        **DATE_COLUMNS,
        **RULE_COLUMNS,
    },
    "shift,days,min,max,cost",
    (("shift", "start"), ("min", "max", "exactly")),
)


def add_cover(problem: Problem, book: Book) -> Problem:
    def find(sheet: Sheet) -> Table | CoverGrid | None:
        with on_trial():
            return whole_table(sheet, COVER) or find_cover_grid(sheet, problem, COVER)

    found = choose_table(book, COVER, find)
    if found is None:
        raise refusal(book, COVER)
    rules = _listed(problem, found.checked()) if isinstance(found, Table) else found.rules()
    return evolve(problem, team_rules=(*problem.team_rules, *rules))


def _listed(problem: Problem, table: Table) -> list[Cover]:
    table.refuse_other_columns()
    selectors = Selectors(problem, (table.cell(row, column) for row in table.rows for column in DATE_COLUMNS))
    slots = slots_from([table.cell(row, "shift") for row in table.rows], selectors)
    return read_each(table.rows, lambda row: _cover(partial(table.cell, row), selectors, slots))


def _cover(fields: Fields, selectors: Selectors, slots: dict[str, ClockRange]) -> Cover:
    slot = slots.get(fields("shift").text)
    what, each = (evolve(slot, at=fields("shift").at), False) if slot else _subject(fields, selectors)
    if (post := fields("post")) and not isinstance(what, ClockRange):
        raise post.error("bad-table", "a `post` goes with times", "for a shift, write `Early/Lead`")
    return Cover(
        what,
        _bound(fields),
        selectors.people.read_list(fields("by")),
        selectors.dates(fields),
        each,
        cost=read_cost(fields("cost")),
        name=fields("name").text or None,
        at=what.at,
        post=selectors.skills.read(post) if post else None,
    )


def _subject(fields: Fields, selectors: Selectors) -> tuple[Entry | ClockRange, bool]:
    shift, start, end = map(fields, ("shift", "start", "end"))
    if start or end:
        if shift:
            raise shift.error("bad-table", "this row has both a shift and times", "keep one of the two")
        return read_clock_range(start, end), False
    return cover_subject(shift, selectors)


def _bound(fields: Fields) -> Bound:
    low, high, exactly = map(fields, ("min", "max", "exactly"))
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
