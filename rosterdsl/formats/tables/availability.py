"""What people can work: a list of offers, or a poll or a form's export with a column for each slot."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from attrs import evolve

from rosterdsl.formats.tables.accounts import give_account
from rosterdsl.formats.tables.book import Book
from rosterdsl.formats.tables.cells import Cell, Row, Sheet, read_each
from rosterdsl.formats.tables.dates import any_weekday_of, dates_in
from rosterdsl.formats.tables.names import split_list
from rosterdsl.formats.tables.reader import (
    NOTES,
    STAFF_HEADINGS,
    Layout,
    Table,
    choose_table,
    heading_of,
    refusal,
    whole_table,
)
from rosterdsl.formats.tables.selectors import DATE_COLUMNS, RULE_COLUMNS, Selectors
from rosterdsl.formats.tables.times import CLOCK_RANGE, clock_range_in, read_clock_range
from rosterdsl.formats.tables.vocabulary import is_a, mentions
from rosterdsl.model.diagnostics import Name, located
from rosterdsl.model.problem import Block, Problem
from rosterdsl.model.rules import Available
from rosterdsl.model.selectors import ClockRange, DayKind, Entry

AVAILABILITY = Layout(
    "availability",
    {"staff": STAFF_HEADINGS, "shift": ("shift", "shifts", "available", "times"), **DATE_COLUMNS}
    | {column: RULE_COLUMNS[column] for column in ("start", "end")},
    "staff,days,shift",
    (("staff",), ("days", "from", "to", "shift", "start")),
    may_be_grid=True,
)
_HEADER_DEPTH = 4
_Offers = tuple[Name, list[Available]]


class _Slot(NamedTuple):
    """What a column's headings say. Either part may be left to its cells."""

    day: Cell | None
    what: Entry | ClockRange | None


def add_availability(problem: Problem, book: Book) -> Problem:
    """Whoever is in the table works only what it offers. Others are as free as before."""
    plain = Selectors(problem)

    def answering(sheet: Sheet) -> list[Row]:
        return [row for row in sheet.rows if _name_in(row, plain)]

    found = choose_table(
        book, AVAILABILITY, lambda sheet: whole_table(sheet, AVAILABILITY) or answering(sheet)
    )
    if not found:
        raise refusal(book, AVAILABILITY)
    offers: dict[Name, list[Available]] = {}
    for person, rules in (
        _listed(problem, found.checked()) if isinstance(found, Table) else _polled(problem, found)
    ):
        offers.setdefault(person, []).extend(rules)
    blocks = (
        Block((person,), tuple(rules or [Available(DayKind("off"), at=person.at)]), at=person.at)
        for person, rules in offers.items()
    )
    return evolve(problem, blocks=(*problem.blocks, *blocks))


def _name_in(row: Row, selectors: Selectors) -> Cell | None:
    return next(filter(selectors.people.find_in_any_order, map(row.cell, list(row.texts)[:6])), None)


def _person(cell: Cell, selectors: Selectors) -> Name:
    return located(selectors.people.find_in_any_order(cell) or selectors.people.read(cell), cell.at)


def _what(cell: Cell, selectors: Selectors) -> Entry | ClockRange:
    if not cell or (is_a(cell.text, "yes", "maybe") and not selectors.shifts.find(cell)):
        return DayKind("any", at=cell.at)
    return (not selectors.shifts.find(cell) and clock_range_in(cell)) or selectors.entry(cell)


def _listed(problem: Problem, table: Table) -> list[_Offers]:
    table.refuse_other_columns()
    selectors = Selectors(problem, [table.cell(row, column) for row in table.rows for column in DATE_COLUMNS])

    def read(row: Row) -> _Offers:
        fields = partial(table.cell, row)
        start, end, name = fields("start"), fields("end"), fields("staff")
        what = read_clock_range(start, end) if start or end else _what(fields("shift"), selectors)
        return _person(name, selectors), [Available(what, selectors.dates(fields), at=name.at)]

    return read_each(table.rows, read)


def _polled(problem: Problem, answers: Sequence[Row]) -> list[_Offers]:
    plain, sheet = Selectors(problem), answers[0].sheet
    first = _name_in(answers[0], plain)
    assert first
    top = sheet.rows.index(answers[0])
    while top > 1 and any(is_a(text, "yes", "no") for text in sheet.rows[top - 1].texts.values()):
        top -= 1  # the first to answer may be a stranger
    header = sheet.rows[max(0, top - _HEADER_DEPTH) : top]
    rows = [row for row in sheet.rows[top:] if not mentions(row.cell(first.index).text, "total")]
    places = sorted({place for row in (*header, *rows) for place in row.texts if place > first.index})
    slots = {
        place: _slot(labels, plain)
        for place in places
        if (labels := list(_labels(header, place, first.index)))
        and not (mentions(labels[0].text, "stamp") or heading_of(labels[0].text) in NOTES)
    }
    selectors = Selectors(problem, [slot.day for slot in slots.values() if slot.day])

    def offers(cell: Cell, column: _Slot) -> Iterator[Available]:
        if not cell.sound() or is_a(cell.text, "no", "off") and not is_a(cell.text, "yes"):
            return
        parts = [cell] if column.day else split_list(cell, r"[;|]|,(?! ?\d{4})")
        for part in (each for whole in parts for each in (split_list(whole) if column.day else [whole])):
            is_tick = is_a(part.text, "yes", "maybe")
            own = (
                _Slot(None, None if is_tick else _what(part, selectors))
                if column.day
                else _slot([part], plain)
            )
            if not (day := column.day or own.day):
                raise cell.error("bad-date", f"neither `{part.text}` nor its heading gives a date", "add one")
            yield Available(own.what or column.what or DayKind("any"), selectors.days(day), at=cell.at)

    def read(row: Row) -> _Offers:
        found = [rule for place, slot in slots.items() for rule in offers(row.cell(place), slot)]
        return _person(row.cell(first.index), selectors), found

    give_account("availability", sheet, [row.cell(place) for row in rows for place in (first.index, *slots)])
    read_rows = dict(read_each(rows, read))  # a later answer replaces an earlier one
    if silent := [person.name for person in problem.staff if person.name not in read_rows]:
        message = f"no answer from {', '.join(silent[:8])}, who may be given any shift"
        first.warn("missing-person", message, "add an empty row for whoever can work nothing")
    return list(read_rows.items())


def _labels(header: Sequence[Row], place: int, names_at: int) -> Iterator[Cell]:
    """From the bottom up. A heading above the lowest also stands for the empty cells to its right."""
    for row in reversed(header):
        own = [
            index
            for index in row.texts
            if names_at < index <= place and (row is not header[-1] or index == place)
        ]
        yield from map(row.cell, own[-1:])


def _slot(labels: Sequence[Cell], selectors: Selectors) -> _Slot:
    text = " ".join(label.text for label in labels)
    spans = [match for match in CLOCK_RANGE.finditer(text) if not re.fullmatch(r"\d\d-\d\d", match[0])]
    rest = labels[0].holding(re.sub(r"[][()]", " ", text.replace(spans[0][0], " ") if spans else text))
    pieces = [part for label in labels for part in split_list(label, r"[][():]| - ")]
    words = [*pieces, *map(rest.holding, rest.text.split())]
    named = next((word for word in words if len(word.text) > 1 and selectors.shifts.find(word)), None)
    weekdays = (word for word in words if len(word.text) > 2 and any_weekday_of(word.text) is not None)
    day = next(dates_in(rest), None) or next(weekdays, None)
    return _Slot(
        day, clock_range_in(rest.holding(spans[0][0])) if spans else selectors.entry(named) if named else None
    )
