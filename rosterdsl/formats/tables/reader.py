"""Tables with one entry a row: finds the header, and names the columns."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

from attrs import evolve, field, frozen

from rosterdsl.formats.tables.accounts import give_account
from rosterdsl.formats.tables.book import HEADER_WITHIN, Book
from rosterdsl.formats.tables.cells import Cell, Row, Sheet, column_letters, fold, read_each
from rosterdsl.formats.tables.dates import is_date
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, nearest

STAFF_HEADINGS = ("staff", "staff id", "id", "person", "employee", "nurse", "name")
NOTES = ("notes", "note", "comments", "comment", "remarks", "reason")
_KINDS = ("staff", "cover", "requests", "history", "roster", "breaches", "totals", "changes")

Found = TypeVar("Found")
Clues = Mapping[str, Callable[[Cell], object]]  # for some columns, whether a cell could belong to it


@frozen
class Layout:
    """A kind of table. `columns` gives each one's headings, best first; it `needs` one of each group."""

    name: str
    columns: Mapping[str, tuple[str, ...]]
    example: str
    needs: tuple[tuple[str, ...], ...]
    may_be_grid: bool = False

    @property
    def titles(self) -> tuple[str, ...]:
        """A sheet that is called one of these is taken before any other."""
        return (self.name, "roster") if self.name == "history" else (self.name,)

    def is_for_another(self, sheet: Sheet) -> bool:
        return fold(sheet.title) in _KINDS and fold(sheet.title) not in self.titles

    def candidates(self, book: Book) -> list[Sheet]:
        """Hidden sheets too, but none that is named for another table unless there are no others."""
        sheets = [*book.sheets, *book.hidden]
        return [sheet for sheet in sheets if not self.is_for_another(sheet)] or sheets

    def fit(self, rows: Sequence[Row]) -> tuple[int, int]:
        """How many known headings, and how many in all, the likeliest header has."""
        known, place = _find_header(rows, self)
        return known, len(rows[place].texts) if known else 0


@frozen
class Table:
    """`columns` holds the indexes of known headings, and `others` the rest. `guessed` went by their cells."""

    layout: Layout
    header: Row
    rows: Sequence[Row]
    columns: Mapping[str, int]
    others: tuple[int, ...]
    titles: Sequence[Row] = ()
    guessed: Mapping[str, int] = field(factory=dict)
    legend: Mapping[str, Cell] = field(factory=dict)

    def cell(self, row: Row, column: str) -> Cell:
        """An empty cell if the table has no such column."""
        if column not in self.columns:
            return Cell(row, min(row.texts), "")
        return row.cell(self.columns[column])

    @property
    def lacks(self) -> tuple[str, ...] | None:
        return next((group for group in self.layout.needs if self.columns.keys().isdisjoint(group)), None)

    def checked(self) -> Table:
        """Call it on the table that is to be read, and on no other."""
        if self.lacks:
            wanted = " or ".join(f"`{column}`" for column in self.lacks)
            hint = f"a {self.layout.name} table has a header such as `{self.layout.example}`"
            raise self.header.cell(min(self.header.texts)).error("bad-table", f"no column {wanted}", hint)
        _index_headings(self.header, refuse_repeats=True)
        read_each([self.header, *self.rows], self._check_cells)
        for row in self.titles:
            if len(set(row.texts.values())) > max(2, len(self.header.texts) / 2):
                message = "this row is above the header, so it was taken for a title"
                hint = "if it is an entry, move it below the header"
                row.cell(min(row.texts)).warn("row-skipped", message, hint)
        headings = [self.header.cell(index) for index in self.header.texts]
        guesses = ", ".join(
            f"{column_letters(index)} (`{self.header.texts[index]}`) as `{column}`"
            for column, index in self.guessed.items()
        )
        taken = [*headings, *(row.cell(headings[0].index) for row in self.rows)]
        give_account(self.layout.name, self.header.sheet, taken, guesses and f"by their cells, {guesses}")
        return self

    def refuse_other_columns(self) -> None:
        def refuse(index: int) -> None:
            cell = self.header.cell(index)
            raise cell.error("unknown-column", f"unknown column `{cell.text}`", self.hint_for(cell))

        read_each(self.others, refuse)

    def hint_for(self, heading: Cell, also: Iterable[str] = ()) -> str:
        known = [*self.layout.columns, *also]
        if meant := nearest(heading.text, known):
            return f"the closest known heading is `{meant}`; a column headed `notes` is not read"
        return f"the columns are {', '.join(known)} and notes"

    def _check_cells(self, row: Row) -> None:
        for index in row.faults:
            if heading_of(self.header.texts.get(index, "")) not in NOTES:
                row.cell(index).sound()
        for index in sorted(row.texts.keys() - self.header.texts.keys() - row.copies):
            hint = "give the column a heading, such as `notes`"
            if row.sheet.delimiter:
                hint += f"; or, if `{row.sheet.delimiter}` is part of the value before it, put that in quotes"
            raise row.cell(index).error("bad-table", f"`{row.texts[index]}` is under no heading", hint)


def heading_of(text: str) -> str:
    return fold(re.sub(r"[_\-:*]", " ", text))


def table_in(sheet: Sheet, layout: Layout) -> Table | None:
    """None if no row has a known heading. The table may still lack a column."""
    known, place = _find_header(sheet.rows, layout)
    return _named(layout, sheet.rows, place) if known else None


def table_by_content(sheet: Sheet, layout: Layout, clues: Clues) -> Table | None:
    """For headings in a language of the ward's own: a column is known by what all its cells hold."""
    known, place = _find_header(sheet.rows, layout)
    widths = [len(row.texts.keys() - row.copies) for row in sheet.rows[:HEADER_WITHIN]]
    table = _named(
        layout, sheet.rows, place if known and widths[place] == max(widths) else widths.index(max(widths))
    )
    guessed: dict[str, int] = {}
    for column, belongs in clues.items():
        for index in table.others if column not in table.columns else ():
            cells = [cell for row in table.rows if (cell := row.cell(index))]
            is_heading = column == "staff" or not belongs(table.header.cell(index))
            if cells and is_heading and index not in guessed.values() and all(map(belongs, cells)):
                guessed[column] = index
                break
    others = tuple(index for index in table.others if index not in guessed.values())
    table = evolve(table, columns={**table.columns, **guessed}, others=others, guessed=guessed)
    # A first row that holds such things as the others do is an entry, and the table has no header.
    telling = [belongs for column, belongs in clues.items() if column != "staff"]
    is_entry = any(belongs(table.header.cell(index)) for index in others for belongs in telling)
    return None if table.lacks or is_entry else table


def choose_table(book: Book, layout: Layout, find: Callable[[Sheet], Found | None]) -> Found | None:
    """What `find` makes of the sheet that is named after the table, or else of the only one that it fits."""
    named = book.titled(*layout.titles)
    fitting = {sheet: found for sheet in layout.candidates(book) if (found := find(sheet))}
    shown = [sheet for sheet in fitting if sheet not in book.hidden]
    if named is None and len(shown) > 1:
        raise book.ambiguity(shown, layout.name)
    if named is None and fitting and not shown:
        raise book.only_hidden(next(iter(fitting)), layout.name)
    taken = named or next(iter(shown), None)
    if taken is None or taken not in fitting:
        return None
    for sheet in fitting:
        if sheet is not taken:
            book.warn_unread(sheet, layout.name, taken)
    return fitting[taken]


def whole_table(sheet: Sheet, layout: Layout) -> Table | None:
    table = table_in(sheet, layout)
    return table if table and not table.lacks else None


def refusal(book: Book, layout: Layout) -> InputError:
    """Why no sheet holds the table."""
    named = book.titled(*layout.titles)
    sheets = [named] if named else book.sheets
    for table in filter(None, (table_in(sheet, layout) for sheet in sheets)):
        try:
            table.checked()
        except InputError as error:
            return error
    at = sheets[0].rows[0].cell(min(sheets[0].rows[0].texts)).at if sheets else Position(book.source)
    message = f"found no header of a {layout.name} table" if sheets else "the table is empty"
    return InputError(Diagnostic("bad-table", message, at, f"start it with a row such as `{layout.example}`"))


def _find_header(rows: Sequence[Row], layout: Layout) -> tuple[int, int]:
    """How many headings the likeliest header has, and which row it is."""
    known = {heading for headings in layout.columns.values() for heading in headings}

    def fit(row: Row) -> int:
        headings = {heading_of(text) for text in row.texts.values()} & known
        dates = {text for text in row.texts.values() if layout.may_be_grid and is_date(text)}
        # A title or an entry may hold a date or two as well, but then among other things.
        return len(headings) + (len(dates) if headings or len(dates) >= len(row.texts) * 0.6 else 0)

    fits = [fit(row) for row in rows[:HEADER_WITHIN]] or [0]
    place = fits.index(max(fits))
    if fits[place : place + 2] == [1, 1] and len(set(rows[place].texts.values())) == 1:
        place += 1  # a title that is itself a heading, such as `Staff`
    return fits[place], place


def _named(layout: Layout, rows: Sequence[Row], place: int) -> Table:
    header = rows[place]
    free = _index_headings(header)
    columns: dict[str, int] = {}
    for column, headings in layout.columns.items():
        if heading := next((heading for heading in headings if heading in free), None):
            columns[column] = free.pop(heading)
    others = tuple(index for heading, index in free.items() if heading not in NOTES)
    entries = [row for row in rows[place + 1 :] if row.texts != header.texts]  # again, after a page break
    return Table(layout, header, entries, columns, others, rows[:place])


def _index_headings(header: Row, refuse_repeats: bool = False) -> dict[str, int]:
    indexes: dict[str, int] = {}
    for index, text in header.texts.items():
        heading = heading_of(text)
        if indexes.setdefault(heading, index) != index and refuse_repeats and heading not in NOTES:
            other = header.cell(indexes[heading])
            raise header.cell(index).error("duplicate", f"two columns are `{text}`", "remove one", other)
    return indexes
