"""Rows and columns alike, so that one reader serves people down the side and people across the top."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from attrs import frozen

from rosterdsl.formats.tables.cells import Cell, Row, Sheet
from rosterdsl.formats.tables.dates import Calendar
from rosterdsl.formats.tables.reader import Layout
from rosterdsl.formats.tables.stated import Stated
from rosterdsl.model.problem import Period


class Column:
    """The filled cells of a column, by the numbers of their rows."""

    def __init__(self, number: int, rows: Mapping[int, Row]) -> None:
        self.number, self._rows = number, rows
        self.texts: dict[int, str] = {}

    def cell(self, place: int) -> Cell:
        return self._rows[place].cell(self.number)


Strip = Row | Column


def columns_of(sheet: Sheet) -> Sequence[Strip]:
    rows = {row.number: row for row in sheet.rows}
    columns: dict[int, Column] = {}
    for row in sheet.rows:
        for index, text in row.texts.items():
            if index not in columns:
                columns[index] = Column(index, rows)
            columns[index].texts[row.number] = text
    return [columns[index] for index in sorted(columns)]


def cells_of(strip: Strip) -> list[Cell]:
    return list(map(strip.cell, strip.texts))


def noun_of(strip: Strip) -> str:
    return "row" if isinstance(strip, Row) else "column"


@frozen
class Sought:
    """The grid that is wanted. Its dates should reach into `focus`, and are likely to lie in `expected`.

    `is_person` is None while the staff are not known. `is_entry` says whether a cell could be somebody's day.
    """

    layout: Layout
    focus: Period
    expected: Period
    is_person: Callable[[Cell], object] | None
    is_entry: Callable[[Cell], object]
    stated: Stated = Stated()
    is_guess: bool = False  # then `expected` is no evidence for the order of day and month

    holds_names: bool = False  # its labels are duties

    def calendar(self, cells: Sequence[Cell], consecutive: bool = True) -> Calendar:
        orders = (self.stated.order == "dmy",) if self.stated.order else (True, False)
        return Calendar.settled_by(
            cells, self.expected.first, self.expected.last, consecutive, orders, self.is_guess
        )

    def knows(self, cell: Cell) -> bool:
        return bool(cell and self.is_person and self.is_person(cell))
