"""Fills sheets with what a person sees in each cell, whichever library read it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from itertools import islice

from rosterdsl.formats.tables.cells import Row, Sheet, check_size, tidy
from rosterdsl.model.diagnostics import Position, Source, mistake
from rosterdsl.model.limits import MAX_FILE_BYTES, MAX_TABLE_CELLS

UNCALCULATED = "a formula with no saved value: it was never calculated"
Merge = tuple[int, int, int, int]  # the top and bottom row from 1, and the left and right column from 0
# The built-in formats of East Asia and Thailand. A file gives only their numbers (ECMA-376, 18.8.30).
REGIONAL_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd")
REGIONAL_FORMATS |= dict.fromkeys([32, 33, 75, 76, 78, 79, 80], "h:mm")

# Text in quotes, an escaped character, padding as in `_)`, and colours or conditions in brackets.
_DECORATION = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')
_LONGEST_FORMAT = 255  # that Excel allows
_MOST_SHEETS, _MOST_OTHER_ELEMENTS = 1_000, 500_000
_CELL = re.compile(rb"<(?:\w+:)?(?:c|si|row|table-cell|covered-table-cell|table-row)[\s>/]")
_IN_A_CELL = re.compile(rb"<(?:\w+:)?(?:v|f|is|t|p)[\s>/]")


def check_limit(source: Source, count: int, limit: int, what: str) -> None:
    if count > limit:
        message = f"the workbook is past the limit of {limit:,} {what}"
        raise mistake("too-large", message, Position(source), "save the table on its own")


def check_markup(source: Source, parts: Iterable[bytes]) -> None:
    """For all that is about to be parsed. Styles and the like take far longer to read than cells do."""
    markup = b"".join(parts).replace(b"\0", b"")  # a part may be in UTF-16
    elements = markup.count(b"<") - markup.count(b"</")
    if elements > _MOST_OTHER_ELEMENTS:
        cells = sum(1 for _ in islice(_CELL.finditer(markup), MAX_TABLE_CELLS + 1))
        check_size(source, 0, 0, cells)
        elements -= cells + sum(1 for _ in islice(_IN_A_CELL.finditer(markup), 2 * cells))
        check_limit(source, elements, _MOST_OTHER_ELEMENTS, "styles and other elements beside its cells")


class Filling:
    """Takes the sheets of one workbook in turn. The limits are for all of them together.

    A text or a cell that is stored once may be used many times, so it is each use that counts.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self._sheets = self._cells = self._characters = 0
        self._rows: dict[int, Row] = {}
        self._sheet = Sheet(source)

    def begin(self, sheet: Sheet) -> None:
        self._sheet, self._rows = sheet, {}
        self._sheets += 1
        check_limit(self.source, self._sheets, _MOST_SHEETS, "sheets")

    def put(self, number: int, index: int, value: object, number_format: str = "") -> None:
        shown = _shown(value, number_format[:_LONGEST_FORMAT])
        self._count(shown)
        if text := tidy(shown):
            row = self._put(number, index, text)
            if type(value) in (int, float):
                row.numeric.add(index)

    def put_fault(self, number: int, index: int, fault: str) -> None:
        self._count(fault)
        self._put(number, index, "#").faults[index] = fault

    def end(self, merges: Iterable[Merge]) -> Sheet:
        for top, bottom, left, right in merges:
            if (corner := self._rows.get(top)) and left in corner.texts:
                check_size(
                    self.source, bottom - top, 0, self._cells + (bottom - top + 1) * (right - left + 1)
                )
                self._spread(corner, range(top, bottom + 1), range(left, right + 1))
        for number in sorted(self._rows):
            self._rows[number].texts = dict(sorted(self._rows[number].texts.items()))
            self._sheet.rows.append(self._rows[number])
        return self._sheet

    def _spread(self, corner: Row, numbers: range, indexes: range) -> None:
        for number, index in ((number, index) for number in numbers for index in indexes):
            if (number, index) != (corner.number, indexes[0]):
                self._count(corner.texts[indexes[0]])
                row = self._put(number, index, corner.texts[indexes[0]], is_copy=True)
                row.copies.add(index)
                if fault := corner.faults.get(indexes[0]):
                    row.faults[index] = fault

    def _count(self, text: str) -> None:
        self._cells += 1
        self._characters += len(text)
        if self._cells > MAX_TABLE_CELLS or self._characters > MAX_FILE_BYTES:
            check_size(self.source, 0, 0, self._cells)
            check_limit(self.source, self._characters, MAX_FILE_BYTES, "characters in its cells")

    def _put(self, number: int, index: int, text: str, is_copy: bool = False) -> Row:
        if number not in self._rows:
            self._rows[number] = Row(self._sheet, number, {}, number)
        self._rows[number].texts[index] = text
        # A title is often merged across the whole width of a sheet.
        check_size(self.source, len(self._rows), 0 if is_copy else index + 1, 0)
        return self._rows[number]


def _shown(value: object, number_format: str) -> str:
    """Dates and times take one fixed form."""
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        minutes = round(value.total_seconds() / 60)
        return "{}{}:{:02}".format("-" * (minutes < 0), *divmod(abs(minutes), 60))
    if isinstance(value, datetime):
        return value.isoformat(" ", "minutes").removesuffix(" 00:00")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        digits = _DECORATION.sub("", number_format).partition(";")[0].strip()
        if "%" in digits:
            return f"{value * 100:.15g}%"
        return f"{value:0{len(digits) if re.fullmatch('0+', digits) else 1}.15g}"
    return "" if value is None else str(value)
