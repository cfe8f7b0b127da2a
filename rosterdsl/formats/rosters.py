"""Reads a roster in any format, recognised by its content."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from rosterdsl.files.text import decode_source, read_bytes
from rosterdsl.formats.saved import saved_table
from rosterdsl.formats.tables.history import join_history
from rosterdsl.formats.tables.reader import Layout, Table, has_header, is_workbook, read_table
from rosterdsl.formats.tables.rosters import HISTORY, ROSTER, read_period
from rosterdsl.model.diagnostics import Diagnostic, InputError, Position, Source
from rosterdsl.model.problem import History, Problem
from rosterdsl.model.roster import Roster

# After any comments: a tag, a keyword in capitals, a day's number, or the end of a roster with no shifts.
_SOLUTION_OPENING = re.compile(r"(?:\s*(?:#|//).*)*+\s*(?:<|S[A-Z_]{6}|\d+[ \t]|(?<=.\n)\Z)")


def read_roster(path: str | Path, problem: Problem, *, staff_may_differ: bool = False) -> Roster:
    """A roster for the problem's period, from CSV, XLSX, JSON, HTML or a benchmark's solution file.

    With `staff_may_differ`, newcomers have only days off and leavers are passed over.
    """
    path = Path(path)
    if table := _table_in(path, ROSTER):
        return read_period(table, problem, staff_may_differ)
    from rosterdsl.formats.benchmarks import read_solution

    return read_solution(path, problem)


def read_history(paths: Iterable[str | Path], problem: Problem) -> tuple[History, ...]:
    """Each person's days before the period, from rosters that together reach its eve."""
    tables = []
    for path in map(Path, paths):
        table = _table_in(path, HISTORY)
        if table is None:
            hint = "give the last roster as .csv, .xlsx, .json or .html"
            message = "this kind of file cannot serve as history"
            raise InputError(Diagnostic("bad-history", message, Position(Source(str(path))), hint))
        tables.append(table)
    return join_history(tables, problem) if tables else ()


def _table_in(path: Path, layout: Layout) -> Table | None:
    """None if it is no table, and so perhaps a benchmark's solution."""
    if path.is_dir():
        return None
    data = read_bytes(path)
    if is_workbook(data):
        return read_table(path, layout)
    source = decode_source(str(path), data)
    if table := saved_table(source, layout):
        return table
    if has_header(source, layout) or not _SOLUTION_OPENING.match(source.text):
        return read_table(path, layout)
    return None
