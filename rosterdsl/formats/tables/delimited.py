"""The rows of a CSV file, and CSV text that a spreadsheet will not run."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Iterator

from rosterdsl.files.text import without_controls
from rosterdsl.formats.tables.cells import Row, Sheet, check_size, filled
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position

DELIMITERS = ",;\t|"

# A spreadsheet takes such a field for a formula unless an apostrophe comes first. Apostrophes that are
# already there get one more, so that reading can always take exactly one away.
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def delimited_rows(sheet: Sheet) -> Iterator[Row]:
    """The rows that hold anything."""
    source, delimiter = sheet.source, sheet.delimiter
    check_size(source, source.text.count("\n"), 0, source.text.count(delimiter))
    lines = [line + "\n" for line in source.text.split("\n")]
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    start = 0
    try:
        for number, fields in enumerate(reader, 1):
            written = "".join(lines[start : reader.line_num])
            if any("\n" in field for field in fields):  # a stray quote would swallow the rows after it
                next(csv.reader([written], delimiter=delimiter, skipinitialspace=True, strict=True))
            if texts := filled({index: _unguarded(field) for index, field in enumerate(fields) if field}):
                check_size(source, 0, max(texts) + 1, 0)
                yield Row(sheet, number, texts, start + 1, written[:-1])
            start = reader.line_num
    except csv.Error:
        at = Position(source, start + 1, max(lines[start].rfind('"'), 0) + 1)
        message = "a cell in this row does not end: a quote is left open, or it is far too long"
        hint = 'close the quote; inside quotes, a quote is written ""'
        raise InputError(Diagnostic("bad-table", message, at, hint)) from None


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    """CSV in which every field is text, and which `delimited_rows` reads back unchanged."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoted = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        fields = [
            f"'{field}" if field and _FORMULA.match(field) else field for field in map(without_controls, row)
        ]
        # Many spreadsheets split at semicolons as well, which would lay bare a formula inside a field.
        (quoted if re.search("[;\t]", "".join(fields)) else plain).writerow(fields)
    return text.getvalue()


def _unguarded(field: str) -> str:
    return field[1:] if field[0] == "'" and _FORMULA.match(field) else field
