"""Chooses, among the sheets of a workbook, the list or the grids that hold the dates sought."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta

from attrs import evolve

from rosterdsl.files.text import record_account, record_warning
from rosterdsl.formats.tables.book import Book
from rosterdsl.formats.tables.grids.grid import Grid
from rosterdsl.formats.tables.grids.layouts import Reading
from rosterdsl.formats.tables.grids.legends import legend_in
from rosterdsl.formats.tables.grids.readings import best_reading
from rosterdsl.formats.tables.grids.strips import Sought
from rosterdsl.formats.tables.grids.years import dated_reading
from rosterdsl.formats.tables.reader import (
    Clues,
    Layout,
    Table,
    refusal,
    table_in,
)
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position
from rosterdsl.model.problem import Period

_ENOUGH_HISTORY = timedelta(28)  # where each week has a sheet


def list_or_grids(book: Book, sought: Sought, clues: Clues) -> Table | list[Grid]:
    """Several grids come from sheets that share the period or the staff between them."""
    sought = evolve(sought, stated=book.stated)
    options = [
        each for sheet in sought.layout.candidates(book) if (each := best_reading(sheet, sought, clues))
    ]
    taken = _choose(book, options, sought)
    return taken[0].table.checked() if taken[0].table else [_taken(book, option) for option in taken]


def latest_grid(book: Book, layout: Layout, today: date) -> Grid:
    """Where neither the period nor the staff are known: the sheet `Roster`, or else the latest."""
    named = book.titled(*layout.titles)
    sought = Sought(
        layout, Period(today, today), Period(today, today), None, bool, book.stated, is_guess=True
    )
    options = [
        each for sheet in ([named] if named else book.sheets) if (each := dated_reading(sheet, sought))
    ]
    if not options:
        raise _no_grid(book, sought)
    taken = max(options, key=lambda each: max(each.dates, default=date.min))
    for option in options:
        if option is not taken:
            book.warn_unread(option.sheet, layout.name, taken.sheet)
    return _taken(book, taken)


def _taken(book: Book, reading: Reading) -> Grid:
    if reading.error:
        raise reading.error
    assert reading.grid and reading.reads
    for warning in reading.reads.warnings:
        record_warning(warning)
    for account in reading.reads.accounts:
        record_account(account)
    if key := book.titled("key", "legend", "codes", "shifts"):
        reading.grid.legend = legend_in(key, []) | reading.grid.legend
    return reading.grid


def _choose(book: Book, options: Sequence[Reading], sought: Sought) -> list[Reading]:
    layout, focus = sought.layout, set(sought.focus.dates)
    named = book.titled(*layout.titles)
    fitting = [each for each in options if each.table or (each.people and each.dates & focus)]
    shown = [each for each in fitting if each.sheet not in book.hidden]
    if named:
        taken = [each for each in options if each.sheet is named]
    elif shown:
        taken = _sharing(book, shown, sought)
    elif fitting:
        raise book.only_hidden(fitting[0].sheet, layout.name)
    else:
        taken = _nearest(book, [each for each in options if each.sheet not in book.hidden], sought)
    if not taken:
        raise _no_grid(book, sought)
    for option in options:
        if option not in taken and (
            option in fitting or (option.error and option.people and not option.sheet.hidden)
        ):
            book.warn_unread(option.sheet, layout.name, taken[0].sheet)
    return taken + (_earlier(taken, options, sought) if layout.name == "history" and not named else [])


def _sharing(book: Book, options: list[Reading], sought: Sought) -> list[Reading]:
    """All of them if no two have the same person on the same date, or else the one that has every date."""
    focus = set(sought.focus.dates)
    rivals = [
        one
        for one in options
        if any(
            one is not other
            and (one.table or other.table or (one.people & other.people and one.dates & other.dates & focus))
            for other in options
        )
    ]
    if not rivals:
        return options
    whole = [each for each in rivals if each.table or focus <= each.dates]
    if sought.layout.name == "history":  # the next month's sheet may begin with the last days of this one
        eve = sought.focus.last
        whole = [each for each in whole if each.table or eve - timedelta(7) in each.dates]
    if len(whole) != 1:
        raise book.ambiguity([each.sheet for each in whole or rivals], sought.layout.name)
    return [each for each in options if each in whole or each not in rivals]


def _nearest(book: Book, options: list[Reading], sought: Sought) -> list[Reading]:
    """No sheet has the people and the dates. Reading the nearest will say what it lacks."""
    options = [each for each in options if each.people] or options
    if len(options) > 1 and sought.layout.name == "requests" and not any(each.error for each in options):
        period = sought.focus
        message = f"no sheet has requests for {period.first} to {period.last}"
        raise InputError(
            Diagnostic("bad-date", message, Position(book.source), "add a sheet for this period")
        )

    def distance(option: Reading) -> int:
        return min((abs((day - sought.focus.first).days) for day in option.dates), default=-1)

    return [min(options, key=distance)] if options else []


def _earlier(taken: list[Reading], options: Sequence[Reading], sought: Sought) -> list[Reading]:
    found: list[Reading] = []
    start = min((day for option in taken for day in option.dates), default=date.min)
    while start > sought.focus.first - _ENOUGH_HISTORY + timedelta(1):
        eve = start - timedelta(1)
        before = [o for o in options if o.people and not (o.error or o.sheet.hidden) and max(o.dates) == eve]
        if len(before) != 1:
            break
        found, start = [*found, *before], min(before[0].dates)
    return found


def _no_grid(book: Book, sought: Sought) -> InputError:
    layout, named = sought.layout, book.titled(*sought.layout.titles)
    sheets = [named] if named else book.sheets
    for row in (row for sheet in sheets for row in sheet.rows[:10] if len(row.faults) > 2):
        try:
            row.cell(min(row.faults)).sound()  # the dates are often formulas
        except InputError as error:
            return error
    tables = filter(None, (table_in(sheet, layout) for sheet in sheets))
    if not sheets or any(len(table.columns) > 1 and len(table.others) < 3 for table in tables):
        return refusal(book, layout)
    first = sheets[0].rows[0]
    message = f"found no header of a {layout.name} table: no row or column of dates or of the numbers of days"
    hint = f"put the dates above the days or beside them, or start with a row such as `{layout.example}`"
    hint += "; or say where things are after the file's name: `#people=A2:A9,dates=B1:H1,first=2027-03-01`"
    return InputError(Diagnostic("bad-table", message, first.cell(min(first.texts)).at, hint))
