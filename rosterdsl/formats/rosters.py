"""Reads a roster in any format, recognised by its content."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from rosterdsl.files.text import decode_source, read_bytes
from rosterdsl.formats.saved import saved_book
from rosterdsl.formats.tables.book import Book, choose_delimiter, file_and_statement, is_workbook, open_book
from rosterdsl.formats.tables.history import add_history
from rosterdsl.formats.tables.rosters import ROSTER, read_period
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import Problem
from rosterdsl.model.roster import Roster

# After any comments: a tag, a keyword in capitals, a day's number, or the end of a roster with no shifts.
_SOLUTION_OPENING = re.compile(r"(?:\s*(?:#|//).*)*+\s*(?:<|S[A-Z_]{6}|\d+[ \t]|(?<=.\n)\Z)")

_NOT_A_SOLVERS = (".xlsx", ".xlsm", ".xls", ".ods", ".html")


def read_roster(path: str | Path, problem: Problem, *, staff_may_differ: bool = False) -> Roster:
    """A roster for the problem's period, from CSV, a workbook, JSON, HTML or a benchmark's solution file.

    With `staff_may_differ`, newcomers have only days off and leavers are passed over.
    """
    path = Path(path)
    if path.suffix.lower() not in _NOT_A_SOLVERS:
        from rosterdsl.formats.solver_solutions import read_solver_solution

        if roster := read_solver_solution(path, problem):
            return roster
    if problem.rotation:
        from rosterdsl.formats.saved_rotations import read_rotation

        return read_rotation(path, problem)
    if book := roster_book(path, problem):
        return read_period(book, problem, staff_may_differ)
    from rosterdsl.formats.benchmarks import read_solution

    return read_solution(path, problem)


def with_history(problem: Problem, paths: Iterable[tuple[Path, Position | None]]) -> Problem:
    """Adds rosters that together reach the eve of the period. Each comes with the place that named it."""
    books = []
    for path, asked_at in paths:
        book = roster_book(path, problem, asked_at)
        if book is None:
            hint = "give the last roster as .csv, .xlsx, .ods, .xls, .json or .html"
            message = "this kind of file cannot serve as history"
            raise InputError(Diagnostic("bad-history", message, Position(Source(str(path))), hint))
        books.append(book)
    return add_history(problem, books) if books else problem


def roster_book(path: Path, problem: Problem, asked_at: Position | None = None) -> Book | None:
    """None if it is no table, and so perhaps a benchmark's solution."""
    if path.is_dir() and not asked_at:
        return None
    file, sheet = file_and_statement(path)
    data = read_bytes(file, asked_at)
    if sheet is None and not is_workbook(data):
        source = decode_source(str(path), data)
        if book := saved_book(source, problem):
            return book
        if _SOLUTION_OPENING.match(source.text) and not _is_delimited(source):
            return None
    return open_book(path, ROSTER.fit, asked_at, problem.readings)


def _is_delimited(source: Source) -> bool:
    (known, _), _ = choose_delimiter(source, ROSTER.fit)
    return known > 1 or source.name.lower().endswith((".csv", ".tsv"))
