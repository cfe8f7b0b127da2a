"""The sheets of an OpenDocument spreadsheet.

The libraries that read it tell nothing of hidden rows or merged cells, or unroll its repeats without limit.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import datetime, timedelta

from lxml import etree

from rosterdsl.files.xml import Element
from rosterdsl.formats.tables.cells import Sheet, check_size
from rosterdsl.formats.tables.workbooks.filling import UNCALCULATED, Filling, Merge, check_markup
from rosterdsl.model.diagnostics import Source
from rosterdsl.model.limits import MAX_TABLE_COLUMNS

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def ods_sheets(source: Source, content: bytes) -> list[Sheet]:
    check_markup(source, [content])
    root = etree.fromstring(content, etree.XMLParser(resolve_entities=False, no_network=True))
    unseen = {
        style.get(f"{_STYLE}name")
        for style in root.iter(f"{_STYLE}style")
        if any(part.get(f"{_TABLE}display") == "false" for part in style)
    }
    filling = Filling(source)
    return [
        _sheet(filling, table, table.get(f"{_TABLE}style-name") in unseen)
        for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table")
    ]


def _sheet(filling: Filling, table: Element, hidden: bool) -> Sheet:
    hidden_rows: set[int] = set()
    columns = _placed(table.iter(f"{_TABLE}table-column"), "columns", 0)
    hidden_columns = {
        i
        for each, span in columns
        if _is_hidden(each)
        for i in span[: max(0, MAX_TABLE_COLUMNS - span.start)]
    }
    title = table.get(f"{_TABLE}name", "")
    filling.begin(Sheet(filling.source, title, "", hidden, hidden_rows, hidden_columns))
    merges: list[Merge] = []
    for row, numbers in _placed(table.iter(f"{_TABLE}table-row"), "rows", 1):
        cells = row.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
        for cell, indexes in _placed(cells, "columns", 0):
            value, number_format, fault = _content(cell)
            if cell.tag != f"{_TABLE}table-cell" or not (fault or str(value).strip()):
                continue
            check_size(filling.source, len(numbers), indexes.stop, len(numbers) * len(indexes))
            down, across = (
                int(cell.get(f"{_TABLE}number-{way}-spanned", "1")) for way in ("rows", "columns")
            )
            for number, index in ((number, index) for number in numbers for index in indexes):
                if _is_hidden(row):
                    hidden_rows.add(number)
                if fault:
                    filling.put_fault(number, index, fault)
                else:
                    filling.put(number, index, value, number_format)
                if down * across > 1:
                    merges.append((number, number + down - 1, index, index + across - 1))
    return filling.end(merges)


def _placed(elements: Iterator[Element], way: str, start: int) -> Iterator[tuple[Element, range]]:
    for element in elements:
        span = range(start, start + max(1, int(element.get(f"{_TABLE}number-{way}-repeated", "1"))))
        yield element, span
        start = span.stop


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _content(cell: Element) -> tuple[object, str, str | None]:
    """The value, the number format that shows it as it was shown, and what stands in its place if any."""
    kind, paragraphs = cell.get(f"{_OFFICE}value-type"), cell.findall(f"{_TEXT}p")
    text = "\n".join(map(_text, paragraphs))
    is_formula = cell.get(f"{_TABLE}formula") is not None
    if cell.get(f"{_CALC}value-type") == "error" or (is_formula and re.fullmatch(r"#\S+[!?A]|Err:\d+", text)):
        return "", "", f"the error {text}"
    if is_formula and not paragraphs and cell.get(f"{_OFFICE}value", "0") == "0" and kind in (None, "float"):
        return "", "", UNCALCULATED
    if kind in ("float", "currency", "percentage"):
        zeros = "0" * len(text) if re.fullmatch(r"0\d+", text) else ""
        return float(cell.get(f"{_OFFICE}value", "")), "0%" if kind == "percentage" else zeros, None
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", "")).replace(tzinfo=None), "", None
    if kind == "time" and (match := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        return timedelta(days, seconds, minutes=minutes, hours=hours) * (-1 if match[1] else 1), "", None
    return cell.get(f"{_OFFICE}string-value") or text, "", None


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return "\n" if element.tag == f"{_TEXT}line-break" else " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
