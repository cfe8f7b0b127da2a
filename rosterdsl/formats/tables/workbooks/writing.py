"""Tables as the sheets of an XLSX workbook, for a manager to fill in."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

import xlsxwriter  # type: ignore[import-untyped, unused-ignore]

from rosterdsl.files.text import without_controls

Rows = Sequence[Sequence[str | date]]


@contextmanager
def new_workbook(data: io.BytesIO) -> Iterator[Any]:
    """It is put together in memory, so a full disk can only fail the one write of the finished file."""
    book = xlsxwriter.Workbook(data, {"in_memory": True})
    book.set_properties({"author": "rosterdsl"})
    yield book
    book.close()


def write_cell(sheet: Any, row: int, column: int, value: str | float | date | None, style: Any) -> None:
    """Text is never a formula, a link or a number, whatever it looks like."""
    if value is None or value == "":
        sheet.write_blank(row, column, None, style)
    elif isinstance(value, str):
        sheet.write_string(row, column, without_controls(value), style)
    elif isinstance(value, date):
        sheet.write_datetime(row, column, value, style)
    else:
        sheet.write_number(row, column, value, style)


def workbook_of(sheets: Mapping[str, Rows]) -> bytes:
    data = io.BytesIO()
    with new_workbook(data) as book:
        for title, rows in sheets.items():
            _fill(book, book.add_worksheet(title), rows)
    return data.getvalue()


def _fill(book: Any, sheet: Any, rows: Rows) -> None:
    sheet.freeze_panes(1, 1)
    for column, heading in enumerate(rows[0]):
        values = [row[column] if column < len(row) else "" for row in rows]
        width = 10 if isinstance(heading, date) else max(8, *(len(str(value)) for value in values))
        sheet.set_column(column, column, min(width, 60) + 2)
        fill = {"bg_color": "#D9D9D9"} if isinstance(heading, date) and heading.weekday() >= 5 else {}
        # As text, neither `007` nor `2-3` is made into something else when it is typed in.
        text, day = {"num_format": "@", **fill}, {"num_format": "ddd d mmm", **fill}
        top = book.add_format((day if isinstance(heading, date) else text) | {"bold": True, "align": "left"})
        styles = {str: book.add_format(text), date: book.add_format(day)}
        for row, value in enumerate(values):
            write_cell(
                sheet, row, column, value, styles[date if isinstance(value, date) else str] if row else top
            )
