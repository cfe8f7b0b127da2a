"""Tables as the sheets of an XLSX workbook, for a manager to fill in."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

Rows = Sequence[Sequence[str | date]]


def as_text(text: str) -> str:
    """A spreadsheet takes the like of `_x0041_` for a character's number, and has no place for controls."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", re.sub("[\x00-\x1f\ufffe\uffff]", " ", text))


def workbook_of(sheets: Mapping[str, Rows]) -> bytes:
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        _fill(book.create_sheet(title), rows)
    return _saved(book)


def with_sheet_renewed(data: bytes, title: str, rows: Rows) -> bytes | None:
    """None unless it is an XLSX workbook with that sheet and no formulas, whose values would be lost."""
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), rich_text=True)
        place = book.sheetnames.index(title)
    except Exception:  # it was read as a table, so it is only of another kind
        return None
    book.remove(book[title])
    if any(cell.data_type == "f" for sheet in book.worksheets for row in sheet.iter_rows() for cell in row):
        return None
    _fill(book.create_sheet(title, place), rows)
    return _saved(book)


def _fill(sheet: Any, rows: Rows) -> None:
    sheet.freeze_panes = "B2"
    bold, shaded = Font(bold=True), PatternFill("solid", fgColor="D9D9D9")
    for column, heading in enumerate(rows[0], 1):
        values = [row[column - 1] if column <= len(row) else "" for row in rows]
        width = 10 if isinstance(heading, date) else max(8, *(len(str(value)) for value in values))
        sheet.column_dimensions[get_column_letter(column)].width = min(width, 60) + 2
        for number, value in enumerate(values, 1):
            cell = sheet.cell(number, column, (as_text(value) or None) if isinstance(value, str) else value)
            # As text, neither `007` nor `2-3` is made into something else when it is typed in.
            cell.number_format = "@" if isinstance(value, str) else "ddd d mmm"
            if isinstance(value, str) and value:
                cell.data_type = "s"
            if number == 1:
                cell.font, cell.alignment = bold, Alignment("left")
            if isinstance(heading, date) and heading.weekday() >= 5:
                cell.fill = shaded


def _saved(book: openpyxl.Workbook) -> bytes:
    data = io.BytesIO()
    book.properties.creator = "rosterdsl"
    book.save(data)
    return data.getvalue()
