"""Sheets, rows and cells, whatever kind of file they came from."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Mapping
from typing import TypeVar

from attrs import Factory, define, evolve, field, frozen

from rosterdsl.files.text import record_warning, without_controls
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.limits import MAX_TABLE_CELLS, MAX_TABLE_COLUMNS, MAX_TABLE_ROWS

Item = TypeVar("Item")
Found = TypeVar("Found")

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff]")
_MOST_ERRORS = 50
_MISTAKE = re.compile(
    r"(?:(?:cell \w+(?: of sheet `.*?`)?|\w+ table, .*?`): )?(.*?)(?: \(and in (\d+) more cells?\))?",
    re.DOTALL,
)


@frozen(eq=False)
class Sheet:
    """`title` is empty for a CSV file, and `delimiter` for a workbook. Hidden columns count from 0."""

    source: Source
    title: str = ""
    delimiter: str = ""
    hidden: bool = False
    hidden_rows: Container[int] = ()
    hidden_columns: Container[int] = ()
    rows: list[Row] = field(factory=list, repr=False)

    @property
    def place(self) -> str:
        return f"{self.source.name}, sheet `{self.title}`" if self.title else self.source.name


@define(eq=False)
class Row:
    """The filled cells of a row, by column from 0.

    A row of a CSV file starts on `line` and was written as `written`. In a workbook, `numeric` holds the
    cells that are stored as numbers, `copies` those that only repeat the corner of a merged cell, and
    `faults` says what stands in those that have no value.
    """

    sheet: Sheet
    number: int
    texts: dict[int, str]
    line: int
    written: str = ""
    numeric: set[int] = Factory(set)
    copies: set[int] = Factory(set)
    faults: dict[int, str] = Factory(dict)

    def cell(self, index: int) -> Cell:
        return Cell(self, index, self.texts.get(index, ""))


@define
class Cell:
    row: Row
    index: int
    text: str

    def __bool__(self) -> bool:
        return bool(self.text)

    @property
    def numeric(self) -> bool:
        return self.index in self.row.numeric

    @property
    def is_copy(self) -> bool:
        return self.index in self.row.copies

    @property
    def lines(self) -> list[Cell]:
        return list(map(self.holding, self.text.lines)) if isinstance(self.text, Wrapped) else [self]

    def sound(self) -> Cell:
        """The cell itself, unless it has no value to read."""
        if fault := self.row.faults.get(self.index):
            hint = "type the value in, or open the workbook in a spreadsheet, mend the formula and save it"
            raise self.error("bad-value", f"it holds {fault}", hint)
        return self

    @property
    def address(self) -> str:
        if not self.row.line:  # the rows of a JSON file are not laid out as cells
            return f"in the entry `{self.row.texts.get(0, '')}`"
        if (name := self.row.sheet.source.name).startswith("<") and name.endswith(
            " table>"
        ):  # a program's rows
            column = self.row.sheet.rows[0].texts.get(self.index, "")
            return f"{name[1:-1]}, {f'row {self.row.number - 1}, ' * (self.row.number > 1)}column `{column}`"
        title = self.row.sheet.title
        return f"cell {column_letters(self.index)}{self.row.number}" + (
            f" of sheet `{title}`" if title else ""
        )

    @property
    def at(self) -> Position:
        row, delimiter = self.row, self.row.sheet.delimiter
        if not delimiter:
            return Position(row.sheet.source, row.line, self.index + 1)
        mark = re.escape(delimiter)
        one = rf'(?: *(?:"[^"]*")+)?+[^{mark}]*+'
        match = re.match(rf"(?:{one}{mark}){{{self.index}}}({one})", row.written)
        start, end = match.span(1) if match else (len(row.written),) * 2
        line = row.line + row.written.count("\n", 0, start)
        return Position(row.sheet.source, line, start - row.written.rfind("\n", 0, start), end - start or 1)

    def holding(self, text: str) -> Cell:
        """A part of this cell's text, for reading on its own."""
        return Cell(self.row, self.index, text.strip())

    def error(self, code: str, message: str, hint: str | None = None, also: Cell | None = None) -> InputError:
        related = ((f"the other is {also.address}", also.at),) if also is not None else ()
        return InputError(Diagnostic(code, f"{self.address}: {message}", self.at, hint, related=related))

    def warn(self, code: str, message: str, hint: str | None = None) -> None:
        record_warning(evolve(self.error(code, message, hint).diagnostics[0], severity="warning"))


def column_letters(index: int) -> str:
    letters, rest = "", index + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


class Wrapped(str):
    """The text of a cell that was typed on several `lines`."""

    lines: list[str]


def tidy(text: str) -> str:
    """The text in one Unicode form, with single spaces and none at the ends."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    if "\n" not in text:
        return " ".join(text.split())
    wrapped = Wrapped(" ".join(text.split()))
    wrapped.lines = list(filter(None, map(tidy, text.split("\n"))))
    return wrapped


def fold(text: str) -> str:
    """What is left of a name when case, width and spacing are set aside."""
    # By way of capitals, where the dotless i meets the dotted one.
    return (
        unicodedata.normalize("NFKC", tidy(without_controls(text).replace("\ufffd", " "))).upper().casefold()
    )


def filled(texts: Mapping[int, str]) -> dict[int, str]:
    tidied = ((index, tidy(text)) for index, text in texts.items() if text)
    return {index: text for index, text in tidied if text}


def check_size(source: Source, rows: int, columns: int, cells: int) -> None:
    for count, limit, what in (
        (rows, MAX_TABLE_ROWS, "rows"),
        (columns, MAX_TABLE_COLUMNS, "columns"),
        (cells, MAX_TABLE_CELLS, "cells"),
    ):
        if count > limit:
            message = f"the table is past the limit of {limit:,} {what}"
            raise InputError(Diagnostic("too-large", message, Position(source), "remove what is not needed"))


def read_each(items: Iterable[Item], read: Callable[[Item], Found]) -> list[Found]:
    """Reads every item, so that one run reports all the mistakes: each once, however many cells make it."""
    found: list[Found] = []
    errors: dict[str, tuple[Diagnostic, int]] = {}
    for attempt, item in enumerate(items):
        try:
            found.append(read(item))
        except InputError as error:
            for one in error.diagnostics:
                mistake = _MISTAKE.fullmatch(one.message)
                assert mistake
                bare = evolve(one, message=one.message[: mistake.end(1)])
                first, count = errors.get(mistake[1], (bare, 0))
                if not count or one.at != first.at:
                    errors[mistake[1]] = first, count + 1 + int(mistake[2] or 0)
            if max(len(errors), attempt - len(found)) >= _MOST_ERRORS:
                break
    if errors:
        raise InputError(*(_counted(first, count - 1) for first, count in errors.values()))
    return found


def _counted(first: Diagnostic, more: int) -> Diagnostic:
    return (
        evolve(first, message=f"{first.message} (and in {more} more cell{'s' * (more > 1)})")
        if more
        else first
    )
