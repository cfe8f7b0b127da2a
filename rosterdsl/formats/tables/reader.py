"""The one table reader: finds the header in a CSV file or a workbook, and names the columns."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import date
from itertools import islice
from pathlib import Path

from attrs import frozen

from rosterdsl.files.text import decode_source, read_bytes
from rosterdsl.formats.tables.cells import Cell, Row, fold, read_each
from rosterdsl.formats.tables.dates import Calendar, is_date, is_weekday
from rosterdsl.formats.tables.delimited import DELIMITERS, delimited_rows
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source, nearest

STAFF_HEADINGS = ("staff", "staff id", "id", "person", "employee", "nurse", "name")
_WORKBOOK_MARK, _OLD_WORKBOOK_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NOTES = ("notes", "note", "comments", "comment", "remarks", "reason")
_HEADER_WITHIN = 30  # rows that hold anything


@frozen
class Layout:
    """A kind of table. `columns` gives each column's headings, best first; a grid has dates as well."""

    name: str
    columns: Mapping[str, tuple[str, ...]]
    example: str
    may_be_grid: bool = False


@frozen
class Table:
    """`columns` and `dated` hold the indexes of known headings and of dates; `others` are the rest."""

    layout: Layout
    header: Row
    rows: Sequence[Row]
    columns: Mapping[str, int]
    dated: tuple[int, ...]
    others: tuple[int, ...]

    def cell(self, row: Row, column: str) -> Cell:
        """An empty cell if the table has no such column."""
        if column not in self.columns:
            return Cell(row, min(row.texts), "")
        return row.cell(self.columns[column])

    def require(self, *alternatives: str) -> None:
        if not any(column in self.columns for column in alternatives):
            wanted = " or ".join(f"`{column}`" for column in alternatives)
            hint = f"a {self.layout.name} table has a header such as `{self.layout.example}`"
            raise self.header.cell(min(self.header.texts)).error("bad-table", f"no column {wanted}", hint)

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

    def grid_dates(self, first: date, last: date) -> dict[int, date]:
        """The date over each dated column. They are expected to lie from `first` to `last`."""
        cells = [self.header.cell(index) for index in self.dated]
        dates = read_each(cells, Calendar.settled_by(cells, first, last, consecutive=True).read)
        seen: dict[date, Cell] = {}
        for cell, day in zip(cells, dates, strict=True):
            if seen.setdefault(day, cell) is not cell:
                raise cell.error("duplicate", f"{day} has two columns", "remove or correct one", seen[day])
        return dict(zip(self.dated, dates, strict=True))


def read_table(path: Path, layout: Layout, asked_at: Position | None = None) -> Table:
    """Reads CSV or XLSX, whichever the file's content is."""
    data = read_bytes(path, asked_at)
    if data.startswith(_OLD_WORKBOOK_MARK):
        message = "this workbook is in the old .xls format, or is locked with a password"
        at = Position(Source(str(path)))
        raise InputError(
            Diagnostic("bad-table", message, at, "save it as .xlsx, with no password, or as CSV")
        )
    if data.startswith(_WORKBOOK_MARK):
        source = Source(str(path))
        rows = _choose_sheet(source, data, layout)
    else:
        source = decode_source(str(path), data)
        rows = list(delimited_rows(source, _choose_delimiter(source, layout)))
    fit, place = _find_header(rows, layout)
    if not fit:
        at = rows[0].cell(min(rows[0].texts)).at if rows else Position(source)
        message = f"found no header of a {layout.name} table" if rows else "the table is empty"
        raise InputError(
            Diagnostic("bad-table", message, at, f"start it with a row such as `{layout.example}`")
        )
    _check_titles(rows[:place], rows[place])
    return name_columns(layout, rows[place], rows[place + 1 :])


def is_workbook(data: bytes) -> bool:
    return data.startswith((_WORKBOOK_MARK, _OLD_WORKBOOK_MARK))


def has_header(source: Source, layout: Layout) -> bool:
    return any(_delimiter_fit(source, delimiter, layout)[0] > 1 for delimiter in DELIMITERS)


def heading_of(text: str) -> str:
    return fold(re.sub(r"[_\-:*]", " ", text))


def _choose_delimiter(source: Source, layout: Layout) -> str:
    if declared := re.match(r'"?sep=([^"\n])"?\n', source.text, re.IGNORECASE):
        return declared[1]
    return max(DELIMITERS, key=lambda delimiter: _delimiter_fit(source, delimiter, layout))


def _delimiter_fit(source: Source, delimiter: str, layout: Layout) -> tuple[int, int]:
    """How many known headings, and how many in all, the header would have with this delimiter."""
    head = Source(source.name, "\n".join(islice(filter(str.strip, source.text.split("\n", 5000)), 200)))
    rows: list[Row] = []
    with suppress(InputError):  # reported when the whole file is read, if this is the delimiter
        for row in islice(delimited_rows(head, delimiter), _HEADER_WITHIN):
            rows.append(row)
    known, place = _find_header(rows, layout)
    return known, len(rows[place].texts) if known else 0


def _choose_sheet(source: Source, data: bytes, layout: Layout) -> list[Row]:
    from rosterdsl.formats.tables.workbook import workbook_sheets

    sheets = [rows for rows in workbook_sheets(source, data) if rows]
    for title in (layout.name, "roster" if layout.name == "history" else None):
        for rows in sheets:
            if fold(rows[0].sheet.title) == title:
                return rows
    fitting = [rows for rows in sheets if _find_header(rows, layout)[0]]
    if len(fitting) > 1:
        titles = ", ".join(f"`{rows[0].sheet.title}`" for rows in fitting)
        message = f"any of the sheets {titles} could be the {layout.name} table"
        hint = f"name the right one `{layout.name.title()}`"
        raise InputError(Diagnostic("ambiguous", message, Position(source), hint))
    return next(iter(fitting or sheets), [])


def _find_header(rows: Sequence[Row], layout: Layout) -> tuple[int, int]:
    """How many headings the likeliest header has, and which row it is."""
    known = {heading for headings in layout.columns.values() for heading in headings}

    def fit(row: Row) -> int:
        headings = {heading_of(text) for text in row.texts.values()} & known
        dates = {text for text in row.texts.values() if layout.may_be_grid and is_date(text)}
        # A title or an entry may hold a date or two as well, but then among other things.
        return len(headings) + (len(dates) if headings or len(dates) >= len(row.texts) * 0.6 else 0)

    fits = [fit(row) for row in rows[:_HEADER_WITHIN]] or [0]
    place = fits.index(max(fits))
    if fits[place : place + 2] == [1, 1] and len(set(rows[place].texts.values())) == 1:
        place += 1  # a title that is itself a heading, such as `Staff`
    return fits[place], place


def _check_titles(titles: Sequence[Row], header: Row) -> None:
    for row in titles:
        texts = set(row.texts.values())
        if len(texts) > max(2, len(header.texts) / 2) and not _is_weekday_row(row):
            message = "this row is above the header, so it was taken for a title"
            row.cell(min(row.texts)).warn(
                "row-skipped", message, "if it is an entry, move it below the header"
            )


def _is_weekday_row(row: Row) -> bool:
    return all(map(is_weekday, row.texts.values()))


def name_columns(layout: Layout, header: Row, rows: Sequence[Row]) -> Table:
    dated = [index for index, text in header.texts.items() if layout.may_be_grid and is_date(text)]
    free = _index_headings(header, set(dated))
    columns: dict[str, int] = {}
    for column, headings in layout.columns.items():
        if heading := next((heading for heading in headings if heading in free), None):
            columns[column] = free.pop(heading)
    if dated and "staff" not in columns:  # a grid's corner is often empty, or holds a title
        leftmost = min((min(row.texts) for row in rows), default=0)
        if leftmost < min(dated) and leftmost not in columns.values():
            columns["staff"] = leftmost
    others = [index for heading, index in free.items() if heading not in _NOTES]
    entries = [row for row in rows if row.texts != header.texts]  # the header again, after a page break
    if dated and entries and columns.get("staff") not in entries[0].texts and _is_weekday_row(entries[0]):
        del entries[0]
    others = [index for index in others if index not in columns.values()]
    read_each([header, *entries], lambda row: _check_cells(row, header, columns.get("staff")))
    return Table(layout, header, entries, columns, tuple(sorted(dated)), tuple(others))


def _index_headings(header: Row, dated: set[int]) -> dict[str, int]:
    indexes: dict[str, int] = {}
    for index, text in header.texts.items():
        heading = heading_of(text)
        if index not in dated and indexes.setdefault(heading, index) != index and heading not in _NOTES:
            other = header.cell(indexes[heading])
            raise header.cell(index).error("duplicate", f"two columns are `{text}`", "remove one", other)
    return indexes


def _check_cells(row: Row, header: Row, staff: int | None) -> None:
    for index, fault in row.faults.items():
        hint = "type the value in, or mend the formula in a spreadsheet and save it"
        raise row.cell(index).error("bad-value", f"it holds {fault}", hint)
    for index in sorted(row.texts.keys() - header.texts.keys() - {staff}):
        hint = "give the column a heading, such as `notes`"
        if row.sheet.delimiter:
            hint += f"; or, if `{row.sheet.delimiter}` is part of the value before it, put that in quotes"
        raise row.cell(index).error("bad-table", f"`{row.texts[index]}` is under no heading", hint)
