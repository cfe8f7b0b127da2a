"""The sheets of an XLSX workbook, transitional or strict."""

from __future__ import annotations

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

import openpyxl
from lxml import etree
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.datetime import from_excel, to_excel
from openpyxl.utils.escape import unescape

from rosterdsl.files.xml import Element
from rosterdsl.formats.tables.cells import Sheet, check_size
from rosterdsl.formats.tables.workbooks.filling import (
    REGIONAL_FORMATS,
    UNCALCULATED,
    Filling,
    Merge,
    check_markup,
)
from rosterdsl.model.diagnostics import Source
from rosterdsl.model.limits import MAX_TABLE_CELLS, MAX_TABLE_COLUMNS

_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+):([A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)(\s[^<>]*?\bhidden=["'](?:1|true)[^<>]*)""")
_TO_BE_CALCULATED = re.compile(rb"""\b(?:fullCalcOnLoad=["'](?:1|true)|calcCompleted=["'](?:0|false))""")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_TRANSITIONAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_KINDS = "[Content_Types].xml"
_LINK = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"
_REGIONAL_DATE = re.compile(r'(?:^|[](])(?:aaa|g+e|e+"|bbbb)')
_LAST_SERIAL = 2_957_000  # in the year 9999
_MOST_BLANKS = 10 * MAX_TABLE_CELLS  # formatting often reaches far beyond a table
_MOST_BLANKS_IN_ALL = 7 * _MOST_BLANKS  # enough for a sheet a month, each formatted to its last row
_BLANKS_A_ROW = 10  # an empty row counts as that many, which lets a sheet's 1,048,576 rows pass


def xlsx_sheets(source: Source, parts: Mapping[str, bytes]) -> list[Sheet]:
    if _STRICT.search(parts.get("_rels/.rels", b"")):  # openpyxl would find no sheet under those namespaces
        parts = {name: _STRICT.sub(_TRANSITIONAL, content) for name, content in parts.items()}
    data, workbook, markups = _needed(source, parts)
    # A program that cannot calculate saves 0 for each formula, and asks for all to be worked out on opening.
    zero_is_unsaved = bool(_TO_BE_CALCULATED.search(workbook))
    filling, blanks, sheets = Filling(source), _Blanks(source), []
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        with_formulas = None
        for worksheet in _open(data, saved_values=True).worksheets:
            # In read-only mode openpyxl tells nothing of merged cells, hidden rows or formulas.
            markup = markups[worksheet.title]
            formulas: set[tuple[int, int]] = set()
            if _FORMULA.search(markup):
                with_formulas = with_formulas or _open(data, saved_values=False)
                cells = blanks.skipped(with_formulas[worksheet.title])
                formulas = {(cell.row, cell.column) for cell in cells if cell.data_type == "f"}
            filling.begin(
                Sheet(source, worksheet.title, "", worksheet.sheet_state != "visible", *_hidden(markup))
            )
            _fill(filling, blanks.skipped(worksheet), formulas, zero_is_unsaved)
            sheets.append(filling.end(_merges(markup)))
    return sheets


def _needed(source: Source, parts: Mapping[str, bytes]) -> tuple[bytes, bytes, dict[str, bytes]]:
    """A package of just the parts that hold cells, the workbook's own part, and each sheet's by its title."""

    def elements(name: str, tag: str) -> list[Element]:
        check_markup(source, [parts[name]])
        parser = etree.XMLParser(resolve_entities=False, no_network=True)
        return list(etree.fromstring(parts[name], parser).iter(f"{{*}}{tag}"))

    kinds = {
        each.get("PartName", "")[1:]: each.get("ContentType", "") for each in elements(_KINDS, "Override")
    }
    main = next((name for name, kind in kinds.items() if kind.endswith(".main+xml")), "xl/workbook.xml")
    folder, file = posixpath.split(main)
    links = posixpath.join(folder, "_rels", f"{file}.rels")
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))[1:]
        for link in elements(links, "Relationship")
        if "chartsheet" not in link.get("Type", "")
    }
    listed = ((sheet.get("name", ""), targets.get(sheet.get(_LINK), "")) for sheet in elements(main, "sheet"))
    sheets = [(title, name) for title, name in listed if name in parts]
    if any(len(set(column)) < len(sheets) for column in zip(*sheets, strict=True)):
        raise ValueError("a sheet is listed more than once")
    strings = (name for name, kind in kinds.items() if kind.endswith("sharedStrings+xml"))
    names = {_KINDS, main, links, "xl/styles.xml", *strings, *(name for _, name in sheets)} & parts.keys()
    check_markup(source, (parts[name] for name in names))
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as package:
        for name in names:
            # openpyxl deletes `x005F_` from shared strings, and `_x0041_` would then be unescaped twice.
            package.writestr(name, parts[name].replace(b"x005F_", b"x005f_"))
    return data.getvalue(), parts[main], {title: parts[name] for title, name in sheets}


def _open(data: bytes, saved_values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False)


def _fill(
    filling: Filling, cells: Iterator[Any], formulas: set[tuple[int, int]], zero_is_unsaved: bool
) -> None:
    unsaved = set(formulas)
    for cell in cells:
        if not (zero_is_unsaved and cell.data_type != "b" and _is_zero(cell.value)):
            unsaved.discard((cell.row, cell.column))
        if cell.data_type == "e":
            filling.put_fault(cell.row, cell.column - 1, f"the error {cell.value}")
        else:
            filling.put(cell.row, cell.column - 1, *_value(cell))
    for row, column in unsaved:
        filling.put_fault(row, column - 1, UNCALCULATED)


def _is_zero(value: Any) -> bool:
    """As a number, or shown as a date or a time."""
    return str(value) in ("0", "0.0", "00:00:00", "0:00:00")


def _value(cell: Any) -> tuple[object, str]:
    """With its number format."""
    value, number_format, epoch = cell.value, cell.number_format, cell.parent.parent.epoch
    if type(value) in (int, float) and 0 <= value < _LAST_SERIAL:
        # openpyxl knows neither these formats nor those of an era's year or a weekday alone.
        regional = REGIONAL_FORMATS.get(cell.style_array.numFmtId) if number_format == "General" else None
        if regional or _REGIONAL_DATE.search(number_format):
            value, number_format = from_excel(value, epoch), regional or number_format
    if isinstance(value, datetime) and value.year <= 1904:
        days: float = to_excel(value, epoch)  # type: ignore[no-untyped-call]
        # A time of 24:00 or later, or else a day's number in a format such as `dd`.
        return timedelta(days) if "h" in number_format.lower() else days, number_format
    return unescape(value) if isinstance(value, str) else value, number_format


class _Blanks:
    """openpyxl gives every cell up to the last that is stored, so one far away makes a long wait."""

    def __init__(self, source: Source) -> None:
        self._source, self._seen = source, 0

    def skipped(self, worksheet: Any) -> Iterator[Any]:
        worksheet.reset_dimensions()  # some programs record a size that would cut rows off
        most = min(self._seen + _MOST_BLANKS, _MOST_BLANKS_IN_ALL)
        for cells in worksheet.iter_rows():
            self._seen += len(cells) or _BLANKS_A_ROW
            if self._seen > most:
                check_size(self._source, 0, 0, self._seen)
            if cells:
                yield from (cell for cell in cells if cell.value is not None or cell.data_type == "str")


def _hidden(markup: bytes) -> tuple[set[int], set[int]]:
    rows: set[int] = set()
    columns: set[int] = set()
    for kind, attributes in _HIDDEN.findall(markup):
        given = {key: int(value) for key, value in re.findall(rb"""\s(r|min|max)=["'](\d+)""", attributes)}
        if kind == b"row":
            rows.add(given.get(b"r", 0))
        elif given.get(b"min", 1) - 1 not in columns:
            columns.update(range(given.get(b"min", 1) - 1, min(given.get(b"max", 0), MAX_TABLE_COLUMNS)))
    return rows, columns


def _merges(markup: bytes) -> Iterator[Merge]:
    for corners in _MERGE.findall(markup):
        (top, left), (bottom, right) = (coordinate_to_tuple(corner.decode()) for corner in corners)
        yield top, bottom, left - 1, right - 1
