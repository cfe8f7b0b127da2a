"""The sheets of a workbook in the binary format of Excel 97 to 2003."""

from __future__ import annotations

import io
from datetime import timedelta
from typing import Any

import xlrd

from rosterdsl.formats.tables.cells import Sheet, check_size
from rosterdsl.formats.tables.workbooks.filling import REGIONAL_FORMATS, Filling
from rosterdsl.model.diagnostics import Source

_FIRST_REAL_DATE = 1500  # a smaller number in a date's format is a time, or a day's number


def xls_sheets(source: Source, data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, on_demand=True, logfile=io.StringIO()
    )
    filling, sheets, cells = Filling(source), [], 0
    for place in range(book.nsheets):
        stored = book.sheet_by_index(place)
        cells += sum(map(stored.row_len, range(stored.nrows)))
        check_size(source, 0, 0, cells)
        rows = {number + 1 for number, row in stored.rowinfo_map.items() if row.hidden}
        columns = {index for index, column in stored.colinfo_map.items() if column.hidden}
        filling.begin(Sheet(source, stored.name, "", bool(stored.visibility), rows, columns))
        for number, row in enumerate(stored.get_rows(), 1):
            for index, cell in enumerate(row):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    filling.put_fault(number, index, f"the error {xlrd.error_text_from_code[cell.value]}")
                elif cell.value != "":
                    known = book.format_map.get(key := book.xf_list[cell.xf_index].format_key)
                    number_format = (known and known.format_str) or REGIONAL_FORMATS.get(key, "")
                    filling.put(number, index, _value(cell, number_format, book.datemode), number_format)
        merges = ((top + 1, bottom, left, right - 1) for top, bottom, left, right in stored.merged_cells)
        sheets.append(filling.end(merges))
        book.unload_sheet(place)
    return sheets


def _value(cell: Any, number_format: str, date_mode: int) -> Any:
    if cell.ctype != xlrd.XL_CELL_DATE:
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value
    if cell.value >= _FIRST_REAL_DATE:
        return xlrd.xldate_as_datetime(cell.value, date_mode)
    return timedelta(cell.value) if "h" in number_format.lower() else cell.value
