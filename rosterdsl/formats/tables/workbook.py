"""The rows of the sheets of an XLSX workbook."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import to_excel

from rosterdsl.formats.tables.cells import Row, Sheet, check_size, filled
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.limits import MAX_TABLE_CELLS, MAX_UNPACKED_WORKBOOK_BYTES

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+):([A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_CELL = re.compile(rb"<(?:\w+:)?(?:c|si|row|xf)[\s>/]")
_MOST_BLANKS = 10 * MAX_TABLE_CELLS  # formatting often reaches far beyond a table
_BLANKS_A_ROW = 10  # an empty row counts as that many, which lets a sheet's 1,048,576 rows pass
_SAVE_AGAIN = "save it again as an Excel workbook (.xlsx) or as CSV"


def workbook_sheets(source: Source, data: bytes) -> list[list[Row]]:
    """The rows that hold anything, for each visible sheet."""
    try:
        _check_package(source, data)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = _open(data, saved_values=True)
            visible = [each for each in book.worksheets if each.sheet_state == "visible"]
            return [_read_sheet(Sheet(source, each.title), each, data) for each in visible]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part provokes
        message = f"this is not a readable XLSX workbook ({error})"
        raise InputError(Diagnostic("bad-table", message, Position(source), _SAVE_AGAIN)) from None


def _open(data: bytes, saved_values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False)


def _check_package(source: Source, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        # zipfile never unpacks more than the size that an entry declares.
        if sum(part.file_size for part in package.infolist()) > MAX_UNPACKED_WORKBOOK_BYTES:
            message = f"unpacked, the workbook is past the limit of {MAX_UNPACKED_WORKBOOK_BYTES // 2**20} MB"
            raise InputError(Diagnostic("too-large", message, Position(source), "save the table on its own"))
        cells = 0
        for part in package.infolist():
            with package.open(part) as stream:
                content = stream.read(part.file_size).replace(b"\0", b"")  # a part may be in UTF-16
            if b"<!ENTITY" in content:
                message = "the workbook declares XML entities, which are not allowed"
                raise InputError(Diagnostic("xml-entity", message, Position(source), _SAVE_AGAIN))
            for _ in _CELL.finditer(content):
                cells += 1
                if cells > MAX_TABLE_CELLS:
                    check_size(source, 0, 0, cells)


def _read_sheet(sheet: Sheet, worksheet: Any, data: bytes) -> list[Row]:
    # In read-only mode openpyxl tells neither of merged cells nor of formulas that have no saved value.
    with worksheet._get_source() as stream:
        markup = stream.read()
    rows: dict[int, Row] = {}
    empty_results = set()
    for number, cells in _stored_cells(sheet, worksheet):
        empty_results |= {
            (number, cell.column) for cell in cells if cell.value is None and cell.data_type == "str"
        }
        if texts := filled({cell.column - 1: _shown(cell) for cell in cells}):
            numeric = frozenset(cell.column - 1 for cell in cells if type(cell.value) in (int, float))
            rows[number] = Row(sheet, number, texts, number, numeric=numeric)
            rows[number].faults = {
                cell.column - 1: f"the error {cell.value}" for cell in cells if cell.data_type == "e"
            }
            check_size(sheet.source, len(rows), max(texts) + 1, 0)
    if _FORMULA.search(markup):
        for number, cells in _stored_cells(sheet, _open(data, saved_values=False)[sheet.title]):
            for cell in cells:
                if cell.data_type == "f" and (number, cell.column) not in empty_results:
                    _mark_if_unsaved(rows.setdefault(number, Row(sheet, number, {}, number)), cell.column - 1)
    _spread_merged_cells(sheet, rows, markup)
    return [rows[number] for number in sorted(rows)]


def _stored_cells(sheet: Sheet, worksheet: Any) -> Iterator[tuple[int, list[Any]]]:
    worksheet.reset_dimensions()  # some programs record a size that would cut rows off
    seen = 0
    for number, cells in enumerate(worksheet.iter_rows(), 1):
        seen += len(cells) or _BLANKS_A_ROW
        if seen > _MOST_BLANKS:
            check_size(sheet.source, 0, 0, seen)
        if cells:
            yield number, [cell for cell in cells if cell.value is not None or cell.data_type == "str"]


def _mark_if_unsaved(row: Row, index: int) -> None:
    if index not in row.texts:
        row.texts[index] = "="
        row.faults[index] = "a formula with no saved value"


def _spread_merged_cells(sheet: Sheet, rows: dict[int, Row], markup: bytes) -> None:
    covered = 0
    for corners in _MERGE.findall(markup):
        (top, left), (bottom, right) = (coordinate_to_tuple(corner.decode()) for corner in corners)
        if top in rows and (text := rows[top].texts.get(left - 1)):
            covered += abs((bottom - top + 1) * (right - left + 1))
            check_size(sheet.source, bottom - top, 0, covered)
            for number in range(top, bottom + 1):
                row = rows.setdefault(number, Row(sheet, number, {}, number))
                row.texts |= dict.fromkeys(range(left - 1, right), text)


def _shown(cell: Any) -> str:
    """What a person sees in the cell, but with dates and times in one fixed form."""
    value = cell.value
    if isinstance(value, datetime) and value.year <= 1904:  # a time of 24:00 or later
        value = timedelta(days=to_excel(value, cell.parent.parent.epoch))  # type: ignore[no-untyped-call]
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if cell.number_format.endswith("%"):
            return f"{value * 100:.15g}%"
        digits = len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 1
        return f"{value:0{digits}.15g}"
    return "" if value is None else str(value)
