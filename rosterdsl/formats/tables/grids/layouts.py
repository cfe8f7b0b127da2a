"""The ways in which a roster may be laid out. Each reader fills in a reading, if it finds its way there."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date, timedelta

from attrs import Factory, define, evolve

from rosterdsl.files.text import Reads, on_trial
from rosterdsl.formats.tables.accounts import give_account
from rosterdsl.formats.tables.cells import Cell, Sheet, fold, read_each
from rosterdsl.formats.tables.grids.blocks import find_blocks, give_dates
from rosterdsl.formats.tables.grids.grid import Grid, Line, joined, read_grid
from rosterdsl.formats.tables.grids.headers import labels_in
from rosterdsl.formats.tables.grids.legends import legend_in, without_legend
from rosterdsl.formats.tables.grids.strangers import sought_among_strangers
from rosterdsl.formats.tables.grids.strips import Sought, columns_of
from rosterdsl.formats.tables.lists import Listed, listed_in
from rosterdsl.formats.tables.names import split_list
from rosterdsl.formats.tables.reader import Clues, Table, heading_of, table_by_content, whole_table
from rosterdsl.formats.tables.vocabulary import is_a
from rosterdsl.model.diagnostics import InputError, Position, mistake

_BETWEEN_NAMES = r"[;|/&+]| and | und | et "


@define(eq=False)
class Reading:
    """Where one sheet's people, dates and duties are. Its `error` and `reads` count only if it is taken."""

    sheet: Sheet
    layout: str
    table: Table | None = None
    grid: Grid | None = None
    dates: set[date] = Factory(set)
    people: set[str] = Factory(set)
    error: InputError | None = None
    reads: Reads | None = None


def as_a_list(reading: Reading, sought: Sought, clues: Clues) -> None:
    """One row for each duty or request."""
    sheet, legend = without_legend(reading.sheet)
    table = whole_table(sheet, sought.layout)
    if table and labels_in(table.header, sought)[0]:
        return
    if table is None and clues and sought.is_person:
        with on_trial():
            is_grid = any(each.header.is_sure and each.people for each in find_blocks(reading.sheet, sought))
            table = None if is_grid else table_by_content(reading.sheet, sought.layout, clues)
    if table and sought.is_person:
        reading.table = evolve(table, legend=legend)
    elif table and (rows := listed_in(table.checked(), sought.calendar, has_posts=False)):
        grid = Grid(reading.sheet, table.header.cell(table.columns["staff"]), names_everyone=False)
        grid.dates = {each.day: each.dated for each in rows}
        grid.legend = legend
        _gather(reading, grid, rows)
        for line in grid.lines:
            line.beside = {heading_of(table.header.texts[n]): line.name.row.cell(n) for n in table.others}


def by_people(reading: Reading, sought: Sought, _: Clues) -> None:
    """People by dates, either way round, with duties in the cells."""
    if sought.stated.people:
        _as_stated(reading, sought)
    else:
        _by_blocks(reading, sought if sought.is_person else sought_among_strangers(reading.sheet, sought))


def by_duties(reading: Reading, sought: Sought, _: Clues) -> None:
    """Duties by dates, either way round, with names in the cells."""
    if sought.stated.duties:
        _as_stated(reading, sought)
    else:
        reading.sheet, legend = without_legend(reading.sheet)  # its rows begin as those of the duties do
        _by_blocks(reading, sought_among_strangers(reading.sheet, sought, holds_names=True))
        if reading.grid:
            reading.grid.legend |= legend
    if (grid := reading.grid) is None:
        return
    rows, duty = [], grid.corner
    for line in grid.lines:
        duty = line.name or duty  # a duty's further rows may have no label
        named = [(day, name) for day, cell in line.days.items() for name in _names_in(cell.sound(), sought)]
        is_remark = sought.is_person and not (sought.is_entry(duty) or any(sought.knows(n) for _, n in named))
        rows += [] if is_remark else [Listed(name, day, grid.dates[day], duty) for day, name in named]
    _gather(reading, evolve(grid, lines=[], headings=[], strays=[], names_everyone=False), rows)
    reading.people = {
        name for name in reading.people if not sought.is_person or sought.knows(duty.holding(name))
    }


LAYOUTS: dict[str, Callable[[Reading, Sought, Clues], None]] = {
    "list": as_a_list,
    "people": by_people,
    "duties": by_duties,
}


def _by_blocks(reading: Reading, sought: Sought) -> None:
    blocks = find_blocks(reading.sheet, sought)
    reading.people = {person for block in blocks for person in block.people}
    try:
        give_dates(reading.sheet, blocks, sought)
    finally:
        reading.dates = {day for block in blocks for day in block.dates.values() if day}
    reading.grid = read_grid(reading.sheet, blocks, sought) if reading.dates else None


def _names_in(cell: Cell, sought: Sought) -> Iterator[Cell]:
    """A comma may part two people, or a surname from the rest."""
    for line in [cell] if sought.knows(cell) else cell.lines:
        for part in (
            [line] if sought.knows(line) or is_a(line.text, "off") else split_list(line, _BETWEEN_NAMES)
        ):
            for name in [part] if sought.knows(part) else split_list(part, ","):
                is_nobody = is_a(name.text, "nobody", "off") or not any(map(str.isalnum, name.text))
                if sought.knows(name) or not is_nobody:
                    yield name


def _gather(reading: Reading, grid: Grid, rows: Iterable[Listed]) -> None:
    lines: dict[str, Line] = {}
    for name, day, _, duty in rows:
        days = lines.setdefault(fold(name.text), Line(name, {}, {})).days
        days[day] = joined([days[day], duty]) if day in days else duty
    grid.lines += lines.values()
    reading.grid, reading.dates, reading.people = (
        grid,
        set(grid.dates),
        {line.name.text for line in grid.lines},
    )


def _as_stated(reading: Reading, sought: Sought) -> None:
    """The labels are in one row or column, and the dates run across that."""
    sheet, stated = reading.sheet, sought.stated
    labels, dates = stated.people or stated.duties, stated.dates
    if not (labels and dates):
        hint = "say where they are too, as in `dates=C4:AG4`"
        raise mistake(
            "bad-reading", "the reading does not say where the dates are", Position(sheet.source), hint
        )
    is_upright = len(labels.columns) == 1 and len(dates.rows) == 1
    strips = {strip.number: strip for strip in (sheet.rows if is_upright else columns_of(sheet))}
    along, across = (0, 1) if is_upright else (1, 0)
    filled = {place for strip in strips.values() for place in strip.texts}
    places = list(range(dates[across].start, min(dates[across].stop, max(filled) + 1)))
    places = [n for n in places if is_upright or n in filled]
    named = [
        strip for n, strip in strips.items() if n in labels[along] and labels[across].start in strip.texts
    ]
    header = strips.get(dates[along].start) or (named[0] if stated.first and named else None)
    if not (header and named and places):
        raise mistake(
            "bad-reading", "the cells that the reading names are empty", Position(sheet.source), "correct it"
        )
    cells = list(map(header.cell, places))
    days = _stated_days(cells, dates[across].start, places, sought)
    grid = Grid(sheet, named[0].cell(labels[across].start), dates=dict(zip(days, cells, strict=True)))
    for strip in named:
        own = {day: strip.cell(place) for day, place in zip(days, places, strict=True)}
        grid.lines.append(Line(strip.cell(labels[across].start), own, {}))
    taken = [*cells, *(line.name for line in grid.lines)]
    give_account(sought.layout.name, sheet, taken, "as stated")
    grid.legend = legend_in(sheet, taken)
    reading.grid, reading.dates, reading.people = grid, set(days), {line.name.text for line in grid.lines}


def _stated_days(cells: Sequence[Cell], start: int, places: Sequence[int], sought: Sought) -> list[date]:
    if first := sought.stated.first:
        return [first + timedelta(place - start) for place in places]
    return read_each(cells, sought.calendar(cells).read)
