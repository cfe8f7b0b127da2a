"""Opens a CSV file or a workbook as sheets. `ward.xlsx#March` names one sheet of a workbook."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path

from attrs import frozen

from rosterdsl.files.text import decode_source, read_bytes, record_warning
from rosterdsl.formats.tables.cells import Row, Sheet, fold
from rosterdsl.formats.tables.delimited import DELIMITERS, delimited_rows
from rosterdsl.formats.tables.stated import Stated, read_statement, split_statement
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source

HEADER_WITHIN = 30  # rows that hold anything
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Fit = Callable[[Sequence[Row]], tuple[int, int]]  # how well rows begin a table: the greater the better


@frozen
class Book:
    """`sheets` are those to choose from. `hidden` ones are read only if they are named."""

    source: Source
    sheets: Sequence[Sheet]
    hidden: Sequence[Sheet] = ()
    stated: Stated = Stated()

    def titled(self, *titles: str) -> Sheet | None:
        return next((sheet for title in titles for sheet in self.sheets if fold(sheet.title) == title), None)

    def how_to_name(self, sheet: Sheet) -> str:
        return f"to read a sheet, name it after the file: `{Path(self.source.name).name}#{sheet.title}`"

    def warn_unread(self, sheet: Sheet, kind: str, taken: Sheet) -> None:
        what = f"the {'hidden ' * sheet.hidden}sheet `{sheet.title}`"
        message = f"{what} could also be the {kind} table, and was not read; `{taken.title}` was"
        hint = self.how_to_name(sheet)
        record_warning(Diagnostic("other-sheet", message, Position(self.source), hint, "warning"))

    def ambiguity(self, sheets: Sequence[Sheet], kind: str) -> InputError:
        message = f"any of the sheets {_listed(sheets)} could be the {kind} table"
        return InputError(
            Diagnostic("ambiguous", message, Position(self.source), self.how_to_name(sheets[0]))
        )

    def only_hidden(self, sheet: Sheet, kind: str) -> InputError:
        message = f"only the hidden sheet `{sheet.title}` could be the {kind} table"
        hint = f"unhide it; or, {self.how_to_name(sheet)}"
        return InputError(Diagnostic("hidden-sheet", message, Position(self.source), hint))


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOK_MARKS)


def file_and_statement(path: Path) -> tuple[Path, str | None]:
    """A file whose own name holds `#` comes first."""
    if not os.path.lexists(path):
        for mark in re.finditer("#", path.name):
            if mark.start() and os.path.lexists(file := path.with_name(path.name[: mark.start()])):
                return file, path.name[mark.end() :]
    return path, None


def file_and_sheet(path: Path) -> tuple[Path, str | None]:
    file, statement = file_and_statement(path)
    return file, statement and split_statement(statement)[0]


def open_book(path: Path, fit: Fit, asked_at: Position | None = None, readings: Sequence[str] = ()) -> Book:
    """Reads CSV, XLSX, ODS or XLS, whichever the file's content is.

    `readings` are the problem's own, of which the first that matches the file's name holds for a bare name.
    """
    file, statement = file_and_statement(path)
    data, at = read_bytes(file, asked_at), asked_at or Position(Source(str(file)))
    for name, _, kept in (each.partition("#") for each in readings):
        statement = statement or (kept if name == file.name or fnmatch(file.name, name) else None)
    stated = read_statement(statement, at) if statement else Stated()
    title = stated.sheet
    if not is_workbook(data):
        if title is not None:
            raise InputError(
                Diagnostic("unknown-sheet", f"`{file}` has no sheets", at, f"leave out `#{title}`")
            )
        source = decode_source(str(file), data)
        sheet = Sheet(source, delimiter=choose_delimiter(source, fit)[1])
        sheet.rows.extend(delimited_rows(sheet))
        return Book(source, [sheet] if sheet.rows else [], (), stated)
    from rosterdsl.formats.tables.workbooks.opening import workbook_sheets

    source = Source(str(file))
    sheets = workbook_sheets(source, data)
    if title is not None:
        if not (named := [sheet for sheet in sheets if fold(sheet.title) == fold(title)]):
            message = f"`{file}` has no sheet `{title}`"
            raise InputError(Diagnostic("unknown-sheet", message, at, f"its sheets are {_listed(sheets)}"))
        return Book(source, [sheet for sheet in named[:1] if sheet.rows], (), stated)
    shown, hidden = ([each for each in sheets if each.rows and each.hidden == flag] for flag in (False, True))
    return Book(source, shown, hidden, stated)


def choose_delimiter(source: Source, fit: Fit) -> tuple[tuple[int, int], str]:
    """The one that gives the best header, or failing that the most cells; and how good that header is."""
    head = Source(source.name, "\n".join(islice(filter(str.strip, source.text.split("\n", 5000)), 200)))
    declared = re.match(r'"?sep=([^"\n])"?\n', source.text, re.IGNORECASE)
    trials = []
    for delimiter in declared[1] if declared else DELIMITERS:
        rows: list[Row] = []
        with suppress(InputError):  # reported when the whole file is read, if this is the delimiter
            rows.extend(islice(delimited_rows(Sheet(head, delimiter=delimiter)), HEADER_WITHIN))
        widths = [len(row.texts) for row in rows]
        known = fit(rows)
        # A title such as `Staff` fits whatever the delimiter, but a name in one column may hold any mark.
        trials.append(((known, sum(widths) if not known[0] or max(widths) > 4 else 0), delimiter))
    (known, _), delimiter = max(trials, key=lambda trial: trial[0])
    return known, delimiter


def _listed(sheets: Sequence[Sheet]) -> str:
    return ", ".join(f"`{sheet.title}`" for sheet in sheets)
