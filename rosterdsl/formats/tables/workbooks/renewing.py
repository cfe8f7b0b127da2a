"""Edits a ward's workbook, where that loses nothing of the rest."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Callable
from copy import copy
from typing import Any

import openpyxl

from rosterdsl.formats.tables.workbooks.opening import unpacked
from rosterdsl.formats.tables.workbooks.writing import Rows, workbook_of
from rosterdsl.model.diagnostics import Source

# openpyxl keeps these parts. Macros, pictures, text boxes, charts and the like are in others.
_PLAIN_PART = re.compile(
    r"\[Content_Types]\.xml|.*/|.*\.rels|docProps/(?:app|core|custom)\.xml"
    r"|xl/(?:workbook|styles|sharedStrings|theme/theme1|worksheets/\w+)\.xml"
)
# It drops the values of formulas, the extensions of a sheet, the readings of Japanese names, and escapes.
_DROPPED = re.compile(rb"<(?:\w+:)?(?:f|extLst|rPh)[\s>/]|x005F_")


def edited(data: bytes, edit: Callable[[Any], None]) -> bytes | None:
    """None unless it is an XLSX workbook with nothing but values and their formats."""
    try:
        for name, content in unpacked(Source(""), data).items():
            has_cells = name.startswith(("xl/worksheets/", "xl/sharedStrings"))
            if not _PLAIN_PART.fullmatch(name) or (has_cells and _DROPPED.search(content)):
                return None
            if name == "[Content_Types].xml" and b"macroEnabled" in content:
                return None
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), rich_text=True)
    except Exception:  # it was read as a table, so it is only of another kind
        return None
    edit(book)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def with_sheet_renewed(data: bytes, title: str, rows: Rows) -> bytes | None:
    def renew(book: Any) -> None:
        place = book.sheetnames.index(title)
        book.remove(book[title])
        fresh = openpyxl.load_workbook(io.BytesIO(workbook_of({"Sheet": rows})))["Sheet"]
        _copy_sheet(fresh, book.create_sheet(title, place))

    return edited(data, renew)


def _copy_sheet(old: Any, new: Any) -> None:
    new.freeze_panes = old.freeze_panes
    for letter, column in old.column_dimensions.items():
        span = new.column_dimensions[letter]
        span.min, span.max, span.width = column.min, column.max, column.width
    for cell in (cell for row in old.iter_rows() for cell in row):
        twin = new.cell(cell.row, cell.column, cell.value)
        twin.data_type = cell.data_type  # or else `=x` would be a formula
        for part in ("font", "fill", "alignment", "number_format"):
            setattr(twin, part, copy(getattr(cell, part)))
